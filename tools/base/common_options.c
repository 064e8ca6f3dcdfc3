#include "base/common_options.h"

#include <softbit/iteration.h>

#include "base/error.h"
#include "simd/isas.h"

static const choice engine_choices[] = {
    {"fixed", ENGINE_FIXED},
    {"ref", ENGINE_REF},
    {"reference", ENGINE_REF},
    {0},
};

const choice algorithm_choices[] = {
    {"maxlog", SOFTBIT_MAXLOG},
    {"scaled", SOFTBIT_SCALED},
    {"logmap", SOFTBIT_LOGMAP},
    {"max-log-map", SOFTBIT_MAXLOG},
    {0},
};

const choice stop_choices[] = {
    {"never", SOFTBIT_STOP_NEVER},   {"crc24a", SOFTBIT_STOP_CRC24A},
    {"crc24b", SOFTBIT_STOP_CRC24B}, {"agreement", SOFTBIT_STOP_AGREEMENT},
    {"none", SOFTBIT_STOP_NEVER},    {0},
};

static const choice metric_bits_choices[] = {{"8", 8}, {"16", 16}, {0}};

#define ISA_CHOICE(a, b, name, NAME, ...) {#name, SOFTBIT_ISA_##NAME},
static const choice isa_choices[] = {{"auto", SOFTBIT_ISA_AUTO}, SIMD_ISAS(ISA_CHOICE, , ){0}};

const common_option common_options[] = {
    {NEEDS_OUTPUT, OPTION(common_settings, output, "output", "FILE",
                          "where to write; - is standard output", .letter = 'o', .required = true)},
    {TAKES_OUTPUT, OPTION(common_settings, output, "output", "FILE",
                          "where to write; - is standard output", .letter = 'o')},
    {TAKES_ENGINE,
     OPTION(common_settings, engine, "engine", "NAME",
            "the kernels, or the floating-point reference", .choices = engine_choices)},
    {TAKES_ALGORITHM,
     OPTION(common_settings, algorithm, "algorithm", "NAME",
            "Max-Log, Max-Log with scaled extrinsics, or Log-MAP", .choices = algorithm_choices)},
    {TAKES_ITERATIONS, OPTION(common_settings, iterations, "iterations", "N", "full iterations",
                              .min = 1, .max = SOFTBIT_TURBO_MAX_ITERATIONS)},
    {TAKES_METRIC_BITS,
     OPTION(common_settings, metric_bits, "metric-bits", "N",
            "the width of the turbo decoder's metrics; 8 is faster, and has no logmap",
            .choices = metric_bits_choices)},
    {TAKES_ARITHMETIC,
     OPTION(common_settings, arithmetic, "arithmetic", "FILE",
            "run a bit-true model of the hardware that this JSON file describes")},
    {TAKES_WORDS,
     OPTION(common_settings, words, "words", NULL,
            "with --arithmetic: the LLR files hold that hardware's words, not eighths of a nat")},
    {TAKES_SEED, OPTION(common_settings, seed, "seed", "N", "the seed of the random numbers")},
    {TAKES_THREADS, OPTION(common_settings, threads, "threads", "N", "threads to work on", .min = 1,
                           .max = MOST_THREADS)},
    {TAKES_ISA,
     OPTION(common_settings, isa, "isa", "NAME", "the instruction set", .choices = isa_choices)},
    {TAKES_JSON,
     OPTION(common_settings, json, "json", NULL, "print one JSON object and nothing else")},
    /* So that a script can give the same options to every command that runs kernels. */
    {TAKES_ISA,
     OPTION(common_settings, threads, "threads", "N",
            "the most threads; this command needs only one", .min = 1, .max = MOST_THREADS)},
    {0},
};

const common_settings common_defaults = {
    .iterations = 8, .metric_bits = 16, .seed = 1, .threads = 1};

void require_consistent(const common_settings *settings) {
    if (settings->metric_bits == 8 && settings->algorithm == SOFTBIT_LOGMAP)
        fail("--metric-bits: found 8, expected 16 with --algorithm logmap; for 8, give --algorithm "
             "scaled or maxlog");
    if (settings->metric_bits == 8 && settings->engine == ENGINE_REF)
        fail("--metric-bits: found 8, but --engine ref works in floating point");
}

const softbit_backend *backend_after(const softbit_backend *previous, softbit_isa only) {
    const choice *entry = isa_choices;
    while (entry->value != (int)softbit_backend_isa(previous))
        entry++;
    const softbit_backend *backend;
    for (entry++; entry->name; entry++)
        if ((only == SOFTBIT_ISA_AUTO || (int)only == entry->value) &&
            softbit_backend_get(&backend, (softbit_isa)entry->value) == SOFTBIT_OK)
            return backend;
    return NULL;
}

const char *backend_name(const softbit_backend *backend) {
    return softbit_isa_name(softbit_backend_isa(backend));
}

const softbit_backend *require_backend(softbit_isa isa) {
    const softbit_backend *backend;
    if (softbit_backend_get(&backend, isa) == SOFTBIT_OK)
        return backend;
    phrase usable = {""};
    while ((backend = backend_after(backend, SOFTBIT_ISA_AUTO)))
        phrase_add(&usable, " %s", backend_name(backend));
    fail("--isa: this CPU or this build cannot run %s; usable here:%s", softbit_isa_name(isa),
         usable.text[0] ? usable.text : " none");
}
