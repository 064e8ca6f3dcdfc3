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

/* A row has a byte for each state, and fills a vector on any instruction set. Each table of branch
 * costs serves 4 code bits. It has 2 rows of labels for each bit of memory, and an entry a step. */
#define SOFTBIT_VITERBI_ROW_(memory) SOFTBIT_MAX_((size_t)1 << (memory), 2 * SOFTBIT_FAMILY_LANES_)
#define SOFTBIT_VITERBI_TABLES_(memory, n, steps)                                                  \
    (SOFTBIT_DIVIDE_UP_(n, 4) *                                                                    \
     (2 * SOFTBIT_VITERBI_ROW_(memory) * (memory) +                                                \
      SOFTBIT_BUFFER_(((size_t)(steps) << SOFTBIT_MIN_(n, 4)) + 2 * SOFTBIT_FAMILY_LANES_)))
/* A round of `memory` steps leaves 2 bytes for each state, and the winner's state and bits. Beside
 * those are the object, 6 rows, the winner's codeword, the tables that encode it, and 16 bytes
 * for each code bit. */
#define SOFTBIT_VITERBI_(memory, n, steps, rounds)                                                 \
    (SOFTBIT_VITERBI_TABLES_(memory, n, steps) + (rounds) * (((size_t)2 << (memory)) + 2) +        \
     SOFTBIT_STRUCT_(20, 48) + 6 * SOFTBIT_BUFFER_(SOFTBIT_VITERBI_ROW_(memory)) +                 \
     (SOFTBIT_DIVIDE_UP_(steps, 8) + 16) * (n) + 512 + SOFTBIT_PADDING_(6))
/* A block's two halves meet in the middle, and up to 64 rounds may be searched from the start. */
#define SOFTBIT_VITERBI_ROUNDS_(rounds)                                                            \
    ((rounds) / 2 + SOFTBIT_MAX_((rounds) / 2 + 2, SOFTBIT_MIN_(rounds, 64)))

/** At least what `_size` asks for this constraint length at rate 1/n. */
#define SOFTBIT_VITERBI_BYTES(constraint_length, n, max_k)                                         \
    SOFTBIT_OBJECT_(SOFTBIT_VITERBI_(                                                              \
        (constraint_length)-1, n, (max_k) + (constraint_length)-1,                                 \
        SOFTBIT_VITERBI_ROUNDS_(SOFTBIT_DIVIDE_UP_(max_k, (constraint_length)-1) + 1)))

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

/* A stream goes by in segments. It keeps the rounds of one, and `earlier` rounds, in which paths
 * merge. A segment's LLRs are held once, and its values as floats and twice as LLRs. */
#define SOFTBIT_VITERBI_SEGMENT_(memory) SOFTBIT_ROUND_UP_(512, 8 * (size_t)(memory))
#define SOFTBIT_VITERBI_STREAM_(memory, n, earlier, period, values)                                \
    (SOFTBIT_VITERBI_(memory, n, SOFTBIT_VITERBI_SEGMENT_(memory),                                 \
                      SOFTBIT_VITERBI_SEGMENT_(memory) / (memory) +                                \
                          SOFTBIT_MIN_(earlier, SOFTBIT_VITERBI_SEGMENT_(memory) / (memory))) +    \
     SOFTBIT_LLRS_(SOFTBIT_VITERBI_SEGMENT_(memory) * (n)) +                                       \
     (sizeof(float) + SOFTBIT_LLRS_(2)) * ((values) + 3) + (size_t)(period) * (n) +                \
     SOFTBIT_STRUCT_(16, 128) + SOFTBIT_PADDING_(6))

/** At least what `_size` asks for, with any puncturing. */
#define SOFTBIT_VITERBI_STREAM_BYTES(constraint_length, n)                                         \
    SOFTBIT_OBJECT_(SOFTBIT_VITERBI_STREAM_(                                                       \
        (constraint_length)-1, n, SIZE_MAX, SOFTBIT_VITERBI_MAX_PERIOD,                            \
        (SOFTBIT_VITERBI_SEGMENT_((constraint_length)-1) + SOFTBIT_VITERBI_MAX_PERIOD) * (n)))
/** The same if `sent` code bits are sent in each `period`: n and 1, without puncturing. */
#define SOFTBIT_VITERBI_STREAM_TIGHT_BYTES(constraint_length, n, period, sent)                     \
    SOFTBIT_OBJECT_(SOFTBIT_VITERBI_STREAM_(                                                       \
        (constraint_length)-1, n,                                                                  \
        8 * SOFTBIT_DIVIDE_UP_(sent, SOFTBIT_MAX_((sent) - (period), 1)), period,                  \
        SOFTBIT_DIVIDE_UP_(SOFTBIT_VITERBI_SEGMENT_((constraint_length)-1), period) * (sent)))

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
