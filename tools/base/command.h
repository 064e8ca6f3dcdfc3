/* Picks a command, and parses its arguments. */
#ifndef SOFTBIT_BASE_COMMAND_H
#define SOFTBIT_BASE_COMMAND_H

#include "base/error.h"
#include "base/invocation.h"

/* Runs a program's top command on the arguments of main(). */
int run_program(const command *top, char **argv);

/* Fills the groups' settings, `call->common` and the operands; or fails; or answers --help and
 * exits. `groups` ends with {0}, or is NULL. Of two options with one name the first counts, and
 * the common ones come last. */
void parse_arguments(invocation *call, const option_group *groups);

/* parse_arguments(call, GROUPS({filter_options, &filter}, {llr_options, &llrs})); */
#define GROUPS(...) ((const option_group[]){__VA_ARGS__, {0}})

/* True if the user typed this option. */
bool option_given(const invocation *call, const char *name);

#endif
