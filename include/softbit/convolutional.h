/**
 * Convolutional codes of rate 1/n, feed-forward or recursive.
 *
 * A codeword is the n bits of step 0, then those of step 1, and so on. A terminated one has
 * constraint_length - 1 further steps, which empty the register.
 */
#ifndef SOFTBIT_CONVOLUTIONAL_H
#define SOFTBIT_CONVOLUTIONAL_H

#include <softbit/trellis.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH 9
#define SOFTBIT_CONV_MAX_K (SOFTBIT_TRELLIS_MAX_STEPS - 8)
/** The branches of a code's trellis. */
#define SOFTBIT_CONV_BRANCHES(constraint_length) (1 << (constraint_length))
/** Marks a generator whose bit is sent inverted: `SOFTBIT_CONV_INVERTED | 0133`. */
#define SOFTBIT_CONV_INVERTED 0x40000000

/**
 * Polynomials are written as the standards do, usually in octal: of their `constraint_length`
 * bits, the top one is the tap on the current value.
 */
typedef struct softbit_conv_code {
    uint32_t size;
    uint32_t constraint_length; /**< 2 to 9, for 2 to 256 states. */
    uint32_t feedback;          /**< 0 for a feed-forward code. */
    /** One per code bit, up to the first 0. One that equals `feedback` is the systematic bit. */
    uint32_t generators[SOFTBIT_TRELLIS_MAX_BITS];
} softbit_conv_code;

/**
 * The code's trellis. A state is the register, with its newest bit lowest; branch 2s + w leaves
 * state s and shifts w in.
 *
 * @param trellis  Output. It points to `branches`.
 * @param branches [SOFTBIT_CONV_BRANCHES(constraint_length)] Output.
 */
SOFTBIT_API softbit_status softbit_conv_trellis(softbit_trellis *trellis, softbit_branch *branches,
                                                const softbit_conv_code *code);

/** The length of the codeword of k bits, for k from 1 to SOFTBIT_CONV_MAX_K. */
SOFTBIT_API softbit_status softbit_conv_code_length(size_t *length, const softbit_conv_code *code,
                                                    size_t k, softbit_ends ends);

/**
 * Encodes one block. The codeword's last byte is padded with zeros.
 *
 * @return SOFTBIT_ERR_NO_TAIL_BITING if the code is recursive and has no tail-biting form of this
 *         length, as when k is a multiple of the feedback's period.
 */
SOFTBIT_API softbit_status softbit_conv_encode(uint8_t *codeword, const uint8_t *bits,
                                               const softbit_conv_code *code, size_t k,
                                               softbit_ends ends);

typedef struct softbit_conv_decoder softbit_conv_decoder;

typedef struct softbit_conv_decoder_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t max_k; /**< The largest block to decode. Default SOFTBIT_CONV_MAX_K. */
    /** As in softbit_siso_config. A heavily punctured code needs more than the default. */
    uint32_t warm_up;
} softbit_conv_decoder_config;

/* A tail-biting block of under 7 steps for each bit of memory, or 6 below rate 1/2, and under 40,
 * has a kernel of its own. That has 3 rows of metrics and 64 LLRs for each step, and 4 rows more.
 */
#define SOFTBIT_CONV_CIRCLE_STEPS_(memory, n) (SOFTBIT_MIN_(((n) > 2 ? 6 : 7) * (memory), 40) - 1)
#define SOFTBIT_CONV_CIRCLE_(row, steps) SOFTBIT_LLRS_((steps) * (3 * (row) + 64) + 4 * (row))
#define SOFTBIT_CONV_DECODER_(memory, n, k, trellis)                                               \
    SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(18, 112) +                                                     \
                    SOFTBIT_CONV_CIRCLE_(SOFTBIT_MAX_(1 << (memory), 64),                          \
                                         SOFTBIT_MIN_(k, SOFTBIT_CONV_CIRCLE_STEPS_(memory, n))) + \
                    SOFTBIT_PADDING_(1) + SOFTBIT_OBJECT_(trellis))
