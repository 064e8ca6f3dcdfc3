/* Why a stream did not decode: its first blocks are tried again with the options that are often
 * mistaken. */
#ifndef SOFTBIT_CLI_BLOCK_HINTS_H
#define SOFTBIT_CLI_BLOCK_HINTS_H

#include "cli/block_codec.h"
#include "io/llr_file.h"

typedef struct {
    llr_settings read_as;
    bool checked;     /* blocks end in a CRC */
    size_t k, length; /* of a block, and of its codeword */

    size_t wanted, blocks; /* to try, and kept so far */
    softbit_llr *llr;      /* of those blocks, as they were read */
    uint8_t *head;         /* the first bytes of a raw file without markers, or NULL */
    size_t head_bytes;
    number_type likely_type; /* as the reader has it */
} stream_start;

stream_start new_stream_start(const block_codec *codec, llr_settings read_as, bool checked);
void release_start(stream_start *start);

/* Call it before anything is read. */
void keep_head(stream_start *start, llr_reader *from);
/* Only the first `wanted` calls count. */
void keep_block(stream_start *start, const void *llr, bool in_nats);

/* One way to read the blocks. The codec must judge each, and check its CRC if there is one. */
typedef struct {
    block_codec codec;
    phrase options; /* that the user would add, each after a space */
} block_reading;

/* The options under which the first blocks decode, as "--llr-sign positive-is-one". Empty if there
 * are none, or if they decode as they are, which is `readings[0]`. Each reading is tried with both
 * signs and in each integer format. A `transparent` code decodes with the wrong sign too, but for
 * the ends of its blocks. */
phrase find_slip(const stream_start *start, const block_reading *readings, size_t count,
                 bool transparent, const invocation *call);

/* The verdict on a stream without a CRC: it fails for a slip, and otherwise warns of any doubtful
 * blocks. `to_check` names the options that might explain them. */
int unchecked_verdict(llr_reader *from, const char *slip, uint64_t doubtful, uint64_t blocks,
                      const char *to_check);

/* The mean magnitude of the first blocks' LLRs that are not 0, in nats; or 0. */
double mean_nats(const stream_start *start);

#endif
