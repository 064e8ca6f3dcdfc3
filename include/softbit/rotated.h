/**
 * Rotated constellations in block fading, after Güvensen and Yılmaz. See
 * docs/rotated-constellations.md.
 *
 * An outer convolutional code deals its bits to B streams, each with an interleaver and an
 * accumulator. One symbol of each stream makes a vector x, which is sent as V x, one entry in each
 * fading block. The receiver gets y = diag(d) V x + n, and knows the gains d of each frame.
 *
 * Samples and gains are softbit_ci16 in Q12, or softbit_cf32. Symbols have unit mean energy.
 */
#ifndef SOFTBIT_ROTATED_H
#define SOFTBIT_ROTATED_H

#include <softbit/mmse.h>
#include <softbit/qam.h>
#include <softbit/trellis.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_ROTATED_MIN_K 8
#define SOFTBIT_ROTATED_MAX_K 65536
#define SOFTBIT_ROTATED_MAX_BLOCKS 16
#define SOFTBIT_ROTATED_MAX_CONSTRAINT_LENGTH 5
/** The most bits in a vector, for SOFTBIT_EQUALISER_EXACT. */
#define SOFTBIT_ROTATED_MAX_EXACT_BITS 12

/** The unitary matrix V, with V_bj = e^(2 pi i j (f - b) / B) / sqrt(B) unless it is none. */
typedef enum softbit_rotation {
    SOFTBIT_ROTATION_DFT = 0, /**< f = 0. Different vectors can meet in one entry. */
    SOFTBIT_ROTATION_NONE = 1,
    /** f = 1/4 if B is a power of two, else 1/B. Any one entry tells all vectors apart. */
    SOFTBIT_ROTATION_FULL_DIVERSITY = 2,
} softbit_rotation;

/** A frame has 2 (k + constraint_length - 1) code bits, which must fill whole vectors, and at
 *  least four symbols. */
typedef struct softbit_rotated_code {
    uint32_t size;
    uint32_t k;      /**< Information bits in a frame. No default. */
    uint32_t blocks; /**< B. No default. */
    /** SOFTBIT_BPSK_REAL, SOFTBIT_QPSK (the default), SOFTBIT_QAM16 or SOFTBIT_QAM64. */
    softbit_modulation modulation;
    softbit_rotation rotation;
    /** Of the outer code: 2 to 5, for (3, 2), (5, 7), (15, 17) and (23, 35) in octal. Default 3. */
    uint32_t constraint_length;
    /** [blocks][code bits / blocks] A permutation for each stream. NULL: stream b has that of
     *  softbit_interleaver_random() with the seed b + 1. Objects keep no pointer to it. */
    const uint32_t *interleavers;
} softbit_rotated_code;

/**
 * The number of vectors in a frame.
 *
 * @return Here and wherever a code is given: SOFTBIT_ERR_BLOCK_SIZE, _FADING_BLOCKS, _MODULATION,
 *         _ROTATION or _CONSTRAINT_LENGTH for the field at fault, and SOFTBIT_ERR_FRAME_SIZE if the
 *         bits do not fill whole vectors. `_init` checks the interleavers: _PERMUTATION.
 */
SOFTBIT_API softbit_status softbit_rotated_vectors(size_t *vectors,
                                                   const softbit_rotated_code *code);

/* ---- Transmitting ---- */

typedef struct softbit_rotated_transmitter softbit_rotated_transmitter;

typedef struct softbit_rotated_transmitter_config {
    uint32_t size;
    softbit_isa isa;
} softbit_rotated_transmitter_config;

/* The code has rate 1/2, and a tail of up to 4 steps. */
#define SOFTBIT_ROTATED_LENGTH_(k) (2 * ((size_t)(k) + 4))
#define SOFTBIT_ROTATED_SYMBOL_BITS_(modulation)                                                   \
    ((size_t)((modulation) == SOFTBIT_BPSK_REAL ? 1 : (modulation)))
/* Each code bit has its source, and those of one block a spare. Each symbol has a label and a
 * sample. The rotation is held times each point. */
