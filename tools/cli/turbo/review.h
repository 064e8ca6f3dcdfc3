/* Each decoded block in turn: whether to write it, its line of the report, and the totals. */
#ifndef SOFTBIT_CLI_TURBO_REVIEW_H
#define SOFTBIT_CLI_TURBO_REVIEW_H

#include <jansson.h>

#include "cli/block_stream.h"
#include "cli/turbo/hints.h"

typedef struct {
    const turbo_settings *settings;
    size_t period; /* of a codeword with its marker; 0 without markers */
    bool in_nats, drops_failed, qpsk;
    output *report; /* or NULL */
    stream_start start;

    uint64_t blocks, iterations, stopped, untrusted;
    uint64_t failed, first_failed; /* by the CRC */
    uint64_t doubtful;             /* by the CRC or, with none, by their quality */
    uint32_t most_iterations;
    double weakest_nats, least_quality;
    uint64_t inverted, turned, slips, next_marker;
} turbo_review;

/* For block_stream.review. */
bool review_block(void *reviewer, const decoded_block *block);

void add_totals(json_t *report, const turbo_review *review);

#endif
