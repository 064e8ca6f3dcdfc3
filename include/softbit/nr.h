/**
 * The shared channels of 5G NR, DL-SCH and UL-SCH (3GPP TS 38.212 6.2 and 7.2, TS 38.211 6.3.1 and
 * 7.3.1), in both directions: first the whole chain in one call, then each step on its own. The two
 * channels have the same chain. See docs/nr.md.
 */
#ifndef SOFTBIT_NR_H
#define SOFTBIT_NR_H

#include <softbit/ldpc.h>
#include <softbit/qam.h>

SOFTBIT_BEGIN_DECLS

/** That of 275 resource blocks, 4 layers and 1024-QAM. */
#define SOFTBIT_NR_MAX_TBS 1573768
#define SOFTBIT_NR_MAX_CODE_BLOCKS 192
#define SOFTBIT_NR_MAX_SYMBOLS 16777216
/** Of one codeword. Five to eight layers carry two, which are independent. */
#define SOFTBIT_NR_MAX_LAYERS 4

/** One transmission of a transport block. It carries G bits: those of its symbols. */
typedef struct softbit_nr_transmission {
    uint32_t size;
    /** SOFTBIT_PI2_BPSK, or SOFTBIT_QPSK to SOFTBIT_QAM1024. No default. */
    softbit_modulation modulation;
    uint32_t tbs;     /**< Payload bits: see softbit_nr_tbs_at_least(). No default. */
    uint32_t symbols; /**< On all layers together, and so a multiple of them. No default. */
    /** The target rate R that was signalled for the block's first transmission, above 0 and below
     *  1. It only chooses the base graph. No default. */
    float code_rate;
    uint32_t rv;               /**< The redundancy version, 0 to 3. */
    uint32_t c_init;           /**< The scrambler's seed, below 2^31. */
    uint32_t layers;           /**< N_L. Default 1. */
    uint32_t soft_buffer_bits; /**< N_ref, the limit on each N_cb, from 8 up. Default: none. */
} softbit_nr_transmission;

/** What every function that takes a transmission checks first. Each field has its own status. */
SOFTBIT_API softbit_status
softbit_nr_transmission_check(const softbit_nr_transmission *transmission);

/* ---- Transport block sizes ---- */

/**
 * The nearest size that can be sent at this target rate, or 0 if there is none. Such a size is a
 * multiple of 8 that, with its CRC, divides among its code blocks. Every size of TS 38.214 is one.
 */
SOFTBIT_API size_t softbit_nr_tbs_at_least(size_t n, float code_rate);
SOFTBIT_API size_t softbit_nr_tbs_at_most(size_t n, float code_rate);

/** The tables of TS 38.214. */
typedef enum softbit_nr_mcs_table {
    SOFTBIT_NR_MCS_QAM64 = 0,           /**< 5.1.3.1-1. */
    SOFTBIT_NR_MCS_QAM256 = 1,          /**< 5.1.3.1-2. */
    SOFTBIT_NR_MCS_QAM64_LOW_SE = 2,    /**< 5.1.3.1-3. */
    SOFTBIT_NR_MCS_QAM1024 = 3,         /**< 5.1.3.1-4. */
    SOFTBIT_NR_MCS_PRECODED = 4,        /**< 6.1.4.1-1, for PUSCH with transform precoding. */
    SOFTBIT_NR_MCS_PRECODED_LOW_SE = 5, /**< 6.1.4.1-2, likewise. */
} softbit_nr_mcs_table;

/** What a scheduler grants one codeword in one slot. */
typedef struct softbit_nr_allocation {
    uint32_t size;
    uint32_t resource_blocks; /**< 1 to 275. No default. */
    uint32_t ofdm_symbols;    /**< 1 to 14. No default. */
    /** Per resource block, the elements of the DM-RS, with its CDM groups that carry no data. */
    uint32_t dmrs_elements;
    uint32_t overhead_elements; /**< xOverhead: 0, 6, 12 or 18. */
    uint32_t layers;            /**< Default 1. */
    softbit_nr_mcs_table mcs_table;
    uint32_t mcs;
    uint32_t pi2_bpsk;   /**< Not 0: tp-pi2BPSK is configured, for the two precoded tables. */
    uint32_t tb_scaling; /**< The DCI's field, 0 to 2: the size is scaled by 1, 1/2 or 1/4. */
} softbit_nr_allocation;

