#include "cli/command.h"
#include "cli/output.h"

/* Each file in commands/ defines one. */
extern const command bench_command;
extern const command conform_command;
extern const command cpu_command;
extern const command plot_command;
extern const command sim_command;
extern const command turbo_decode_command;
extern const command turbo_encode_command;

static const command *const commands[] = {
    /* Coding */
    &turbo_decode_command,
    &turbo_encode_command,

    /* Simulation */
    &sim_command,
    &plot_command,

    /* This machine */
    &conform_command,
    &bench_command,
    &cpu_command,
    NULL,
};

static const command softbit = {
    .name = "softbit",
    .summary = "vectorised fixed-point kernels for iterative radio receivers",
    .details = "The exit status is 0 for success, 1 if the work ran and the answer is no (a CRC or "
               "a check failed), and 2 for bad usage, bad input or an I/O error.",
    .example = "softbit decode capture.sigmf-meta -o payload.tb",
    .operands = "COMMAND",
    .subcommands = commands,
};

int main(int argc, char **argv) {
    (void)argc;
    outputs_prepare();
    const int status = run_program(&softbit, argv);
    outputs_commit();
    return status;
}
