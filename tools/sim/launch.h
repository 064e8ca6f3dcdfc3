/* Finding the other processes of a run, and telling the user where they cannot work together. */
#ifndef SOFTBIT_SIM_LAUNCH_H
#define SOFTBIT_SIM_LAUNCH_H

#include "sim/cluster.h"

/* The ranks that an MPI launcher started, or else this process alone. Fails if MPI cannot be
 * loaded, and says so if this is one of several tasks that MPI does not join. */
sim_cluster sim_join_cluster(void);

/* For work that is not shared out: true in the one process that is to do it. */
bool sim_is_first_rank(void);

#endif