/**
 * The transport block size of TS 38.214 5.1.3.2 and 6.1.4.2.
 *
 * @param transmission Its `modulation`, `code_rate`, `tbs`, `layers` and `symbols` are set, and the
 *                     rest stays. The symbols are all the elements but the DM-RS: take from them
 *                     any that other signals occupy.
 * @return SOFTBIT_ERR_MCS for an index that is reserved for retransmissions, which keep their size.
 */
SOFTBIT_API softbit_status softbit_nr_transmission_get(softbit_nr_transmission *transmission,
                                                       const softbit_nr_allocation *allocation);

/* ---- The whole chain ---- */

/** Holds nothing from one call to the next. */
typedef struct softbit_nr_encoder softbit_nr_encoder;
/** Holds nothing from one call to the next, so one serves any number of HARQ processes. */
typedef struct softbit_nr_decoder softbit_nr_decoder;
/** What one HARQ process has received of its block. */
typedef struct softbit_nr_harq softbit_nr_harq;

/** For all three objects. */
typedef struct softbit_nr_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t max_tbs; /**< The largest payload. Default SOFTBIT_NR_MAX_TBS. */
    /** A HARQ buffer's: 16, the default; or 8, which halves it. Each sum is then kept to 4
     *  significant bits between transmissions, whatever its size. */
    uint32_t harq_bits;
} softbit_nr_config;

/* The smallest lifting size from n on: they go up in these steps, as far as 384. */
#define SOFTBIT_NR_LIFTING_STEP_(n)                                                                \
    ((size_t)((n) <= 16    ? 1                                                                     \
              : (n) <= 32  ? 2                                                                     \
              : (n) <= 64  ? 4                                                                     \
              : (n) <= 128 ? 8                                                                     \
              : (n) <= 256 ? 16                                                                    \
                           : 32))
#define SOFTBIT_NR_LIFTING_(n) ((n) > 384 ? 384 : (((n)-1) | (SOFTBIT_NR_LIFTING_STEP_(n) - 1)) + 1)
/* With a CRC of 16 bits. Base graph 1 has 22 columns of message. Graph 2 uses 6 up to 192 bits, 8
 * up to 560, and then 9 or 10, so a shorter payload may have needed Z = 32, or 72. */
#define SOFTBIT_NR_LIFTING_1_(tbs)                                                                 \
    ((tbs) <= 8 ? 2 : SOFTBIT_NR_LIFTING_(SOFTBIT_DIVIDE_UP_((tbs) + 24, 22)))
#define SOFTBIT_NR_WIDTH_2_(bits)                                                                  \
    ((bits) <= 192   ? SOFTBIT_DIVIDE_UP_(bits, 6)                                                 \
     : (bits) <= 256 ? 32                                                                          \
     : (bits) <= 560 ? SOFTBIT_DIVIDE_UP_(bits, 8)                                                 \
     : (bits) <= 720 ? 72                                                                          \
                     : SOFTBIT_DIVIDE_UP_(bits, 10))

/** No code block of a payload up to this size has a larger Z. */
#define SOFTBIT_NR_LIFTING_BOUND(max_tbs)                                                          \
    SOFTBIT_NR_LIFTING_(SOFTBIT_NR_WIDTH_2_((size_t)(max_tbs) + 16))

