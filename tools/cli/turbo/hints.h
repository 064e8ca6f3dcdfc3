/* Why a stream did not decode: its first block is tried again under the common slips. */
#ifndef SOFTBIT_CLI_TURBO_HINTS_H
#define SOFTBIT_CLI_TURBO_HINTS_H

#include "cli/llr_file.h"
#include "cli/turbo/codec.h"

typedef struct {
    llr_settings read_as;
    uint8_t *head; /* the first bytes of a raw file without markers, or NULL */
    size_t head_bytes;
    softbit_llr *first_block; /* as it was read, or NULL */
} stream_start;

/* Call it before anything is read. */
void keep_head(stream_start *start, llr_reader *from, size_t length);
/* Only the first call counts. */
void keep_first_block(stream_start *start, const void *llr, size_t length, bool in_nats);
void release_start(stream_start *start);

/* The options under which the first block decodes, as "--llr-sign positive-is-one". Empty if there
 * are none, or if it decodes as it is. Without a CRC, the test is the block's quality. */
phrase find_turbo_slip(const stream_start *start, const turbo_settings *settings,
                       const invocation *call);

#endif
