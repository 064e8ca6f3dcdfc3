#include "cli/command.h"

/* Each file in sim/scenarios/ defines one. */
extern const command uncoded_scenario;

static const command *const scenarios[] = {
    /* Codes and baselines */
    &uncoded_scenario,

    /* Iterative receivers */
    NULL,
};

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