/* Each graph's code blocks. A codeword has 66 Z bits or 50 Z, and each object has room for both. */
#define SOFTBIT_NR_BLOCKS_1_(tbs) ((tbs) <= 8424 ? 1 : SOFTBIT_DIVIDE_UP_((tbs) + 24, 8424))
#define SOFTBIT_NR_BLOCKS_2_(tbs)                                                                  \
    ((tbs) <= 3824                                                                                 \
         ? 1                                                                                       \
         : SOFTBIT_MIN_(SOFTBIT_DIVIDE_UP_((tbs) + 24, 3816), SOFTBIT_NR_MAX_CODE_BLOCKS))
#define SOFTBIT_NR_CODE_BITS_(tbs, blocks_1, blocks_2)                                             \
    SOFTBIT_MAX_(66 * SOFTBIT_NR_LIFTING_1_(tbs) * (blocks_1),                                     \
                 50 * SOFTBIT_NR_LIFTING_BOUND(tbs) * (blocks_2))
#define SOFTBIT_NR_PACKED_(tbs)                                                                    \
    SOFTBIT_BUFFER_((size_t)(tbs) / 8 + 3 + 4 * SOFTBIT_NR_BLOCKS_2_(tbs))
#define SOFTBIT_NR_LDPC_(BYTES, tbs)                                                               \
    SOFTBIT_MAX_(BYTES(1, SOFTBIT_NR_LIFTING_1_(tbs)), BYTES(2, SOFTBIT_NR_LIFTING_BOUND(tbs)))
#define SOFTBIT_NR_HARQ_STRUCT_ SOFTBIT_STRUCT_(4, 48 + SOFTBIT_NR_MAX_CODE_BLOCKS)
#define SOFTBIT_NR_HARQ_(tbs, bytes_per_sum)                                                       \
    SOFTBIT_OBJECT_(SOFTBIT_NR_HARQ_STRUCT_ + SOFTBIT_NR_PACKED_(tbs) +                            \
                    SOFTBIT_BUFFER_((bytes_per_sum)*SOFTBIT_NR_CODE_BITS_(                         \
                        tbs, SOFTBIT_NR_BLOCKS_1_(tbs), SOFTBIT_NR_BLOCKS_2_(tbs))))

/** At least what `_size` asks for. An encoder has a band of 2048 symbols, and 2 stages of 512. */
#define SOFTBIT_NR_ENCODER_BYTES(max_tbs)                                                          \
    (SOFTBIT_STRUCT_(6, (2048 + 2 * 512) * SOFTBIT_MAX_BITS_PER_SYMBOL / 8) +                      \
     SOFTBIT_NR_PACKED_(max_tbs) + SOFTBIT_BUFFER_(SOFTBIT_NR_CODE_BITS_(max_tbs, 1, 1) / 8 + 1) + \
     SOFTBIT_NR_LDPC_(SOFTBIT_LDPC_ENCODER_TIGHT_BYTES, max_tbs))
/** A decoder has a demapper with its plan, 2 bands of 3840 LLRs, and one codeword. */
#define SOFTBIT_NR_DECODER_BYTES(max_tbs)                                                          \
    (SOFTBIT_DEMAPPER_ + SOFTBIT_STRUCT_(24, 448) + SOFTBIT_LLRS_(2 * 3840) +                      \
     SOFTBIT_NR_HARQ_STRUCT_ + SOFTBIT_NR_PACKED_(max_tbs) +                                       \
     SOFTBIT_BUFFER_(SOFTBIT_LLRS_(SOFTBIT_NR_CODE_BITS_(max_tbs, 1, 1))) +                        \
     SOFTBIT_NR_LDPC_(SOFTBIT_LDPC_DECODER_TIGHT_BYTES, max_tbs))
/** A HARQ buffer of 8 bits, and of 16. */
#define SOFTBIT_NR_HARQ8_BYTES(max_tbs) SOFTBIT_NR_HARQ_(max_tbs, 1)
#define SOFTBIT_NR_HARQ_BYTES(max_tbs) SOFTBIT_NR_HARQ_(max_tbs, 2)

