#include "cli/program.h"

/* Each file in commands/ defines one. The build names them in COMMAND_FILES. */
#define EACH(name) extern const command name##_command;
COMMAND_FILES
#undef EACH

#define EACH(name) &name##_command,
static const command *const commands[] = {COMMAND_FILES NULL};

const command softbit_program = {
    .name = "softbit",
    .summary = "vectorised fixed-point kernels for iterative radio receivers",
    .details = "The exit status is 0 for success, 1 if the work ran and the answer is no (a CRC or "
               "a check failed), and 2 for bad usage, bad input or an I/O error.",
    .example = "softbit decode capture.sigmf-meta -o payload.tb",
    .operands = "COMMAND",
    .subcommands = commands,
};
