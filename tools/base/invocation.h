/* A command, and one run of it. cli/commands/cpu.c is a small example. */
#ifndef SOFTBIT_BASE_INVOCATION_H
#define SOFTBIT_BASE_INVOCATION_H

#include "base/common_options.h"

typedef struct invocation invocation;

typedef struct command {
    const char *name;
    const char *summary;  /* one line, without a full stop */
    const char *details;  /* more for --help, which wraps it; or NULL */
    const char *example;  /* whole command lines, one a line */
    const char *operands; /* as --help shows them: "IN", "META [META...]"; or NULL */
    size_t min_operands, max_operands;
    unsigned common; /* TAKES_JSON | ... */
    /* Calls parse_arguments(), does the work, and returns EXIT_YES or EXIT_NO. */
    int (*run)(invocation *call);
    /* In place of `run`: a list that ends with NULL, from which the first argument picks.
     * `operands` says what they are: "SCENARIO". */
    const struct command *const *subcommands;
} command;

enum { MOST_OPTIONS = 96 };

typedef struct {
    const option *option;
    void *settings;
    bool given;
} bound_option;

struct invocation {
    const command *command;
    phrase title;     /* "softbit sim turbo" */
    char **arguments; /* those after the title; it ends with NULL */
    common_settings common;

    /* Set by parse_arguments(). */
    char **operands;
    size_t operand_count;
    const softbit_backend *backend; /* of --isa, or else the fastest */
    bound_option options[MOST_OPTIONS];
    size_t option_count;

    struct arithmetic_file *arithmetic; /* or NULL: set by open_arithmetic() */
};

#endif