SOFTBIT_API softbit_status softbit_nr_encoder_size(size_t *bytes, const softbit_nr_config *config);
SOFTBIT_API softbit_status softbit_nr_encoder_init(softbit_nr_encoder **encoder, void *memory,
                                                   size_t bytes, const softbit_nr_config *config);
SOFTBIT_API softbit_status softbit_nr_encoder_create(softbit_nr_encoder **encoder,
                                                     const softbit_nr_config *config);
SOFTBIT_API void softbit_nr_encoder_destroy(softbit_nr_encoder *encoder);

SOFTBIT_API softbit_status softbit_nr_decoder_size(size_t *bytes, const softbit_nr_config *config);
SOFTBIT_API softbit_status softbit_nr_decoder_init(softbit_nr_decoder **decoder, void *memory,
                                                   size_t bytes, const softbit_nr_config *config);
SOFTBIT_API softbit_status softbit_nr_decoder_create(softbit_nr_decoder **decoder,
                                                     const softbit_nr_config *config);
SOFTBIT_API void softbit_nr_decoder_destroy(softbit_nr_decoder *decoder);

SOFTBIT_API softbit_status softbit_nr_harq_size(size_t *bytes, const softbit_nr_config *config);
SOFTBIT_API softbit_status softbit_nr_harq_init(softbit_nr_harq **harq, void *memory, size_t bytes,
                                                const softbit_nr_config *config);
SOFTBIT_API softbit_status softbit_nr_harq_create(softbit_nr_harq **harq,
                                                  const softbit_nr_config *config);
SOFTBIT_API void softbit_nr_harq_destroy(softbit_nr_harq *harq);

/** Forgets the block, in constant time. Call it before each new one: success does not reset. */
SOFTBIT_API softbit_status softbit_nr_harq_reset(softbit_nr_harq *harq);

/**
 * From a payload to its G scrambled bits, or to its symbols (ci16 is Q12). Here and in the decoder
 * they are in the codeword's order: symbol i is on layer i mod N_L.
 *
 * @param payload [tbs / 8]
 * @return SOFTBIT_ERR_TOO_LARGE above `max_tbs`, here and below.
 */
SOFTBIT_API softbit_status softbit_nr_encode_bits(softbit_nr_encoder *encoder, uint8_t *bits,
                                                  const uint8_t *payload,
                                                  const softbit_nr_transmission *transmission);
SOFTBIT_API softbit_status softbit_nr_encode_ci16(softbit_nr_encoder *encoder,
                                                  softbit_ci16 *symbols, const uint8_t *payload,
                                                  const softbit_nr_transmission *transmission);
SOFTBIT_API softbit_status softbit_nr_encode_cf32(softbit_nr_encoder *encoder,
                                                  softbit_cf32 *symbols, const uint8_t *payload,
                                                  const softbit_nr_transmission *transmission);

typedef struct softbit_nr_result {
    bool crc_ok; /**< Every code block's CRC holds, and so does the transport block's. */
    uint32_t code_blocks;
    uint32_t reserved[4]; /**< Set to 0. */
    /** Per code block; 0 for one that an earlier transmission had already decoded. */
    uint16_t iterations[SOFTBIT_NR_MAX_CODE_BLOCKS];
    bool block_ok[SOFTBIT_NR_MAX_CODE_BLOCKS];
} softbit_nr_result;

