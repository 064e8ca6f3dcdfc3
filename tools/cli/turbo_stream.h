/* Decodes a stream of turbo code blocks, in constant memory, on either engine. */
#ifndef SOFTBIT_CLI_TURBO_STREAM_H
#define SOFTBIT_CLI_TURBO_STREAM_H

#include "cli/llr_file.h"
#include "cli/turbo_code.h"

typedef struct {
    uint64_t blocks, iterations;
    uint64_t stopped;       /* blocks for which the stop rule holds */
    uint64_t first_running; /* the first for which it does not, if there is one */
    uint32_t most_iterations;
    softbit_llr weakest_llr;
    double seconds; /* CPU time in the decoder */
} turbo_totals;

typedef struct {
    code_settings code;
    size_t code_bits;
    softbit_turbo_options options;

    llr_reader from;
    output *bits;
    llr_writer soft; /* its file may be NULL */
    output *report;  /* a line of JSON per block; or NULL */

    turbo_totals totals;
} turbo_stream;

/* Decodes to the end of the input, with the call's engine, instruction set and threads. */
void turbo_stream_decode(turbo_stream *stream, const invocation *call);

#endif