#define SOFTBIT_ROTATED_TRANSMITTER_(length, blocks, symbols, points)                              \
    SOFTBIT_OBJECT_(                                                                               \
        SOFTBIT_STRUCT_(20, 32) + sizeof(uint32_t) * ((length) + (length) / (blocks)) +            \
        (length) / 8 + (1 + sizeof(softbit_cf32)) * (symbols) +                                    \
        sizeof(softbit_cf32) * (blocks) * (blocks) * (points) + SOFTBIT_PADDING_(2 * 2 + 6))

/** At least what softbit_rotated_transmitter_size() asks for; and for this modulation. */
#define SOFTBIT_ROTATED_TRANSMITTER_BYTES(k, blocks)                                               \
    SOFTBIT_ROTATED_TRANSMITTER_(SOFTBIT_ROTATED_LENGTH_(k), 1, SOFTBIT_ROTATED_LENGTH_(k),        \
                                 64 * (blocks) * (blocks))
#define SOFTBIT_ROTATED_TRANSMITTER_TIGHT_BYTES(k, blocks, modulation)                             \
    SOFTBIT_ROTATED_TRANSMITTER_(SOFTBIT_ROTATED_LENGTH_(k), blocks,                               \
                                 SOFTBIT_ROTATED_LENGTH_(k) /                                      \
                                     SOFTBIT_ROTATED_SYMBOL_BITS_(modulation),                     \
                                 (size_t)1 << SOFTBIT_ROTATED_SYMBOL_BITS_(modulation))

SOFTBIT_API softbit_status
softbit_rotated_transmitter_size(size_t *bytes, const softbit_rotated_code *code,
                                 const softbit_rotated_transmitter_config *config);
SOFTBIT_API softbit_status softbit_rotated_transmitter_init(
    softbit_rotated_transmitter **transmitter, void *memory, size_t bytes,
    const softbit_rotated_code *code, const softbit_rotated_transmitter_config *config);
SOFTBIT_API softbit_status softbit_rotated_transmitter_create(
    softbit_rotated_transmitter **transmitter, const softbit_rotated_code *code,
    const softbit_rotated_transmitter_config *config);
SOFTBIT_API void softbit_rotated_transmitter_destroy(softbit_rotated_transmitter *transmitter);

/**
 * From one frame's bits to its rotated vectors.
 *
 * @param samples [vectors][blocks] Output.
 * @param bits    [(k + 7) / 8] Spare bits of the last byte are ignored.
 *
 * @par Numerics
 * Floats are within 1e-5, and Q12 values within one step. Neither depends on the instruction set.
 */
SOFTBIT_API softbit_status softbit_rotated_transmit_ci16(softbit_rotated_transmitter *transmitter,
                                                         softbit_ci16 *samples,
                                                         const uint8_t *bits);
SOFTBIT_API softbit_status softbit_rotated_transmit_cf32(softbit_rotated_transmitter *transmitter,
                                                         softbit_cf32 *samples,
                                                         const uint8_t *bits);

/* ---- Receiving ---- */

typedef enum softbit_equaliser {
    /** MMSE with soft decision feedback. Its first pass alone is the linear MMSE receiver. */
    SOFTBIT_EQUALISER_DFE = 0,
    /** The same on real and imaginary parts. For SOFTBIT_BPSK_REAL, in up to 8 blocks. */
    SOFTBIT_EQUALISER_WIDELY_LINEAR = 1,
    /** No filter: a demapper that weighs every vector, given the decoder's LLRs. */
    SOFTBIT_EQUALISER_EXACT = 2,
} softbit_equaliser;

typedef struct softbit_rotated_receiver softbit_rotated_receiver;

typedef struct softbit_rotated_receiver_config {
    uint32_t size;
    softbit_isa isa;
    softbit_equaliser equaliser;
    /**
     * 16, the default, or 8. With 8, twice as many frames run side by side, in twice the memory
     * that the macros give. The decoder then works in quarters of a nat, limits what the equaliser
     * tells it to 16 nats and its posteriors to 32, has no SOFTBIT_LOGMAP, and is slow on a lone
     * frame.
     */
    uint32_t metric_bits;
} softbit_rotated_receiver_config;