/**
 * From equalised symbols (ci16 is Q12), or from their G LLRs, to a checked payload. Float LLRs are
 * in nats, or for min-sum at any scale that the transmissions share; they are not rounded to
 * eighths.
 *
 * @param harq    The transmission is added to it, and the sum is decoded. NULL: decode it alone.
 * @param payload [tbs / 8] The decisions, right only if `crc_ok`. With a `harq`, `payload` and
 *                `result` may both be NULL, to combine without decoding.
 * @param noise_variance E|n|^2, perhaps from softbit_estimate_noise_cf32(). It weights the
 *                transmissions of a block. For a variance per symbol, demap first and pass LLRs.
 * @param options Its `stop` is ignored: each code block stops on its CRC, and a payload of up to
 * 512 bits must also satisfy the parity checks. The demapper is Max-Log.
 * @return SOFTBIT_ERR_HARQ_TBS or SOFTBIT_ERR_HARQ_GRAPH if `harq` holds a block of another size or
 *         base graph; SOFTBIT_ERR_NAN for a NaN symbol or LLR. After any refusal, `harq` is as it
 *         was.
 *
 * @par Numerics
 * The sums carry a power-of-two scale, which follows the noise variance (or the LLRs' levels) and
 * the number of repeats. The weakest transmission bounds it, so that is not rounded away, and a far
 * stronger one saturates. A variance below 2^-20 counts as that. A code block that fails with
 * 8 or more iterations of min-sum, although its LLRs carry ample information, is decoded once more
 * by sum-product; its `iterations` are then those of the second try.
 */
SOFTBIT_API softbit_status softbit_nr_decode_ci16(softbit_nr_decoder *decoder,
                                                  softbit_nr_harq *harq, uint8_t *payload,
                                                  softbit_nr_result *result,
                                                  const softbit_ci16 *symbols, float noise_variance,
                                                  const softbit_nr_transmission *transmission,
                                                  const softbit_ldpc_options *options);
SOFTBIT_API softbit_status softbit_nr_decode_cf32(softbit_nr_decoder *decoder,
                                                  softbit_nr_harq *harq, uint8_t *payload,
                                                  softbit_nr_result *result,
                                                  const softbit_cf32 *symbols, float noise_variance,
                                                  const softbit_nr_transmission *transmission,
                                                  const softbit_ldpc_options *options);
SOFTBIT_API softbit_status softbit_nr_decode_llr(softbit_nr_decoder *decoder, softbit_nr_harq *harq,
                                                 uint8_t *payload, softbit_nr_result *result,
                                                 const softbit_llr *llr,
                                                 const softbit_nr_transmission *transmission,
                                                 const softbit_ldpc_options *options);
SOFTBIT_API softbit_status softbit_nr_decode_float(softbit_nr_decoder *decoder,
                                                   softbit_nr_harq *harq, uint8_t *payload,
                                                   softbit_nr_result *result, const float *nats,
                                                   const softbit_nr_transmission *transmission,
                                                   const softbit_ldpc_options *options);

/* ---- Segmentation ---- */

/** The quantities of TS 38.212 5.2.2, which are the same for each code block. It will not grow. */
typedef struct softbit_nr_segmentation {
    uint32_t graph;       /**< The base graph, 1 or 2. */
    uint32_t code_blocks; /**< C. */
    uint32_t block_bits;  /**< K': a block with its CRC, and without its fillers. */
    uint32_t lifting;     /**< Z. */
    uint32_t fillers;     /**< K - K'. */
    softbit_stop stop;    /**< The CRC that ends a block. */
} softbit_nr_segmentation;

SOFTBIT_API softbit_status softbit_nr_segmentation_get(softbit_nr_segmentation *segmentation,
                                                       size_t tbs, float code_rate);

/**
 * Adds the CRCs to a payload, and cuts it into messages for softbit_ldpc_encode().
 *
 * @param blocks [code_blocks][(block_bits + 7) / 8] Each is padded with zeros.
 */
SOFTBIT_API softbit_status softbit_nr_segment(const softbit_backend *backend, uint8_t *blocks,
                                              const uint8_t *payload, size_t tbs, float code_rate);

/** The inverse. `crc_ok` is that of the transport block, which all zeros satisfy too. */
SOFTBIT_API softbit_status softbit_nr_desegment(const softbit_backend *backend, uint8_t *payload,
                                                bool *crc_ok, const uint8_t *blocks, size_t tbs,
                                                float code_rate);

/* ---- Rate matching ---- */

