#include "base/command.h"
#include "sim/digests.h"

#define DIGEST(kernel, digest) {kernel, UINT64_C(digest)},
#define CHECK_DIGEST(check, digest) {check "-check", UINT64_C(digest)},
const sim_kernel_digest sim_kernel_digests[] = {
#include "conform/digests.inc"
    {0},
};

/* Each file in sim/scenarios/ defines one. The build names them in SCENARIO_FILES. */
#define EACH(name) extern const command name##_scenario;
SCENARIO_FILES
#undef EACH

#define EACH(name) &name##_scenario,
static const command *const scenarios[] = {SCENARIO_FILES NULL};

const command sim_command = {
    .name = "sim",
    .summary = "measure error rates by Monte Carlo simulation",
    .details = "The counts depend on the parameters and the seed, never on the threads, the MPI "
               "ranks or the instruction set. With -o, results are saved as the run goes, and the "
               "same command goes on from them.",
    .example = "softbit sim turbo --ebn0 0:0.1:0.6 -o lte.json --plot lte.svg\n"
               "mpirun -n 2 softbit sim turbo --ebn0 0.7 --errors 200",
    .operands = "SCENARIO",
    .subcommands = scenarios,
};
