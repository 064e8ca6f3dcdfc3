/* --help, generated from a command's tables. */
#ifndef SOFTBIT_BASE_HELP_H
#define SOFTBIT_BASE_HELP_H

#include "base/invocation.h"

void print_help(const invocation *call);

/* The option as a usage line has it: "-o FILE", "--k K". */
phrase option_usage(const option *which);

#endif
