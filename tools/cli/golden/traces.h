/* Golden vectors from a model of the hardware: each stage in its own words, on random, directed or
 * given inputs. */
#ifndef SOFTBIT_CLI_GOLDEN_TRACES_H
#define SOFTBIT_CLI_GOLDEN_TRACES_H

#include "cli/golden/directed.h"
#include "cli/golden/hex.h"
#include "conform/vector.h"
#include "io/sample_source.h"
#include "links/arithmetic.h"
#include "links/ldpc_description.h"

typedef struct {
    const char *input;
    directed_set directed;
    ldpc_settings ldpc;
    llr_settings llrs;
    sample_settings samples;
} trace_settings;

/* --input and --directed. */
extern const option trace_options[];

typedef enum { TRACE_TURBO, TRACE_LDPC, TRACE_DEMAPPER } trace_kind;

typedef struct {
    vector_run run; /* first, so that the recipe finds the rest */
    vector_recipe recipe;
    const invocation *call;
    trace_settings settings;
    trace_kind kind;

    pool buffers;
    softbit_turbo_code turbo;
    ldpc_description ldpc;
    softbit_constellation constellation;
    model_decoder decoder; /* or the demapper */
    uint64_t block;

    /* With --input, one of these is open. */
    llr_reader llrs;
    hex_reader hex;
    sample_source samples;
    double *values; /* the next block: [length] nats, or the parts of symbols */
} tracer;

/* Fails unless the kernel has a model. Without --arithmetic, this gives the call the kernel's own.
 */
trace_kind trace_prepare(invocation *call, const vector_recipe *kernel);

/* `run` has the settings, the random numbers and the taker. Blocks then come from `self->recipe`.
 */
void tracer_open(tracer *self, const invocation *call, const vector_recipe *kernel,
                 const trace_settings *settings, vector_run run);
void tracer_close(tracer *self);

/* With --input, reads the next block; false at the end. */
bool tracer_read(tracer *self);

/* The next larger size of the kernel's code: K, or for LDPC the lifting size. 0 after the last. */
uint32_t trace_size_after(const vector_recipe *kernel, uint32_t size);

#endif
