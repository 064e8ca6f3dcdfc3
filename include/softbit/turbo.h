/**
 * Turbo codes from any two recursive codes, any interleaver and any puncturing, and those of
 * UMTS, CCSDS and LTE. For LTE alone, <softbit/lte_turbo.h> is faster and smaller.
 */
#ifndef SOFTBIT_TURBO_H
#define SOFTBIT_TURBO_H

#include <softbit/interleaver.h>
#include <softbit/iteration.h>

SOFTBIT_BEGIN_DECLS

/* ---- Describing a code ---- */

#define SOFTBIT_TURBO_MAX_K (1 << 22)
#define SOFTBIT_TURBO_MAX_LENGTH (1 << 26)
#define SOFTBIT_TURBO_MAX_MEMORY 8
#define SOFTBIT_TURBO_MAX_PARITIES 3

/** A standard fixes the constituents, the interleaver and the order of the codeword. */
typedef enum softbit_turbo_standard {
    SOFTBIT_TURBO_CUSTOM = 0,
    SOFTBIT_TURBO_LTE = 1,  /**< d0, d1 and d2, as in <softbit/lte_turbo.h>. */
    SOFTBIT_TURBO_UMTS = 2, /**< 3 K + 12 bits, in the order of 3GPP TS 25.212. */
    /** (K + 4) / rate bits in the order of CCSDS 131.0-B, with no marker and no randomiser. */
    SOFTBIT_TURBO_CCSDS_1_2 = 3,
    SOFTBIT_TURBO_CCSDS_1_3 = 4,
    SOFTBIT_TURBO_CCSDS_1_4 = 5,
    SOFTBIT_TURBO_CCSDS_1_6 = 6,
} softbit_turbo_standard;

/** How an encoder ends. It always starts in state 0. */
typedef enum softbit_turbo_tail {
    SOFTBIT_TAIL_OWN = 0,  /**< After the block, one step per bit of memory leads to state 0. */
    SOFTBIT_TAIL_NONE = 1, /**< It stops wherever the block leaves it. */
    /** For the first encoder only: its tail inputs join the block, which is then longer than k,
     *  and pass through the interleaver and the second encoder with it. */
    SOFTBIT_TAIL_INTERLEAVED = 2,
} softbit_turbo_tail;

/**
 * A recursive systematic code. Polynomials are written as in the literature, best in octal: the
 * top bit of `feedback` is the D^0 tap of each. LTE's is `{013, {015}}`.
 */
typedef struct softbit_turbo_constituent {
    uint32_t feedback;                           /**< 2 to 9 bits: 2 to 256 states. */
    uint32_t parity[SOFTBIT_TURBO_MAX_PARITIES]; /**< One or more, then zeros. */
    softbit_turbo_tail tail;
} softbit_turbo_constituent;

/** Names a code bit. The encoder is 0 or 1. Output 0 is its input, and 1 to 3 are its parities. */
#define SOFTBIT_TURBO_BIT(step, encoder, output) (8 * (step) + 4 * (encoder) + (output))

/**
 * Unless a standard or `order` says otherwise, a codeword has for each step of the block its bit,
 * the first encoder's parities and the second's; then the first encoder's own tail, each input
 * before its parities; then the second's. Encoders and decoders copy what they need from this.
 */
typedef struct softbit_turbo_code {
    uint32_t size;
    softbit_turbo_standard standard;
    uint32_t k;                                /**< Information bits in a block. */
    uint32_t order_length;                     /**< Entries in `order`. */
    softbit_turbo_constituent constituents[2]; /**< Zero with a standard. */
    /** A permutation of the block: [k], or longer by an interleaved tail. NULL with a standard. */
    const uint32_t *interleaver;
    /** Or NULL. Which bits of the order above to send, even with a standard: a row of 0 and 1 for
     *  each bit of a step, read in a cycle. "1,10,01" alternates two parities. An encoder's own
     *  tail is sent whole. */
    const char *puncturing;
    /** Or NULL. In place of `puncturing`, the codeword as a list of SOFTBIT_TURBO_BIT(): any bits
     *  in any order, repeated or not. A channel interleaver folded in here costs no time. */
    const uint32_t *order;
} softbit_turbo_code;

/**
 * The number of bits in a codeword.
 *
 * @return Here and wherever a code is given: SOFTBIT_ERR_STANDARD, _BLOCK_SIZE, _TOO_LARGE,
 *         _CONSTITUENT, _TAIL, _PUNCTURING or _ORDER for the field at fault. Whatever uses the
 *         interleaver checks that too, and returns SOFTBIT_ERR_PERMUTATION.
 */
SOFTBIT_API softbit_status softbit_turbo_code_length(size_t *length,
                                                     const softbit_turbo_code *code);

