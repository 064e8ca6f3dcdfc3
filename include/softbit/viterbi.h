/**
 * Hard decisions on a convolutional code by the Viterbi algorithm, for blocks and endless streams.
 *
 * The code is one of <softbit/convolutional.h>, with a constraint length from 3 to 9. Any other
 * length is SOFTBIT_ERR_VITERBI_LENGTH, and a catastrophic code is SOFTBIT_ERR_CATASTROPHIC.
 *
 * @par Numerics
 * LLRs may have any scale. Path metrics are bytes that saturate; docs/viterbi.md defines them.
 */
#ifndef SOFTBIT_VITERBI_H
#define SOFTBIT_VITERBI_H

#include <softbit/convolutional.h>
#include <softbit/crc.h>

SOFTBIT_BEGIN_DECLS

/* ---- Blocks ---- */

typedef struct softbit_viterbi softbit_viterbi;

typedef struct softbit_viterbi_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t max_k; /**< The largest block, up to SOFTBIT_CONV_MAX_K. Default 16384. */
} softbit_viterbi_config;

/**
 * At least what `_size` asks for at rate 1/n, on any instruction set. The terms are the survivors,
 * the branch costs and bits, the labels, and tables.
 */
#define SOFTBIT_VITERBI_BYTES(constraint_length, n, max_k)                                         \
    ((((size_t)(max_k) + ((max_k) < 512 ? (size_t)(max_k) : 512) / 2) / ((constraint_length)-1) +  \
      6) *                                                                                         \
         ((size_t)1 << (constraint_length)) +                                                      \
     ((size_t)(max_k) + 8) * (((n) > 4 ? 32 : 1 << (n)) + 2) +                                     \
     (size_t)((n) > 4 ? 2 : 1) * ((constraint_length) + 2) *                                       \
         ((1 << (constraint_length)) + 4 * SOFTBIT_FAMILY_LANES_) +                                \
     1920 + SOFTBIT_RED_ZONE_BYTES)

SOFTBIT_API softbit_status softbit_viterbi_size(size_t *bytes, const softbit_conv_code *code,
                                                const softbit_viterbi_config *config);
SOFTBIT_API softbit_status softbit_viterbi_init(softbit_viterbi **decoder, void *memory,
                                                size_t bytes, const softbit_conv_code *code,
                                                const softbit_viterbi_config *config);
SOFTBIT_API softbit_status softbit_viterbi_create(softbit_viterbi **decoder,
                                                  const softbit_conv_code *code,
                                                  const softbit_viterbi_config *config);
SOFTBIT_API void softbit_viterbi_destroy(softbit_viterbi *decoder);

typedef struct softbit_viterbi_options {
    uint32_t size;
    softbit_ends ends;    /**< Default SOFTBIT_TERMINATED. */
    uint32_t has_crc;     /**< Not 0 if each block ends in a CRC, */
    softbit_crc_type crc; /**< of this type. */
} softbit_viterbi_options;

/** A `crc_remainder` that equals no mask. */
#define SOFTBIT_VITERBI_NO_CRC 0xFFFFFFFF

/** `errors` over `received` estimates the channel's bit error rate. */
typedef struct softbit_viterbi_result {
    uint32_t received; /**< The LLRs that are not 0. */
    uint32_t errors;   /**< Those whose sign contradicts the decoded bits, encoded again. */
    /** As softbit_crc_remainder() gives it. It is SOFTBIT_VITERBI_NO_CRC without `has_crc`, or if
     *  fewer than k LLRs were received: silence would otherwise pass as zeros. */
    uint32_t crc_remainder;
} softbit_viterbi_result;

/**
 * Decodes one block.
 *
 * @param bits   [(k + 7) / 8] Output.
 * @param result Output, or NULL.
 * @param llr    [softbit_conv_code_length()] 0 for a bit that was not sent.
 */
SOFTBIT_API softbit_status softbit_viterbi_decode(softbit_viterbi *decoder, uint8_t *bits,
                                                  softbit_viterbi_result *result,
                                                  const softbit_llr *llr, size_t k,
                                                  const softbit_viterbi_options *options);

/**
 * The same for blocks of any lengths, such as the candidates of a blind search.
 *
 * @param bits    Output: the blocks in turn, each padded to a whole byte.
 * @param results [blocks] Output, or NULL.
 * @param llr     The codewords in turn.
 * @param k       [blocks]
 */
SOFTBIT_API softbit_status softbit_viterbi_decode_batch(softbit_viterbi *decoder, uint8_t *bits,
                                                        softbit_viterbi_result *results,
                                                        const softbit_llr *llr, const uint32_t *k,
                                                        size_t blocks,
                                                        const softbit_viterbi_options *options);

