/* A block code as the encoding and decoding commands see it, on either engine. */
#ifndef SOFTBIT_CLI_BLOCK_CODEC_H
#define SOFTBIT_CLI_BLOCK_CODEC_H

#include <softbit/iteration.h>

#include "base/command.h"

/* What a codec says of a block. It may leave all of it zero. */
typedef struct {
    softbit_turbo_result turbo;
    double quality, received; /* as in a sign_match */
    bool trusted, crc_ok;
    uint32_t crc_remainder;
    uint32_t signs, wrong_signs; /* from a Viterbi decoder: LLRs not 0, and those contradicted */
} block_result;

/* Blocks and codewords follow each other as in their files. Bits are padded to whole bytes. */
typedef struct {
    const void *settings;
    size_t k, code_bits;
    size_t soft_bits; /* the LLRs that a block's soft output has; 0 stands for k */
    size_t batch;     /* it is fastest on a multiple of this many blocks; or 0 */

    /* One thread's state, for the call's engine and backend. It is to decode up to `blocks` at
     * once; 0 is for encoding alone. */
    void *(*open)(const void *settings, const invocation *call, size_t blocks);
    void (*close)(void *state);
    softbit_status (*encode)(void *state, uint8_t *codeword, const uint8_t *bits);
    /* `soft`, which is [blocks][soft_bits] or NULL, and `llr` are of softbit_llr; or of double, for
     * the reference. */
    softbit_status (*decode)(void *state, uint8_t *bits, void *soft, block_result *results,
                             const void *llr, size_t blocks);
} block_codec;

#endif
