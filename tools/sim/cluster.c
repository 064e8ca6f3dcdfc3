#define _GNU_SOURCE /* sched_getaffinity */
#include "sim/cluster.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/common.h"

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
#include <dlfcn.h>
#include <limits.h>

/* A build tree or an installation may have moved, so look from the program's own place first. */
static void *load_module(void) {
    static const char *const folders[] = {"../sim", SOFTBIT_MPI_FROM_BINDIR};
    const int mode = RTLD_NOW | RTLD_GLOBAL; /* MPI's own plug-ins need its symbols */
    char program[PATH_MAX] = "", path[2 * PATH_MAX];
    char *name =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    for (size_t i = 0; name && i < COUNT_OF(folders); i++) {
        *name = '\0';
        snprintf(path, sizeof path, "%s/%s/" SOFTBIT_MPI_MODULE, program, folders[i]);
        if (access(path, F_OK) == 0)
            return dlopen(path, mode);
    }
    return dlopen(SOFTBIT_MPI_FOLDER "/" SOFTBIT_MPI_MODULE, mode);
}

static const char *join_ranks(sim_cluster *cluster) {
    void *module = load_module();
    void *symbol = module ? dlsym(module, "softbit_mpi_join_1") : NULL;
    if (!symbol)
        return dlerror();
    sim_mpi_join *join;
    memcpy(&join, &symbol, sizeof join);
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

unsigned sim_cluster_cores(const sim_cluster *cluster) {
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    size_t cores = online > 0 ? (size_t)online / cluster->ranks_here : 1;
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        cores = min_size(cores, (size_t)CPU_COUNT(&allowed));
#endif
    return (unsigned)max_size(cores, 1);
}
