/* The softbit program's top command. */
#ifndef SOFTBIT_CLI_PROGRAM_H
#define SOFTBIT_CLI_PROGRAM_H

#include "base/command.h"

extern const command softbit_program;

#endif