/* Each lane has a frame. A step has a vector for each state and for its posterior. Its 2 code bits
 * each have 4 vectors of messages, and their places in both directions, in a batch and in a lone
 * frame. */
#define SOFTBIT_ROTATED_DECODER_(k, blocks, states)                                                \
    (SOFTBIT_STRUCT_(72, 128) + sizeof(softbit_cf32) * (blocks) * (blocks) +                       \
     SOFTBIT_VECTORS_(((size_t)(k) + 4) * ((states) + 1) + (blocks)) +                             \
     SOFTBIT_ROTATED_LENGTH_(k) * (SOFTBIT_VECTORS_(4) + 4 * sizeof(uint32_t)) +                   \
     sizeof(uint32_t) * SOFTBIT_MAX_LANES * ((blocks) + 2) + SOFTBIT_PADDING_(10))
/* Each frame has its filter, and its channel as floats and in Q12. Each code bit has an LLR, and
 * each symbol a mean, an estimate and a variance; with twice the antennas, also its two parts. */
#define SOFTBIT_ROTATED_FILTER_(k, blocks, antennas, symbols)                                      \
    (SOFTBIT_MMSE_BYTES(antennas, blocks, SOFTBIT_MAX_LANES) +                                     \
     2 * sizeof(softbit_cf32) * (antennas) * (blocks) + SOFTBIT_PADDING_(4 * 2 + 6) +              \
     SOFTBIT_MAX_LANES *                                                                           \
         ((sizeof(softbit_cf32) + sizeof(softbit_ci16)) * (antennas) * (blocks) +                  \
          sizeof(float) * (blocks) + SOFTBIT_LLRS_(SOFTBIT_ROTATED_LENGTH_(k)) +                   \
          (sizeof(softbit_cf32) * ((antennas) > (blocks) ? 4 : 2) + sizeof(float)) * (symbols)))
/* The exact equaliser has the points, 4 vectors for each symbol and 2 for each block. A label has 3
 * vectors, and its energy in each block. */
#define SOFTBIT_ROTATED_LABELS_(blocks, bits)                                                      \
    ((SOFTBIT_VECTORS_(3) + sizeof(float) * (blocks)) << (bits))
#define SOFTBIT_ROTATED_EXACT_(blocks, symbols, symbol_bits)                                       \
    ((sizeof(softbit_cf32) << (symbol_bits)) +                                                     \
     SOFTBIT_VECTORS_(4 * (symbols) + 2 * (size_t)(blocks)) + SOFTBIT_PADDING_(2) +                \
     SOFTBIT_ROTATED_LABELS_(                                                                      \
         blocks, SOFTBIT_MIN_((blocks) * (symbol_bits), SOFTBIT_ROTATED_MAX_EXACT_BITS)))
#define SOFTBIT_ROTATED_EQUALISER_(k, blocks, symbol_bits, equaliser)                              \
    ((equaliser) == SOFTBIT_EQUALISER_EXACT                                                        \
         ? SOFTBIT_ROTATED_EXACT_(blocks, SOFTBIT_ROTATED_LENGTH_(k) / (symbol_bits), symbol_bits) \
         : SOFTBIT_ROTATED_FILTER_(k, blocks,                                                      \
                                   (blocks) << ((equaliser) == SOFTBIT_EQUALISER_WIDELY_LINEAR),   \
                                   SOFTBIT_ROTATED_LENGTH_(k) / (symbol_bits)))

/**
 * At least what softbit_rotated_receiver_size() asks for. `exact_bits` is the bits in a vector for
 * SOFTBIT_EQUALISER_EXACT, and otherwise 0.
 */
#define SOFTBIT_ROTATED_RECEIVER_BYTES(k, blocks, exact_bits)                                      \
    SOFTBIT_OBJECT_(SOFTBIT_ROTATED_DECODER_(k, blocks, 16) +                                      \
                    SOFTBIT_ROTATED_LABELS_(blocks, exact_bits) +                                  \
                    SOFTBIT_ROTATED_FILTER_(k, blocks, 2 * (blocks), SOFTBIT_ROTATED_LENGTH_(k)))