/** @param order [length] The SOFTBIT_TURBO_BIT() of each bit of a codeword. */
SOFTBIT_API softbit_status softbit_turbo_code_order(uint32_t *order,
                                                    const softbit_turbo_code *code);

/* ---- Encoding ---- */

typedef struct softbit_turbo_encoder softbit_turbo_encoder;

/* The object holds the code, and 2 tables of 512 words. Each step has its place in the interleaver,
 * a packed bit, and a byte for each output of each encoder. A tail has up to 16 steps. */
#define SOFTBIT_TURBO_CODE_STRUCT_ SOFTBIT_STRUCT_(3, 144)
#define SOFTBIT_TURBO_ENCODER_(steps, length, parities)                                            \
    (SOFTBIT_TURBO_CODE_STRUCT_ + 2 * 512 * sizeof(uint32_t) +                                     \
     (steps) * (sizeof(uint32_t) + 2 + (parities)) + (steps) / 8 +                                 \
     sizeof(uint32_t) * SOFTBIT_MAX_(length, steps) + SOFTBIT_PADDING_(5))

/** At least what `_size` asks for. `parities` counts those of both encoders. */
#define SOFTBIT_TURBO_ENCODER_BYTES(k, length, parities)                                           \
    SOFTBIT_OBJECT_(SOFTBIT_TURBO_ENCODER_((size_t)(k) + 16, length, parities))

SOFTBIT_API softbit_status softbit_turbo_encoder_size(size_t *bytes,
                                                      const softbit_turbo_code *code);
SOFTBIT_API softbit_status softbit_turbo_encoder_init(softbit_turbo_encoder **encoder, void *memory,
                                                      size_t bytes, const softbit_turbo_code *code);
SOFTBIT_API softbit_status softbit_turbo_encoder_create(softbit_turbo_encoder **encoder,
                                                        const softbit_turbo_code *code);
SOFTBIT_API void softbit_turbo_encoder_destroy(softbit_turbo_encoder *encoder);

/**
 * Encodes one block.
 *
 * @param codeword [(length + 7) / 8] Spare bits of the last byte become 0.
 * @param bits     [(k + 7) / 8] Spare bits of the last byte are ignored.
 */
SOFTBIT_API softbit_status softbit_turbo_encode(softbit_turbo_encoder *encoder, uint8_t *codeword,
                                                const uint8_t *bits);

/* ---- Decoding ---- */

typedef struct softbit_turbo_decoder softbit_turbo_decoder;

typedef struct softbit_turbo_decoder_config {
    uint32_t size;
    softbit_isa isa;
    /** 16, the default; or 8, which is faster, and has no Log-MAP. A block that is too short to
     *  fill 8-bit lanes gets 16 bits either way: docs/turbo.md has the rule. */
    uint32_t metric_bits;
} softbit_turbo_decoder_config;

/* A block is cut into windows of at least 8 rows; at 8 bits, a long one into 64. A line has an
 * int16 for each step: its vectors also cover the rows that make a window's spans equal, or, past 2
 * spans at 8 bits, long enough for a warm-up. */
#define SOFTBIT_TURBO_WINDOWS_(k) ((size_t)((k) < 128 ? 8 : (k) < 256 ? 16 : 32))
#define SOFTBIT_TURBO_ROWS_(k, windows) SOFTBIT_MAX_(SOFTBIT_DIVIDE_UP_(k, windows), 8)
#define SOFTBIT_TURBO_LINE_(k, lanes)                                                              \
    ((SOFTBIT_ROUND_UP_(k, (k) <= 960 ? SOFTBIT_TURBO_WINDOWS_(k) : 64) +                          \
      ((k) <= 12288 ? (k) / 3072 * 32 : (k) / 16)) /                                               \
     (lanes))
/* A span has 96 rows, or two warm-ups if that is more. Those grow as parities are punctured. */
#define SOFTBIT_TURBO_LONGEST_SPAN_(percent_sent, memory)                                          \
    SOFTBIT_MAX_(96, (size_t)((percent_sent) > 80   ? 1                                            \
                              : (percent_sent) > 55 ? 2                                            \
                              : (percent_sent) > 42 ? 3                                            \
                                                    : 6) *                                         \
                         2 * 8 * ((memory) > 1 ? (memory)-1 : 1))
/* Each state has a span's forward metrics, and 2 vectors of scratch. At the windows' edges it has 3
 * sets of metrics for each span and 4 more, and spare seeds for 32 windows. */
#define SOFTBIT_TURBO_STATE_(windows, span, spans)                                                 \
    (SOFTBIT_VECTORS_((span) + 2) +                                                                \
     SOFTBIT_LLRS_(SOFTBIT_MAX_(windows, SOFTBIT_MAX_LANES) * (3 * (spans) + 4) +                  \
                   32 * ((spans) + 1) + 6))
