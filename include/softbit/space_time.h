/**
 * Space-time turbo codes, and their doubly iterative receiver. See docs/space-time.md.
 *
 * A frame is one turbo codeword, mapped to symbols of unit mean energy. They are sent in order, a
 * vector at a time, one on each of `streams` antennas. The receiver gets y = H x + n, and knows the
 * H of each fading block: an equal run of vectors. Formats are those of <softbit/mmse.h>.
 */
#ifndef SOFTBIT_SPACE_TIME_H
#define SOFTBIT_SPACE_TIME_H

#include <softbit/mmse.h>
#include <softbit/qam.h>
#include <softbit/turbo.h>

SOFTBIT_BEGIN_DECLS

/** The bits in a published codeword: 130 vectors of 16 QPSK symbols. */
#define SOFTBIT_SPACE_TIME_LENGTH 4160
#define SOFTBIT_SPACE_TIME_MAX_CANCELLATIONS 1000

/**
 * Describes the published code, at any length: two 4-state encoders, (7, 5) in octal, with
 * alternating parities and a random channel interleaver. Only the first encoder is terminated, so
 * `code->k` is length / 2 - 2. Any other turbo code will do in its place.
 *
 * @param tables [3 length / 2] Output: the two interleavers, to which `code` points.
 * @param spread That of an S-random turbo interleaver, or 0 for a plain random one.
 * @return SOFTBIT_ERR_BLOCK_SIZE for a length that is odd or below 6; SOFTBIT_ERR_SPREAD.
 */
SOFTBIT_API softbit_status softbit_space_time_code(softbit_turbo_code *code, uint32_t *tables,
                                                   size_t length, size_t spread, uint64_t seed);

/** The same for both ends of a link. */
typedef struct softbit_space_time_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t antennas;      /**< Receive antennas, 1 to 16. Default `streams`. */
    uint32_t streams;       /**< Transmit antennas, 1 to 16. Default 16. */
    uint32_t fading_blocks; /**< Channels that a frame sees. Default 1. */
    /** Any but SOFTBIT_TABLE. Default SOFTBIT_QPSK. */
    softbit_modulation modulation;
    uint32_t metric_bits; /**< The decoder's: 16 or 8, as softbit_turbo_decoder_config has it. */
} softbit_space_time_config;

/**
 * The number of vectors in a frame.
 *
 * @return Here and wherever a configuration is given: SOFTBIT_ERR_DIMENSIONS or _MODULATION for
 *         the field at fault; SOFTBIT_ERR_FRAME_SIZE if the codeword does not fill whole vectors;
 *         SOFTBIT_ERR_FADING_BLOCKS if they do not fill whole blocks; or the status of the code.
 */
SOFTBIT_API softbit_status softbit_space_time_vectors(size_t *vectors,
                                                      const softbit_turbo_code *code,
                                                      const softbit_space_time_config *config);

/* ---- Transmitting ---- */

typedef struct softbit_space_time_transmitter softbit_space_time_transmitter;

/** At least what `_size` asks for: the object, a packed codeword, and the code's
 *  SOFTBIT_TURBO_ENCODER_BYTES(). */
#define SOFTBIT_SPACE_TIME_TRANSMITTER_BYTES(encoder_bytes, length)                                \
    SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(12, 64) + SOFTBIT_BUFFER_((length) / 8 + 1) +                  \
                    SOFTBIT_BUFFER_(encoder_bytes))

SOFTBIT_API softbit_status softbit_space_time_transmitter_size(
    size_t *bytes, const softbit_turbo_code *code, const softbit_space_time_config *config);
SOFTBIT_API softbit_status softbit_space_time_transmitter_init(
    softbit_space_time_transmitter **transmitter, void *memory, size_t bytes,
    const softbit_turbo_code *code, const softbit_space_time_config *config);
SOFTBIT_API softbit_status softbit_space_time_transmitter_create(
    softbit_space_time_transmitter **transmitter, const softbit_turbo_code *code,
    const softbit_space_time_config *config);
SOFTBIT_API void
softbit_space_time_transmitter_destroy(softbit_space_time_transmitter *transmitter);

/**
 * From one frame's bits to its vectors.
 *
 * @param samples [vectors][streams] Output.
 * @param bits    [(k + 7) / 8] Spare bits of the last byte are ignored.
 */
SOFTBIT_API softbit_status softbit_space_time_transmit_ci16(
    softbit_space_time_transmitter *transmitter, softbit_ci16 *samples, const uint8_t *bits);
SOFTBIT_API softbit_status softbit_space_time_transmit_cf32(
    softbit_space_time_transmitter *transmitter, softbit_cf32 *samples, const uint8_t *bits);

/* ---- Receiving ---- */

typedef struct softbit_space_time_receiver softbit_space_time_receiver;

/* A symbol has an estimate, a mean and 2 variances, and each stream a variance in each fading
 * block. Each of those arrays, and that of the LLRs, has 2 vectors of padding. */