/* From 16 states on, the trellis is in butterflies. */
#define SOFTBIT_CONV_SMALL_(states, n, steps)                                                      \
    SOFTBIT_SISO_ANY_(states, 2 * (states), (n) + 1, 0, steps)
#define SOFTBIT_CONV_TRELLIS_(states, n, steps)                                                    \
    ((states) < 16                                                                                 \
         ? SOFTBIT_CONV_SMALL_(states, n, steps)                                                   \
         : SOFTBIT_SISO_IN_BUTTERFLIES_(states, (n) + 1, steps, SOFTBIT_SISO_WARM_UP_(states)))
#define SOFTBIT_CONV_UP_TO_(states, n, steps)                                                      \
    SOFTBIT_MAX_(SOFTBIT_CONV_SMALL_(SOFTBIT_MIN_(states, 8), n, steps),                           \
                 (states) < 16                                                                     \
                     ? 0                                                                           \
                     : SOFTBIT_SISO_UP_TO_(SOFTBIT_SISO_IN_BUTTERFLIES_, states, 32, (n) + 1,      \
                                           steps, SOFTBIT_SISO_WARM_UP_(states)))

/** At least what `_size` asks for, up to this constraint length and n, with the default warm-up. */
#define SOFTBIT_CONV_DECODER_BYTES(constraint_length, n, max_k)                                    \
    SOFTBIT_CONV_DECODER_(                                                                         \
        (constraint_length)-1, 2, max_k,                                                           \
        SOFTBIT_CONV_UP_TO_(1U << ((constraint_length)-1), n, (max_k) + (constraint_length)-1))
/** The same for just this constraint length and n. */
#define SOFTBIT_CONV_DECODER_TIGHT_BYTES(constraint_length, n, max_k)                              \
    SOFTBIT_CONV_DECODER_(                                                                         \
        (constraint_length)-1, n, max_k,                                                           \
        SOFTBIT_CONV_TRELLIS_(1U << ((constraint_length)-1), n, (max_k) + (constraint_length)-1))

SOFTBIT_API softbit_status softbit_conv_decoder_size(size_t *bytes, const softbit_conv_code *code,
                                                     const softbit_conv_decoder_config *config);
SOFTBIT_API softbit_status softbit_conv_decoder_init(softbit_conv_decoder **decoder, void *memory,
                                                     size_t bytes, const softbit_conv_code *code,
                                                     const softbit_conv_decoder_config *config);
SOFTBIT_API softbit_status softbit_conv_decoder_create(softbit_conv_decoder **decoder,
                                                       const softbit_conv_code *code,
                                                       const softbit_conv_decoder_config *config);
SOFTBIT_API void softbit_conv_decoder_destroy(softbit_conv_decoder *decoder);

typedef struct softbit_conv_options {
    uint32_t size;
    softbit_algorithm algorithm; /**< SOFTBIT_SCALED, the default, is Max-Log here. */
    softbit_ends ends;           /**< Default SOFTBIT_TERMINATED. */
} softbit_conv_options;

/**
 * Decodes a batch of blocks of one length. Short blocks decode much faster in batches.
 *
 * @param bits [blocks][(k + 7) / 8] The decisions: 1 where the posterior LLR is negative.
 * @param soft [blocks][k] The posterior LLRs, in the unit of `llr`; or NULL.
 * @param llr  [blocks][code bits] 0 for a bit that was not sent.
 *
 * @par Numerics
 * Those of softbit_siso_decode(): Max-Log takes LLRs at any scale, Log-MAP needs true ones.
 */
SOFTBIT_API softbit_status softbit_conv_decode(softbit_conv_decoder *decoder, uint8_t *bits,
                                               softbit_llr *soft, const softbit_llr *llr, size_t k,
                                               size_t blocks, const softbit_conv_options *options);

SOFTBIT_END_DECLS
#endif