/* The object, its plan, and 2 sets of decisions. LLRs and interleavers take 9 lines for the block
 * and 5 for each stream of the codeword, whose bits have 6 bytes each, and more if they repeat. */
#define SOFTBIT_TURBO_LINES_(k, length, parities, line)                                            \
    (SOFTBIT_TURBO_CODE_STRUCT_ + SOFTBIT_STRUCT_(160, SOFTBIT_VECTORS_(12) + 256) +               \
     (size_t)(k) / 4 + SOFTBIT_PADDING_(32) +                                                      \
     SOFTBIT_VECTORS_(line) * (9 + 5 * ((parities) + 1)) + 6 * (size_t)(length) +                  \
     ((size_t)(length) > (size_t)(k) * ((parities) + 1)                                            \
          ? SOFTBIT_LLRS_((length) - (size_t)(k) * ((parities) + 1))                               \
          : 0))
/* With 32 lanes, a network permutes up to 1024 vectors, with 180 bytes of switches for each. It
 * takes them in whole groups, and so do the `arrays` that pass through it. */
#define SOFTBIT_TURBO_SWITCHED_(vectors)                                                           \
    ((((vectors)-1) | ((vectors) <= 96    ? 15U                                                    \
                       : (vectors) <= 256 ? 31U                                                    \
                       : (vectors) <= 512 ? 63U                                                    \
                                          : 127U)) +                                               \
     1)
#define SOFTBIT_TURBO_NETWORK_(vectors, arrays)                                                    \
    (SOFTBIT_TURBO_SWITCHED_(vectors) * (180 + SOFTBIT_VECTORS_(arrays)) -                         \
     SOFTBIT_VECTORS_(arrays) * (vectors) + SOFTBIT_PADDING_(5))
/* The block has one, and the codeword with its 2 vectors of tails another, unless that is too long.
 * `routed` is the least that K may be. */
#define SOFTBIT_TURBO_NETWORKS_(routed, streams, line)                                             \
    (((routed) > 32768 ? 0 : SOFTBIT_TURBO_NETWORK_(SOFTBIT_MIN_(line, 1024), 1)) +                \
     (SOFTBIT_DIVIDE_UP_(routed, 32) * (streams) + 2 > 1024                                        \
          ? 0                                                                                      \
          : SOFTBIT_TURBO_NETWORK_(SOFTBIT_MIN_((line) * (streams) + 2, 1024), 3)))
#define SOFTBIT_TURBO_DECODER_(k, length, parities, memory, short_rows, span, spans, routed)       \
    SOFTBIT_OBJECT_(                                                                               \
        SOFTBIT_TURBO_LINES_(                                                                      \
            k, length, parities,                                                                   \
            SOFTBIT_MAX_(short_rows, SOFTBIT_TURBO_LINE_(k, SOFTBIT_MAX_LANES))) +                 \
        (SOFTBIT_TURBO_STATE_(SOFTBIT_TURBO_WINDOWS_(k), SOFTBIT_MAX_(short_rows, span), spans)    \
         << (memory)) +                                                                            \
        (SOFTBIT_MAX_LANES < 32 || (k) < 256                                                       \
             ? 0                                                                                   \
             : SOFTBIT_TURBO_NETWORKS_(routed, (parities) + 1, SOFTBIT_TURBO_LINE_(k, 32))))
#define SOFTBIT_TURBO_UP_TO_(k, length, parities, memory, longest)                                 \
    SOFTBIT_TURBO_DECODER_(k, length, parities, memory,                                            \
                           SOFTBIT_TURBO_ROWS_(SOFTBIT_MIN_(k, 128), 8),                           \
                           SOFTBIT_MIN_(SOFTBIT_DIVIDE_UP_(k, 32), longest), (k) / 3072 + 1, 0)
/* LTE's code has 3 bits for each of its steps, and 12 of tail. */
#define SOFTBIT_TURBO_UP_TO_LTE_(k)                                                                \
    SOFTBIT_TURBO_UP_TO_((size_t)(k), 3 * (size_t)(k) + 12, 2, 3, 96)
#define SOFTBIT_TURBO_EXACTLY_(k, length, parities, memory, spans)                                 \
    SOFTBIT_TURBO_DECODER_(k, length, parities, memory,                                            \
                           (k) < 256 ? SOFTBIT_TURBO_ROWS_(k, SOFTBIT_TURBO_WINDOWS_(k)) : 8,      \
                           ((k)-1) / 32 / (spans) + 1, spans, k)

/**
 * At least what `_size` asks for, for any code that is no larger in any argument. `parities` counts
 * those of both encoders, and `memory` is the larger one's.
 */
#define SOFTBIT_TURBO_DECODER_BYTES(k, length, parities, memory)                                   \
    SOFTBIT_TURBO_UP_TO_((size_t)(k) + (memory), length, parities, memory,                         \
                         SOFTBIT_TURBO_LONGEST_SPAN_(0, memory))
