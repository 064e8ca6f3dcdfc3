#include "sim/cluster.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/common.h"
#include "base/system.h"

static void exchange_alone(void *all, const void *mine, size_t bytes) { memcpy(all, mine, bytes); }
static void leave_alone(void) {}

sim_cluster sim_cluster_alone(void) { return (sim_cluster){0, 1, 1, exchange_alone, leave_alone}; }

/* Open MPI and MPICH state the number of ranks. Slurm's PMIx names only this one. */
static bool has_other_ranks(void) {
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const char *size = getenv(sizes[i]);
        if (size)
            return strcmp(size, "1") != 0;
    }
    return getenv("PMIX_RANK") != NULL;
}

#ifdef SOFTBIT_MPI_MODULE
/* A build tree or an installation may have moved, so look from the program's own place first. */
static void *load_module(void) {
    static const char *const folders[] = {"../sim", SOFTBIT_MPI_FROM_BINDIR};
    char program[PATH_BYTES], path[2 * PATH_BYTES];
    char *name = system_program_path(program) ? strrchr(program, '/') : NULL;
    for (size_t i = 0; name && i < COUNT_OF(folders); i++) {
        *name = '\0';
        snprintf(path, sizeof path, "%s/%s/" SOFTBIT_MPI_MODULE, program, folders[i]);
        if (access(path, F_OK) == 0)
            return system_load_module(path);
    }
    return system_load_module(SOFTBIT_MPI_FOLDER "/" SOFTBIT_MPI_MODULE);
}

static const char *join_ranks(sim_cluster *cluster) {
    sim_mpi_join *join;
    if (!system_find_function(&join, load_module(), "softbit_mpi_join_1"))
        return system_library_error();
    join(cluster);
    return NULL;
}
#else
static const char *join_ranks(sim_cluster *cluster) {
    (void)cluster;
    return "this program was built without MPI (-Dmpi=enabled)";
}
#endif

const char *sim_cluster_join(sim_cluster *cluster) {
    *cluster = sim_cluster_alone();
    return has_other_ranks() ? join_ranks(cluster) : NULL;
}
