/* The MPI module: the only file that links to MPI. An MPI error ends the whole job. */
#include <mpi.h>

#include "sim/cluster.h"

static void exchange(void *all, const void *mine, size_t bytes) {
    MPI_Allgather(mine, (int)bytes, MPI_BYTE, all, (int)bytes, MPI_BYTE, MPI_COMM_WORLD);
}

static void leave(void) { MPI_Finalize(); }

void softbit_mpi_join_2(sim_cluster *cluster) {
    int threading, rank, ranks, ranks_here;
    MPI_Comm machine;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &ranks_here);
    MPI_Comm_free(&machine);
    *cluster = (sim_cluster){(unsigned)rank,
                             (unsigned)ranks,
                             (unsigned)ranks_here,
                             threading >= MPI_THREAD_FUNNELED,
                             exchange,
                             leave};
}