/** How one code block is sent: all that TS 38.212 5.4.2.1 depends on. It will not grow. */
typedef struct softbit_nr_code_block {
    uint32_t graph, lifting, fillers; /**< As in a softbit_ldpc_code. */
    uint32_t sent_bits;               /**< E, any number. */
    uint32_t rv;                      /**< 0 to 3. */
    uint32_t soft_buffer_bits;        /**< The limit on N_cb, or 0. */
} softbit_nr_code_block;

SOFTBIT_API softbit_status softbit_nr_code_block_get(softbit_nr_code_block *block,
                                                     const softbit_nr_transmission *transmission,
                                                     size_t index);

/**
 * The block's LDPC code, with just the rows that this transmission reaches. Several transmissions
 * are decoded with the most rows that any of them has.
 */
SOFTBIT_API softbit_status softbit_nr_code_get(softbit_ldpc_code *code,
                                               const softbit_nr_code_block *block);

/**
 * Selects the bits to send. The bit interleaver is the next step.
 *
 * @param bits     [(sent_bits + 7) / 8] Output, padded with zeros.
 * @param codeword From softbit_ldpc_encode(), with at least the rows of softbit_nr_code_get().
 */
SOFTBIT_API softbit_status softbit_nr_rate_match(const softbit_backend *backend, uint8_t *bits,
                                                 const uint8_t *codeword,
                                                 const softbit_nr_code_block *block);

/**
 * The inverse: adds each LLR to the code bit that it came from.
 *
 * @param codeword The sums, as softbit_ldpc_decode() takes them, with at least the rows of
 *                 softbit_nr_code_get(). Clear them before a block's first transmission.
 * @param llr      [sent_bits]
 *
 * @par Numerics
 * Each addition saturates. Room for loud repeats is the caller's to leave; the whole chain does
 * that itself.
 */
SOFTBIT_API softbit_status softbit_nr_combine(const softbit_backend *backend, softbit_llr *codeword,
                                              const softbit_llr *llr,
                                              const softbit_nr_code_block *block);

/* ---- The bit interleaver, the scrambler and the layers ---- */

/**
 * Reorders the bits of one code block's symbols (TS 38.212 5.4.2.2), and pads them with zeros. Not
 * in place.
 */
SOFTBIT_API softbit_status softbit_nr_interleave(const softbit_backend *backend,
                                                 uint8_t *interleaved, const uint8_t *bits,
                                                 size_t symbols, softbit_modulation modulation);
/** The inverse, on LLRs. */
SOFTBIT_API softbit_status softbit_nr_deinterleave(const softbit_backend *backend, softbit_llr *llr,
                                                   const softbit_llr *interleaved, size_t symbols,
                                                   softbit_modulation modulation);

/** Adds the Gold sequence to `count` bits, perhaps in place, and pads them with zeros. */
SOFTBIT_API softbit_status softbit_nr_scramble(const softbit_backend *backend, uint8_t *scrambled,
                                               const uint8_t *bits, size_t count, uint32_t c_init);
/** Negates where the Gold sequence is 1, perhaps in place. -32768 becomes 32767. */
SOFTBIT_API softbit_status softbit_nr_descramble(const softbit_backend *backend, softbit_llr *llr,
                                                 const softbit_llr *scrambled, size_t count,
                                                 uint32_t c_init);

/**
 * Deals a codeword's symbols out to its layers, or collects them again. Not in place. These only
 * copy, so they need no backend.
 *
 * @param by_layer  [layers][count / layers]
 * @param item_size Of a symbol, in bytes: that of a softbit_ci16, a softbit_cf32 or its LLRs.
 */
SOFTBIT_API softbit_status softbit_nr_map_layers(void *by_layer, const void *symbols, size_t count,
                                                 size_t item_size, size_t layers);
SOFTBIT_API softbit_status softbit_nr_demap_layers(void *symbols, const void *by_layer,
                                                   size_t count, size_t item_size, size_t layers);

SOFTBIT_END_DECLS
#endif
