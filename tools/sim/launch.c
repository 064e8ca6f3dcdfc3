#include "sim/launch.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/common.h"
#include "base/error.h"
#include "base/system.h"

/* How many tasks were started, as the first of these variables that is set has it; or NULL. */
static const char *task_count(const char *variable, const char *otherwise) {
    return getenv(variable) ? getenv(variable) : getenv(otherwise);
}

static bool is_several(const char *count) { return count && strcmp(count, "1") != 0; }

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
    if (!system_find_function(&join, load_module(), "softbit_mpi_join_2"))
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

sim_cluster sim_join_cluster(void) {
    sim_cluster cluster = sim_cluster_alone();
    /* Open MPI and MPICH state the number of ranks. Slurm's PMIx names only this one. */
    const char *ranks = task_count("OMPI_COMM_WORLD_SIZE", "PMI_SIZE");
    if (ranks ? is_several(ranks) : getenv("PMIX_RANK") != NULL) {
        const char *obstacle = join_ranks(&cluster);
        if (obstacle)
            fail("started as one of several MPI ranks, but %s", obstacle);
    }
    const char *tasks = ranks ? ranks : task_count("SLURM_STEP_NUM_TASKS", "SLURM_NTASKS");
    if (cluster.ranks == 1 && is_several(tasks))
        notice("%s has %s tasks, but MPI does not join them, so this one runs by itself; to share "
               "the work, use %s",
               ranks ? "the launcher" : "Slurm", tasks,
               ranks ? "the mpirun of the MPI that softbit was built with"
                     : "mpirun or srun --mpi=pmix");
    return cluster;
}

bool sim_is_first_rank(void) {
    const sim_cluster cluster = sim_join_cluster();
    cluster.leave();
    return cluster.rank == 0;
}