/** The same for this modulation, constraint length and equaliser. */
#define SOFTBIT_ROTATED_RECEIVER_TIGHT_BYTES(k, blocks, modulation, constraint_length, equaliser)  \
    SOFTBIT_OBJECT_(SOFTBIT_ROTATED_DECODER_(k, blocks, (size_t)1 << ((constraint_length)-1)) +    \
                    SOFTBIT_ROTATED_EQUALISER_(                                                    \
                        k, blocks, SOFTBIT_ROTATED_SYMBOL_BITS_(modulation), equaliser))

/** @return SOFTBIT_ERR_MODULATION, _DIMENSIONS or _TOO_LARGE past what the equaliser takes. */
SOFTBIT_API softbit_status softbit_rotated_receiver_size(
    size_t *bytes, const softbit_rotated_code *code, const softbit_rotated_receiver_config *config);
SOFTBIT_API softbit_status softbit_rotated_receiver_init(
    softbit_rotated_receiver **receiver, void *memory, size_t bytes,
    const softbit_rotated_code *code, const softbit_rotated_receiver_config *config);
SOFTBIT_API softbit_status softbit_rotated_receiver_create(
    softbit_rotated_receiver **receiver, const softbit_rotated_code *code,
    const softbit_rotated_receiver_config *config);
SOFTBIT_API void softbit_rotated_receiver_destroy(softbit_rotated_receiver *receiver);

typedef struct softbit_rotated_options {
    uint32_t size;
    softbit_algorithm algorithm; /**< Default SOFTBIT_SCALED. */
    uint32_t passes;             /**< Of the equaliser: up to 1000. Default 3. */
    /** In each pass, between the accumulators and the outer code: up to 1000. Default 10. */
    uint32_t iterations;
    /** Which LLRs make the soft symbols. Default SOFTBIT_EXTRINSIC, all that _EXACT takes. */
    softbit_soft_output feedback;
    /** 1: each pass iterates on from the last one's extrinsics. Default: it starts afresh. */
    uint32_t carry_over;
} softbit_rotated_options;

/**
 * From received frames to their bits. Up to 32 frames run side by side, which is fastest. A lone
 * frame is cut into windows instead, and has the same output. No frame affects another, and the
 * outcome does not depend on earlier calls.
 *
 * @param bits    [frames][(k + 7) / 8] The decisions: 1 where the posterior LLR is negative.
 * @param soft    [frames][k] The posterior LLRs; or NULL.
 * @param samples [frames][vectors][blocks]
 * @param gains   [frames][blocks] 0 for a block that was lost.
 * @param noise_variance E|n|^2. 0 and +infinity are legal.
 * @return SOFTBIT_ERR_NOISE_VARIANCE if that is negative or NaN. SOFTBIT_ERR_NAN if a float is NaN
 *         or beyond +-2^30. Nothing is written then.
 *
 * @par Numerics
 * The filters are those of <softbit/mmse.h>. The decoder works in sixteenths of a nat, and limits
 * what the equaliser and the outer code tell it to 32 nats, so that no metric can overflow. The
 * exact demapper works in floats; its Log-MAP is within 0.15 nats, and it takes the noise variance
 * as at least 2^-20 of the sum of |d|^2. From Q12 input, every instruction set gives the same bits.
 */
SOFTBIT_API softbit_status softbit_rotated_receive_ci16(softbit_rotated_receiver *receiver,
                                                        uint8_t *bits, softbit_llr *soft,
                                                        const softbit_ci16 *samples,
                                                        const softbit_ci16 *gains, size_t frames,
                                                        float noise_variance,
                                                        const softbit_rotated_options *options);
SOFTBIT_API softbit_status softbit_rotated_receive_cf32(softbit_rotated_receiver *receiver,
                                                        uint8_t *bits, softbit_llr *soft,
                                                        const softbit_cf32 *samples,
                                                        const softbit_cf32 *gains, size_t frames,
                                                        float noise_variance,
                                                        const softbit_rotated_options *options);

SOFTBIT_END_DECLS
#endif