/* ---- Streams ---- */

/**
 * A decoder for a stream that may be joined anywhere. It finds and follows the place of each value
 * in the code, and the phase of QPSK, whose I and Q are taken to alternate. If every generator has
 * an odd weight, nothing shows a turn by 180 degrees, and all bits may come out inverted. A few
 * codes cannot show a mirror, such as a swap of I and Q; they are taken to have none.
 */
typedef struct softbit_viterbi_stream softbit_viterbi_stream;

#define SOFTBIT_VITERBI_MAX_PERIOD 32

typedef struct softbit_viterbi_stream_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t period; /**< The steps in a cycle of the puncturing; 0 if every bit is sent. */
    /** For each generator, `period` bits with the first step on top, in which 1 is sent. Rate 3/4
     *  is often {5, 6}, or 101 and 110. The rate must stay below 1. */
    uint32_t puncturing[SOFTBIT_TRELLIS_MAX_BITS];
} softbit_viterbi_stream_config;

/** No bit is held back until more than this many later ones have arrived. */
#define SOFTBIT_VITERBI_STREAM_MAX_DELAY 1200

/** The bytes that a call on `count` values may write. */
#define SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES(count)                                                 \
    ((size_t)(count) / 8 + SOFTBIT_VITERBI_STREAM_MAX_DELAY / 8 + 1)

/** At least what `_size` asks for: a decoder of that delay, and buffers for its input. */
#define SOFTBIT_VITERBI_STREAM_BYTES(constraint_length, n)                                         \
    (SOFTBIT_VITERBI_BYTES(constraint_length, n, SOFTBIT_VITERBI_STREAM_MAX_DELAY) +               \
     6400 * (size_t)(n) + 2048)

SOFTBIT_API softbit_status softbit_viterbi_stream_size(size_t *bytes, const softbit_conv_code *code,
                                                       const softbit_viterbi_stream_config *config);
SOFTBIT_API softbit_status softbit_viterbi_stream_init(softbit_viterbi_stream **stream,
                                                       void *memory, size_t bytes,
                                                       const softbit_conv_code *code,
                                                       const softbit_viterbi_stream_config *config);
SOFTBIT_API softbit_status
softbit_viterbi_stream_create(softbit_viterbi_stream **stream, const softbit_conv_code *code,
                              const softbit_viterbi_stream_config *config);
SOFTBIT_API void softbit_viterbi_stream_destroy(softbit_viterbi_stream *stream);

/**
 * Takes the next values as they were sent, with none for a punctured bit, and gives the bits that
 * are now settled. Bits come at the code's rate, in lock or not, and do not depend on how the
 * stream is cut into calls.
 *
 * @param bits      [SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES(count)] Output.
 * @param bit_count Receives their number, a multiple of 8.
 */
SOFTBIT_API softbit_status softbit_viterbi_stream_decode(softbit_viterbi_stream *stream,
                                                         uint8_t *bits, size_t *bit_count,
                                                         const softbit_llr *llr, size_t count);

/**
 * The same for floats, at any scale.
 *
 * @return SOFTBIT_ERR_NAN, or SOFTBIT_ERR_STREAM_FORMAT if this stream began with the other call.
 *         No value is then taken.
 */
SOFTBIT_API softbit_status softbit_viterbi_stream_decode_float(softbit_viterbi_stream *stream,
                                                               uint8_t *bits, size_t *bit_count,
                                                               const float *values, size_t count);

/**
 * Ends the stream, and gives the bits that were held back. The next value starts a new stream.
 *
 * @param bits [SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES(0)] Output, padded with zeros.
 */
SOFTBIT_API softbit_status softbit_viterbi_stream_finish(softbit_viterbi_stream *stream,
                                                         uint8_t *bits, size_t *bit_count);

/** The counts are from the stream's start, so their changes give the quality along it. */
typedef struct softbit_viterbi_stream_state {
    uint32_t size;
    uint32_t delay;        /**< SOFTBIT_VITERBI_STREAM_MAX_DELAY, for this code. */
    uint32_t locked;       /**< 1 if the last values fit the code better than noise can; else 0. */
    uint32_t realignments; /**< How often a lock was found at a new place or phase. */
    uint64_t bits;         /**< Decoded, with those that are held back. */
    uint64_t locked_bits;  /**< Those decoded in lock. */
    uint64_t received;     /**< In lock: as in softbit_viterbi_result. */
    uint64_t errors;
} softbit_viterbi_stream_state;

/** @param state Output, whose `size` the caller sets. */
SOFTBIT_API softbit_status softbit_viterbi_stream_get_state(const softbit_viterbi_stream *stream,
                                                            softbit_viterbi_stream_state *state);

SOFTBIT_END_DECLS
#endif
