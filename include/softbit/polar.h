/**
 * Polar codes with any frozen set. <softbit/nr_control.h> has those of 5G NR.
 *
 * The payload, and then its CRC, fill the positions of u that are not frozen, in rising order. The
 * others are 0. Code bit j is the XOR of u[i] over all i with (i & j) = j: there is no bit
 * reversal, and the code is not systematic.
 */
#ifndef SOFTBIT_POLAR_H
#define SOFTBIT_POLAR_H

#include <softbit/core.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_POLAR_MAX_LENGTH 1024
#define SOFTBIT_POLAR_MAX_LIST 32

typedef struct softbit_polar_code {
    uint32_t size;
    uint32_t length;       /**< N: a power of two, from 8 to 1024. */
    const uint8_t *frozen; /**< [length / 8] Packed bits: 1 for a frozen position. */
    uint32_t crc_bits;     /**< 0 for none; or 6, 11, 16 or 24, for CRC6, CRC11, CRC16 or CRC24C. */
    uint32_t reserved;     /**< 0. */
} softbit_polar_code;

/**
 * A good frozen set: all but the `k` most reliable positions of 3GPP TS 38.212 table 5.3.1.2-1.
 *
 * @param frozen [length / 8] Output.
 * @param k      The payload's bits and the CRC's: 1 to `length`.
 */
SOFTBIT_API softbit_status softbit_polar_frozen_set(uint8_t *frozen, size_t length, size_t k);

/** The positions that are not frozen, less the CRC's. */
SOFTBIT_API softbit_status softbit_polar_payload_bits(size_t *bits, const softbit_polar_code *code);

/** @param codeword [length / 8] Output. */
SOFTBIT_API softbit_status softbit_polar_encode(const softbit_backend *backend, uint8_t *codeword,
                                                const uint8_t *payload,
                                                const softbit_polar_code *code);

/** It takes the code with each call, and keeps its tables for as long as the code is the same. */
typedef struct softbit_polar_decoder softbit_polar_decoder;

typedef struct softbit_polar_decoder_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t max_length; /**< The largest N. Default 1024; NR's downlink needs 512. */
    uint32_t max_list;   /**< The largest list. Default 8. */
    /** If not 0, the blocks of a batch are decoded one by one: slower, but in less memory. */
    uint32_t one_at_a_time;
} softbit_polar_decoder_config;

/* The object holds a code's 1024 positions, and up to 8192 bits of its scrambler. Each position has
 * a column of the CRC, and 4 steps for a batch or half a step otherwise, all of 4 bytes. Each
 * block has its LLRs, and so has the scratch. */
#define SOFTBIT_POLAR_PLAN_(n, batches)                                                            \
    (SOFTBIT_STRUCT_(40, 2 * 1024 + 8192 / 8 + 640) +                                              \
     4 * ((n) + ((batches) ? 4 * (n) : (n) / 2)) +                                                 \
     SOFTBIT_LLRS_((n) + 32) * (1 + ((batches) ? SOFTBIT_MAX_LANES : 1)) + SOFTBIT_PADDING_(2))
/* A list has a row of `width` paths for each position, and 3 for every 8 that fill a vector. */
#define SOFTBIT_POLAR_LIST_(n, width)                                                              \
    SOFTBIT_LLRS_((n) * (width) + (3 * (n) / 8 + 1) * SOFTBIT_ROUND_UP_(width, SOFTBIT_MAX_LANES))
/* A batch has lists of 32, or one path in each lane, with 3 vectors for each position. */
#define SOFTBIT_POLAR_DECODER_(n, max_list, batches)                                               \
    (SOFTBIT_POLAR_PLAN_(n, batches) +                                                             \
     ((batches) ? SOFTBIT_MAX_(SOFTBIT_POLAR_LIST_(n, 32),                                         \
                               SOFTBIT_VECTORS_(3 * (n)) + SOFTBIT_LLRS_(32 * ((n) / 8 + 1)))      \
                : SOFTBIT_POLAR_LIST_(n, (max_list) <= 8    ? 8                                    \
                                         : (max_list) <= 16 ? 16                                   \
                                                            : 32)))

/** At least what `_size` asks for. */
#define SOFTBIT_POLAR_DECODER_BYTES(max_length, max_list, one_at_a_time)                           \
    SOFTBIT_OBJECT_(                                                                               \
        SOFTBIT_POLAR_DECODER_(SOFTBIT_MAX_(max_length, 32), max_list, !(one_at_a_time)))

SOFTBIT_API softbit_status softbit_polar_decoder_size(size_t *bytes,
                                                      const softbit_polar_decoder_config *config);
SOFTBIT_API softbit_status softbit_polar_decoder_init(softbit_polar_decoder **decoder, void *memory,
                                                      size_t bytes,
                                                      const softbit_polar_decoder_config *config);
SOFTBIT_API softbit_status softbit_polar_decoder_create(softbit_polar_decoder **decoder,
                                                        const softbit_polar_decoder_config *config);
SOFTBIT_API void softbit_polar_decoder_destroy(softbit_polar_decoder *decoder);

typedef struct softbit_polar_options {
    uint32_t size;
    /** The paths kept, 1 to 32. 1 is successive cancellation. Default 8, or `max_list` if less. */
    uint32_t list;
    /** If not 0, each block is encoded again, to give its `detection`. */
    uint32_t measure_detection;
} softbit_polar_options;

typedef struct softbit_polar_result {
    /** The CRC holds, if there is one, and the payload is not merely what silence decodes to. */
    bool passed;
    /**
     * How far the decoded word stands above noise: (sum of s LLR)^2 / (sum of LLR^2), where s is +1
     * for its zeros and -1 for its ones. It is 0 if the first sum is negative, or if it was not
     * measured, and at most the number of LLRs.
     */
    float detection;
} softbit_polar_result;

/** Independent, symmetric noise of any level reaches this `detection` in at most 1 block of 2^b. */
#define SOFTBIT_POLAR_NOISE_LIMIT(payload_bits, b) (1.39 * ((payload_bits) + (b)))

/**
 * Decodes a batch of blocks of one code. Each gives the bits that it would give alone.
 *
 * @param payloads [blocks][(payload bits + 7) / 8] The best path whose CRC holds; if there is none,
 *                 the best path.
 * @param results  [blocks], or NULL.
 * @param llr      [blocks][length] 0 for a bit that was not sent.
 * @return SOFTBIT_ERR_TOO_LARGE for a code or a list beyond the decoder's configuration.
 *
 * @par Numerics
 * Min-sum in 16 bits, at a gain that is chosen for each block, so LLRs may have any scale.
 */
SOFTBIT_API softbit_status softbit_polar_decode(softbit_polar_decoder *decoder, uint8_t *payloads,
                                                softbit_polar_result *results,
                                                const softbit_llr *llr, size_t blocks,
                                                const softbit_polar_code *code,
                                                const softbit_polar_options *options);

SOFTBIT_END_DECLS
#endif
