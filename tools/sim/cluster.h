/* The processes of one run: the ranks that an MPI launcher started, or this one alone. */
#ifndef SOFTBIT_SIM_CLUSTER_H
#define SOFTBIT_SIM_CLUSTER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    unsigned rank, ranks;
    unsigned ranks_here;  /* on this machine */
    bool threads_allowed; /* MPI may forbid a rank any thread but its first */
    /* Gives every rank the `bytes` of each, in order of rank. All must call it. */
    void (*exchange)(void *all, const void *mine, size_t bytes);
    void (*leave)(void);
} sim_cluster;

sim_cluster sim_cluster_alone(void);

/* What the MPI module exports. It is loaded only under a launcher, so that the program neither
 * needs MPI to start nor waits for its libraries. */
typedef void sim_mpi_join(sim_cluster *cluster);
sim_mpi_join softbit_mpi_join_2;

#endif