/** The same for a code of just these sizes: a shorter or a more punctured one may need more. With
 *  SOFTBIT_TAIL_INTERLEAVED, `k` counts that tail. */
#define SOFTBIT_TURBO_DECODER_TIGHT_BYTES(k, length, parities, memory)                             \
    SOFTBIT_TURBO_EXACTLY_(                                                                        \
        (size_t)(k), length, parities, memory,                                                     \
        ((size_t)(k)-1) / 32 /                                                                     \
                SOFTBIT_TURBO_LONGEST_SPAN_((uint64_t)(length)*100 / 3 / (k), memory) +            \
            1)

SOFTBIT_API softbit_status softbit_turbo_decoder_size(size_t *bytes, const softbit_turbo_code *code,
                                                      const softbit_turbo_decoder_config *config);
SOFTBIT_API softbit_status softbit_turbo_decoder_init(softbit_turbo_decoder **decoder, void *memory,
                                                      size_t bytes, const softbit_turbo_code *code,
                                                      const softbit_turbo_decoder_config *config);
SOFTBIT_API softbit_status softbit_turbo_decoder_create(softbit_turbo_decoder **decoder,
                                                        const softbit_turbo_code *code,
                                                        const softbit_turbo_decoder_config *config);
SOFTBIT_API void softbit_turbo_decoder_destroy(softbit_turbo_decoder *decoder);

/**
 * Decodes one block: softbit_turbo_begin(), softbit_turbo_step() for each constituent in turn
 * until the options say to stop, and softbit_turbo_read(). The outcome does not depend on earlier
 * calls.
 *
 * @param bits   [(k + 7) / 8] The decisions: 1 where the posterior LLR is negative.
 * @param soft   [k] The posterior LLRs, in the unit of `llr`; or NULL.
 * @param result Or NULL.
 * @param llr    [length] In the order of the codeword.
 *
 * @par Numerics
 * Max-Log shifts each block to its own working scale, so LLRs may come at any scale. Log-MAP
 * needs true LLRs. Channel values and extrinsics are limited so that no metric can overflow.
 */
SOFTBIT_API softbit_status softbit_turbo_decode(softbit_turbo_decoder *decoder, uint8_t *bits,
                                                softbit_llr *soft, softbit_turbo_result *result,
                                                const softbit_llr *llr,
                                                const softbit_turbo_options *options);

/* ---- Decoding step by step. Before a block is begun, these return SOFTBIT_ERR_NO_BLOCK. ---- */

/** Starts afresh. The default extrinsic scale rises over `options->iterations`, then stays. */
SOFTBIT_API softbit_status softbit_turbo_begin(softbit_turbo_decoder *decoder,
                                               const softbit_llr *llr,
                                               const softbit_turbo_options *options);

/** Replaces the channel's LLRs. The extrinsics stay, and so does the block's working scale. */
SOFTBIT_API softbit_status softbit_turbo_update(softbit_turbo_decoder *decoder,
                                                const softbit_llr *llr);

/** One half-iteration: runs constituent decoder 0 or 1 on the other one's extrinsics. */
SOFTBIT_API softbit_status softbit_turbo_step(softbit_turbo_decoder *decoder, unsigned constituent);

/** The outcome of the latest half-iteration, as softbit_turbo_decode() gives it; each or NULL. */
SOFTBIT_API softbit_status softbit_turbo_read(softbit_turbo_decoder *decoder, uint8_t *bits,
                                              softbit_llr *soft, softbit_turbo_result *result);

/**
 * The LLRs of every bit of the codeword, parities and tails too. Each constituent decoder runs
 * once more for them, on the other one's latest extrinsics, and later steps are not affected.
 *
 * @param posterior [length] Or NULL.
 * @param extrinsic [length] The posterior less the LLR that the channel gave there, not scaled:
 *                  what a demapper or an equaliser takes as its prior. Or NULL.
 */
SOFTBIT_API softbit_status softbit_turbo_read_codeword(softbit_turbo_decoder *decoder,
                                                       softbit_llr *posterior,
                                                       softbit_llr *extrinsic);

/**
 * What a constituent decoder last passed on: its scaled extrinsic LLRs, without the channel's
 * systematic values. Writing them puts a decoder or a rule of your own in its place.
 *
 * @param extrinsic [k] In the order of the block and the unit of `llr`, for either constituent.
 */
SOFTBIT_API softbit_status softbit_turbo_read_extrinsic(softbit_turbo_decoder *decoder,
                                                        softbit_llr *extrinsic,
                                                        unsigned constituent);
SOFTBIT_API softbit_status softbit_turbo_write_extrinsic(softbit_turbo_decoder *decoder,
                                                         const softbit_llr *extrinsic,
                                                         unsigned constituent);

SOFTBIT_END_DECLS
#endif
