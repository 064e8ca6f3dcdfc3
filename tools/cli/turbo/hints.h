/* Why a stream did not decode: its first blocks are tried again with the options that are often
 * mistaken. */
#ifndef SOFTBIT_CLI_TURBO_HINTS_H
#define SOFTBIT_CLI_TURBO_HINTS_H

#include "cli/turbo/codec.h"
#include "io/llr_file.h"

typedef struct {
    llr_settings read_as;
    uint8_t *head; /* the first bytes of a raw file without markers, or NULL */
    size_t head_bytes;
    size_t wanted, blocks; /* to try, and kept so far */
    softbit_llr *llr;      /* of those blocks, as they were read */
} stream_start;

/* How many blocks are enough to judge a stream by. */
size_t blocks_to_try(const turbo_settings *settings);

/* Call it before anything is read. */
void keep_head(stream_start *start, llr_reader *from, size_t length);
/* Only the first `wanted` calls count. */
void keep_block(stream_start *start, const void *llr, size_t length, bool in_nats);
void release_start(stream_start *start);

/* The options under which the first blocks decode, as "--llr-sign positive-is-one". Empty if there
 * are none, or if they decode as they are. Without a CRC, the test is their quality. */
phrase find_turbo_slip(const stream_start *start, const turbo_settings *settings,
                       const invocation *call);

/* The mean magnitude of the first blocks' LLRs that are not 0, in nats; or 0. */
double mean_nats(const stream_start *start, size_t length);

#endif
