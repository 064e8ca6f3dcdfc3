/* The options that mean the same in every command that takes them. */
#ifndef SOFTBIT_BASE_COMMON_OPTIONS_H
#define SOFTBIT_BASE_COMMON_OPTIONS_H

#include <softbit/core.h>

#include "base/options.h"

typedef enum { ENGINE_FIXED, ENGINE_REF } engine;

enum { MOST_THREADS = 1024 };

/* A command may change a default before it parses. */
typedef struct {
    const char *output;          /* NULL */
    engine engine;               /* ENGINE_FIXED */
    softbit_algorithm algorithm; /* SOFTBIT_SCALED */
    uint32_t iterations;         /* 8 */
    uint32_t metric_bits;        /* 16 */
    uint64_t seed;               /* 1 */
    uint32_t threads;            /* 1 */
    softbit_isa isa;             /* SOFTBIT_ISA_AUTO, as typed: see invocation.backend */
    const char *arithmetic;      /* NULL */
    bool words, json;
} common_settings;

/* For `command.common`. */
enum {
    NEEDS_OUTPUT = 1 << 0, /* -o is required */
    TAKES_OUTPUT = 1 << 1, /* -o is optional */
    TAKES_ENGINE = 1 << 2,
    TAKES_ALGORITHM = 1 << 3,
    TAKES_ITERATIONS = 1 << 4,
    TAKES_SEED = 1 << 5,
    TAKES_THREADS = 1 << 6,
    TAKES_ISA = 1 << 7,
    TAKES_JSON = 1 << 8,
    TAKES_METRIC_BITS = 1 << 9,
    TAKES_ARITHMETIC = 1 << 10, /* see links/arithmetic.h */
    TAKES_WORDS = 1 << 11,
};

typedef struct {
    unsigned flag; /* a command that has this takes the option */
    option option;
} common_option;

extern const common_option common_options[];
extern const common_settings common_defaults;
extern const choice algorithm_choices[], stop_choices[];

/* Fails on common options that do not go together. */
void require_consistent(const common_settings *settings);

/* The backend of this instruction set, or a failure that lists the usable ones. */
const softbit_backend *require_backend(softbit_isa isa);

/* The usable backends in turn, slowest first: all of them, or `only` unless that is
 * SOFTBIT_ISA_AUTO. Start from NULL; it ends with NULL. */
const softbit_backend *backend_after(const softbit_backend *previous, softbit_isa only);

const char *backend_name(const softbit_backend *backend);

#endif