#define SOFTBIT_SPACE_TIME_ARRAYS_(length, symbols, streams, fading_blocks)                        \
    (2 * (sizeof(softbit_cf32) + sizeof(float)) * (symbols) +                                      \
     sizeof(float) * (streams) * (fading_blocks) + SOFTBIT_LLRS_(length) +                         \
     SOFTBIT_PADDING_(5 * 2 + 6))

/**
 * At least what `_size` asks for. `decoder_bytes` is the code's SOFTBIT_TURBO_DECODER_BYTES() or
 * _TIGHT_BYTES(), and `symbols` counts those of a frame.
 */
#define SOFTBIT_SPACE_TIME_RECEIVER_BYTES(decoder_bytes, length, symbols, antennas, streams,       \
                                          fading_blocks)                                           \
    (SOFTBIT_STRUCT_(20, 64) +                                                                     \
     SOFTBIT_SPACE_TIME_ARRAYS_(length, symbols, streams, fading_blocks) +                         \
     SOFTBIT_BUFFER_(decoder_bytes) +                                                              \
     SOFTBIT_OBJECT_(SOFTBIT_MMSE_BYTES(antennas, streams, fading_blocks)))

SOFTBIT_API softbit_status softbit_space_time_receiver_size(
    size_t *bytes, const softbit_turbo_code *code, const softbit_space_time_config *config);
SOFTBIT_API softbit_status softbit_space_time_receiver_init(
    softbit_space_time_receiver **receiver, void *memory, size_t bytes,
    const softbit_turbo_code *code, const softbit_space_time_config *config);
SOFTBIT_API softbit_status softbit_space_time_receiver_create(
    softbit_space_time_receiver **receiver, const softbit_turbo_code *code,
    const softbit_space_time_config *config);
SOFTBIT_API void softbit_space_time_receiver_destroy(softbit_space_time_receiver *receiver);

/** How a pass after the first cancels interference, and what it tells the demapper is left. */
typedef enum softbit_canceller {
    /** The first pass's filter. Variances follow from it and from those of the soft symbols. */
    SOFTBIT_CANCEL_FIXED_FILTER = 0,
    /** The same filter, with variances measured on its output, as published. It is worse. */
    SOFTBIT_CANCEL_SAMPLE_VARIANCE = 1,
    /** The MMSE filter for the soft symbols' variances, solved again in each pass. It is better. */
    SOFTBIT_CANCEL_NEW_FILTER = 2,
} softbit_canceller;

typedef struct softbit_space_time_options {
    uint32_t size;
    softbit_algorithm algorithm; /**< Default SOFTBIT_SCALED. */
    uint32_t iterations;         /**< Of the turbo decoder, in each pass. Default 10. */
    softbit_stop stop;           /**< Once it holds, no further pass runs. Default never. */
    /** For SOFTBIT_SCALED, the scale of every extrinsic, 1..32767. Default 0.9 with no
     *  cancellation, 0.8 with one, and 0.75 with more. */
    uint32_t scale_q15;
    uint32_t cancellations; /**< Passes after the first. Default 0. */
    softbit_canceller canceller;
} softbit_space_time_options;

typedef struct softbit_space_time_result {
    uint32_t passes;     /**< Those run, the first too. */
    uint32_t iterations; /**< Turbo iterations begun, in all passes. */
    /** The smallest magnitude of a posterior LLR. Near 0, do not trust the frame. */
    softbit_llr weakest_llr;
    bool stopped;         /**< The stop rule holds. */
    uint32_t reserved[3]; /**< Set to 0. */
} softbit_space_time_result;

/**
 * From one received frame to its bits. The outcome does not depend on earlier calls.
 *
 * @param bits     [(k + 7) / 8] The decisions: 1 where the posterior LLR is negative.
 * @param soft     [k] The posterior LLRs; or NULL.
 * @param result   Or NULL.
 * @param samples  [vectors][antennas]
 * @param channels [fading_blocks][antennas][streams] All 0 for a block that was lost.
 * @param noise_variance E|n|^2. 0 and +infinity are legal.
 * @return SOFTBIT_ERR_NOISE_VARIANCE if that is negative or NaN, or SOFTBIT_ERR_NAN for a float
 *         that <softbit/mmse.h> refuses. Nothing is written then.
 *
 * @par Numerics
 * Those of the MMSE filters, the demapper and the turbo decoder. Q12 samples need room for the sum
 * of all streams: scale y and H together, so that y has about unit power. From Q12 input, every
 * instruction set gives the same bits.
 */
SOFTBIT_API softbit_status softbit_space_time_receive_ci16(
    softbit_space_time_receiver *receiver, uint8_t *bits, softbit_llr *soft,
    softbit_space_time_result *result, const softbit_ci16 *samples, const softbit_ci16 *channels,
    float noise_variance, const softbit_space_time_options *options);
SOFTBIT_API softbit_status softbit_space_time_receive_cf32(
    softbit_space_time_receiver *receiver, uint8_t *bits, softbit_llr *soft,
    softbit_space_time_result *result, const softbit_cf32 *samples, const softbit_cf32 *channels,
    float noise_variance, const softbit_space_time_options *options);

SOFTBIT_END_DECLS
#endif
