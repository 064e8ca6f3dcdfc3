/**
 * The LTE transport channel (3GPP TS 36.212 5.1, TS 36.211 7.1 and 7.2), in both directions: first
 * the whole chain in one call, then each step on its own. See docs/lte.md.
 */
#ifndef SOFTBIT_LTE_H
#define SOFTBIT_LTE_H

#include <softbit/lte_turbo.h>
#include <softbit/qam.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_LTE_MAX_TBS 391656
#define SOFTBIT_LTE_MAX_CODE_BLOCKS 64
#define SOFTBIT_LTE_MAX_SYMBOLS 16777216
#define SOFTBIT_LTE_MAX_LAYERS 4
#define SOFTBIT_LTE_MAX_COLUMNS 16
#define SOFTBIT_LTE_MIN_SOFT_BUFFER_BITS 8

typedef enum softbit_lte_channel {
    SOFTBIT_LTE_DL_SCH = 0, /**< PDSCH and PMCH. */
    SOFTBIT_LTE_SL_SCH = 1, /**< PSSCH, which adds the channel interleaver. */
    SOFTBIT_LTE_UL_SCH = 2, /**< PUSCH with no control information. It has that interleaver too. */
    SOFTBIT_LTE_NPUSCH = 3, /**< NB-IoT's, in format 1. Each resource unit is interleaved alone. */
} softbit_lte_channel;

/** One transmission of a transport block. It carries G = symbols * modulation bits. */
typedef struct softbit_lte_transmission {
    uint32_t size;
    softbit_lte_channel channel;
    softbit_modulation modulation; /**< SOFTBIT_BPSK to SOFTBIT_QAM1024. No default. */
    uint32_t tbs;                  /**< Payload bits, a multiple of 8. No default. */
    uint32_t symbols;              /**< A multiple of the layers, and of the columns. No default. */
    uint32_t rv;                   /**< The redundancy version, 0 to 3. */
    uint32_t c_init;               /**< The scrambler's seed, below 2^31. */
    uint32_t layers;               /**< N_L: 2 for transmit diversity. Default 1. */
    uint32_t soft_buffer_bits;     /**< The limit on N_cb, per code block. Default: none. */
    /** The SC-FDMA symbols that hold data. The sidelink's default is 10, as in modes 3 and 4;
     *  modes 1 and 2 have 12. The uplink's is 12: a sounding signal takes 1, and the extended
     *  prefix 2. NPUSCH's follow from `tones`. */
    uint32_t interleaver_columns;
    /**
     * For the sidelink. Not 0: the last column falls in the guard period, so the encoder writes
     * its symbols as zeros, and the decoder ignores it. Default 0: every column is sent.
     */
    uint32_t guard_symbol;
    /** For NPUSCH: 1, 3, 6 or 12. No default. Its `symbols` are whole resource units: of 96 for one
     *  tone, and else of 144. It has one layer, and at most 16-QAM. */
    uint32_t tones;
    uint32_t scrambler_offset; /**< The first bit is scrambled by c(scrambler_offset). */
    uint32_t unscrambled;      /**< Not 0: the scrambler is left out. */
} softbit_lte_transmission;

/** What every function that takes a transmission checks first. Each field has its own status. */
SOFTBIT_API softbit_status
softbit_lte_transmission_check(const softbit_lte_transmission *transmission);

/* ---- The size of a transport block ---- */

/** The MCS tables of TS 36.213. */
typedef enum softbit_lte_mcs_table {
    SOFTBIT_LTE_MCS_QAM64 = 0,       /**< 7.1.7.1-1, for the downlink. */
    SOFTBIT_LTE_MCS_QAM256 = 1,      /**< 7.1.7.1-1A, likewise. */
    SOFTBIT_LTE_MCS_UPLINK = 2,      /**< 8.6.1-1, for a device that can send 64-QAM. */
    SOFTBIT_LTE_MCS_SINGLE_TONE = 3, /**< 16.5.1.2-1, for NPUSCH on one tone. */
    SOFTBIT_LTE_MCS_MULTI_TONE = 4,  /**< 16.5.1.2, for NPUSCH on 3, 6 or 12. */
} softbit_lte_mcs_table;

/** What a scheduler grants one codeword. */
typedef struct softbit_lte_allocation {
    uint32_t size;
    softbit_lte_mcs_table mcs_table;
    uint32_t mcs;
    /** Resource blocks, 1 to 110. For NPUSCH, resource units: 1 to 6, 8 or 10. No default. */
    uint32_t resources;
    uint32_t layers; /**< Of spatial multiplexing: 1, the default; or 2, on up to 55 blocks. */
} softbit_lte_allocation;

/**
 * The transport block size and the modulation of TS 36.213 7.1.7, 8.6 and 16.5.1.2.
 *
 * @return SOFTBIT_ERR_MCS for an index that is reserved for retransmissions, which keep their size;
 *         SOFTBIT_ERR_ALLOCATION for resources or layers that the tables lack.
 */
SOFTBIT_API softbit_status softbit_lte_tbs_get(uint32_t *tbs, softbit_modulation *modulation,
                                               const softbit_lte_allocation *allocation);

/* ---- The whole chain ---- */

/** Holds nothing from one call to the next. */
typedef struct softbit_lte_encoder softbit_lte_encoder;
/** Holds nothing from one call to the next, so one serves any number of HARQ processes. */
typedef struct softbit_lte_decoder softbit_lte_decoder;
/** What one HARQ process has received of its block: about 6.1 bytes per payload bit. */
typedef struct softbit_lte_harq softbit_lte_harq;

/** For all three objects. */
typedef struct softbit_lte_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t max_tbs;     /**< The largest payload. Default SOFTBIT_LTE_MAX_TBS. */
    uint32_t metric_bits; /**< A decoder's: 16 or 8, as softbit_lte_turbo_decoder_config has it. */
    /** A HARQ buffer's: 16, the default; or 8, which halves it. Each sum is then kept to 4
     *  significant bits between transmissions, whatever its size. */
    uint32_t harq_bits;
    /** A decoder's. 1: the same bits from far less memory, as softbit_lte_turbo_decoder_config has
     *  it. The decoder then works in the sums of the caller's HARQ buffer, so each call needs one,
     *  of 16 bits. With `harq_bits` 8 it has sums of its own, and takes any buffer or none. */
    uint32_t low_memory;
} softbit_lte_config;

/* The block sizes go up in these steps. */
#define SOFTBIT_LTE_K_STEP_(n) ((n) <= 512 ? 8 : (n) <= 1024 ? 16 : (n) <= 2048 ? 32 : 64)

/** No code block of a payload up to this size is larger. */
#define SOFTBIT_LTE_K_BOUND(max_tbs)                                                               \
    ((max_tbs) <= 16     ? SOFTBIT_LTE_MIN_K                                                       \
     : (max_tbs) >= 6120 ? SOFTBIT_LTE_MAX_K                                                       \
                         : (((max_tbs) + 23) | (SOFTBIT_LTE_K_STEP_((max_tbs) + 24) - 1)) + 1)

/* The code blocks, and their bits with the CRCs and up to 56 fillers. */
#define SOFTBIT_LTE_BLOCKS_(tbs) ((tbs) <= 6120 ? 1 : SOFTBIT_DIVIDE_UP_((tbs) + 24, 6120))
#define SOFTBIT_LTE_BITS_(tbs)                                                                     \
    ((size_t)(tbs) + 24 * (SOFTBIT_LTE_BLOCKS_(tbs) + ((tbs) > 6120)) + 56)
#define SOFTBIT_LTE_PACKED_(tbs) SOFTBIT_BUFFER_(SOFTBIT_LTE_BITS_(tbs) / 8)
/* A transmission goes by in bands, with a scrambler of 32 bytes for each column. A receiver has its
 * demapper, and the LLRs of a band and a half. */
#define SOFTBIT_LTE_BANDS_ SOFTBIT_STRUCT_(24, 32 * SOFTBIT_LTE_MAX_COLUMNS + 256)
#define SOFTBIT_LTE_SOURCE_(band)                                                                  \
    (SOFTBIT_DEMAPPER_ + SOFTBIT_LTE_BANDS_ + SOFTBIT_LLRS_(3 * (band) / 2))
/* The decisions, and one code block's sums. */
#define SOFTBIT_LTE_OWN_SUMS_(tbs)                                                                 \
    (SOFTBIT_LTE_PACKED_(tbs) +                                                                    \
     SOFTBIT_BUFFER_(SOFTBIT_LLRS_(SOFTBIT_LTE_SOFT_BUFFER_LLRS(SOFTBIT_LTE_K_BOUND(tbs)))))
#define SOFTBIT_LTE_HARQ_(tbs, bytes_per_sum)                                                      \
    SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(3, 32 + SOFTBIT_LTE_MAX_CODE_BLOCKS) +                         \
                    SOFTBIT_LTE_PACKED_(tbs) +                                                     \
                    SOFTBIT_BUFFER_((bytes_per_sum) *                                              \
                                    (3 * SOFTBIT_LTE_BITS_(tbs) + 32 * SOFTBIT_LTE_BLOCKS_(tbs))))
#define SOFTBIT_LTE_DECODER_STRUCT_ SOFTBIT_STRUCT_(8, 32 + SOFTBIT_LTE_MAX_CODE_BLOCKS)

/** At least what `_size` asks for. The rate matcher has 66 columns of 512 bits and a circular
 *  buffer, and a band is held before and after interleaving. */
#define SOFTBIT_LTE_ENCODER_BYTES(max_tbs)                                                         \
    SOFTBIT_OBJECT_(66 * 512 / 8 + SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_MAX_K) +                     \
                    SOFTBIT_PADDING_(1) + 2 * 4096 / 8 + SOFTBIT_LTE_BANDS_ +                      \
                    SOFTBIT_LTE_PACKED_(max_tbs) +                                                 \
                    SOFTBIT_BUFFER_(SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_K_BOUND(max_tbs))))
/** The same for a HARQ buffer of 16 bits, and of 8. */
#define SOFTBIT_LTE_HARQ_BYTES(max_tbs) SOFTBIT_LTE_HARQ_(max_tbs, 2)
#define SOFTBIT_LTE_HARQ8_BYTES(max_tbs) SOFTBIT_LTE_HARQ_(max_tbs, 1)
/** The same for a decoder. */
#define SOFTBIT_LTE_DECODER_BYTES(max_tbs)                                                         \
    (SOFTBIT_LTE_DECODER_STRUCT_ + SOFTBIT_LTE_OWN_SUMS_(max_tbs) + SOFTBIT_LTE_SOURCE_(4096) +    \
     SOFTBIT_LTE_TURBO_DECODER_BYTES(SOFTBIT_LTE_K_BOUND(max_tbs)))
/** The same with `low_memory`. With one code block, the bands share the turbo decoder's memory. */
#define SOFTBIT_LTE_LOW_MEMORY_BYTES(max_tbs, harq_bits)                                           \
    SOFTBIT_OBJECT_(                                                                               \
        SOFTBIT_LTE_DECODER_STRUCT_ + ((harq_bits) == 8 ? SOFTBIT_LTE_OWN_SUMS_(max_tbs) : 0) +    \
        ((max_tbs) > 6120                                                                          \
             ? SOFTBIT_LTE_SOURCE_(2048) + SOFTBIT_LTE_TURBO_LOW_MEMORY_(SOFTBIT_LTE_MAX_K)        \
             : SOFTBIT_MAX_(SOFTBIT_LTE_SOURCE_(2048) +                                            \
                                SOFTBIT_LTE_TURBO_OBJECT_(SOFTBIT_LTE_K_BOUND(max_tbs)),           \
                            SOFTBIT_LTE_TURBO_LOW_MEMORY_(SOFTBIT_LTE_K_BOUND(max_tbs)))))

SOFTBIT_API softbit_status softbit_lte_encoder_size(size_t *bytes,
                                                    const softbit_lte_config *config);
SOFTBIT_API softbit_status softbit_lte_encoder_init(softbit_lte_encoder **encoder, void *memory,
                                                    size_t bytes, const softbit_lte_config *config);
SOFTBIT_API softbit_status softbit_lte_encoder_create(softbit_lte_encoder **encoder,
                                                      const softbit_lte_config *config);
SOFTBIT_API void softbit_lte_encoder_destroy(softbit_lte_encoder *encoder);

SOFTBIT_API softbit_status softbit_lte_decoder_size(size_t *bytes,
                                                    const softbit_lte_config *config);
SOFTBIT_API softbit_status softbit_lte_decoder_init(softbit_lte_decoder **decoder, void *memory,
                                                    size_t bytes, const softbit_lte_config *config);
SOFTBIT_API softbit_status softbit_lte_decoder_create(softbit_lte_decoder **decoder,
                                                      const softbit_lte_config *config);
SOFTBIT_API void softbit_lte_decoder_destroy(softbit_lte_decoder *decoder);

SOFTBIT_API softbit_status softbit_lte_harq_size(size_t *bytes, const softbit_lte_config *config);
SOFTBIT_API softbit_status softbit_lte_harq_init(softbit_lte_harq **harq, void *memory,
                                                 size_t bytes, const softbit_lte_config *config);
SOFTBIT_API softbit_status softbit_lte_harq_create(softbit_lte_harq **harq,
                                                   const softbit_lte_config *config);
SOFTBIT_API void softbit_lte_harq_destroy(softbit_lte_harq *harq);

/** Forgets the block, in constant time. Call it before each new one: success does not reset. */
SOFTBIT_API softbit_status softbit_lte_harq_reset(softbit_lte_harq *harq);

/**
 * From a payload to its G scrambled bits, or to its symbols (ci16 is Q12).
 *
 * @param payload [tbs / 8]
 * @return SOFTBIT_ERR_TOO_LARGE above `max_tbs`, here and below.
 */
SOFTBIT_API softbit_status softbit_lte_encode_bits(softbit_lte_encoder *encoder, uint8_t *bits,
                                                   const uint8_t *payload,
                                                   const softbit_lte_transmission *transmission);
SOFTBIT_API softbit_status softbit_lte_encode_ci16(softbit_lte_encoder *encoder,
                                                   softbit_ci16 *symbols, const uint8_t *payload,
                                                   const softbit_lte_transmission *transmission);
SOFTBIT_API softbit_status softbit_lte_encode_cf32(softbit_lte_encoder *encoder,
                                                   softbit_cf32 *symbols, const uint8_t *payload,
                                                   const softbit_lte_transmission *transmission);

typedef struct softbit_lte_result {
    bool crc_ok; /**< Every code block's CRC holds, and so does the transport block's. */
    uint32_t code_blocks;
    uint32_t reserved[4]; /**< Set to 0. */
    /** Per code block; 0 for one that an earlier transmission had already decoded. */
    uint16_t half_iterations[SOFTBIT_LTE_MAX_CODE_BLOCKS];
    bool block_ok[SOFTBIT_LTE_MAX_CODE_BLOCKS];
} softbit_lte_result;

/**
 * From equalised symbols (ci16 is Q12), or from their G LLRs, to a checked payload. Float LLRs are
 * in nats, or for Max-Log at any scale that the transmissions share; they are not rounded to
 * eighths.
 *
 * @param harq    The transmission is added to it, and the sum is decoded. NULL: decode it alone.
 * @param payload [tbs / 8] The decisions, right only if `crc_ok`. With a `harq`, `payload` and
 *                `result` may both be NULL, to combine without decoding.
 * @param noise_variance E|n|^2, perhaps from softbit_estimate_noise_cf32(). It weights the
 *                transmissions of a block. For a variance per symbol, demap first and pass LLRs.
 * @param options Its `stop` is ignored: each code block stops on its CRC. The demapper is Max-Log.
 * @return SOFTBIT_ERR_HARQ_TBS if `harq` holds a block of another size; SOFTBIT_ERR_NAN for a NaN
 *         symbol or LLR. After any refusal, `harq` is as it was.
 *
 * @par Numerics
 * The sums carry a power-of-two scale, which follows the noise variance (or the LLRs' levels) and
 * the number of repeats. The weakest transmission bounds it, so that is not rounded away, and a far
 * stronger one saturates. A variance below 2^-20 counts as that. A sidelink transmission's last
 * column counts as not sent if all its symbols are exactly 0.
 */
SOFTBIT_API softbit_status softbit_lte_decode_ci16(
    softbit_lte_decoder *decoder, softbit_lte_harq *harq, uint8_t *payload,
    softbit_lte_result *result, const softbit_ci16 *symbols, float noise_variance,
    const softbit_lte_transmission *transmission, const softbit_turbo_options *options);
SOFTBIT_API softbit_status softbit_lte_decode_cf32(
    softbit_lte_decoder *decoder, softbit_lte_harq *harq, uint8_t *payload,
    softbit_lte_result *result, const softbit_cf32 *symbols, float noise_variance,
    const softbit_lte_transmission *transmission, const softbit_turbo_options *options);
SOFTBIT_API softbit_status softbit_lte_decode_llr(softbit_lte_decoder *decoder,
                                                  softbit_lte_harq *harq, uint8_t *payload,
                                                  softbit_lte_result *result,
                                                  const softbit_llr *llr,
                                                  const softbit_lte_transmission *transmission,
                                                  const softbit_turbo_options *options);
SOFTBIT_API softbit_status softbit_lte_decode_float(softbit_lte_decoder *decoder,
                                                    softbit_lte_harq *harq, uint8_t *payload,
                                                    softbit_lte_result *result, const float *nats,
                                                    const softbit_lte_transmission *transmission,
                                                    const softbit_turbo_options *options);

/**
 * As softbit_lte_decode_ci16(), with no floating point: the demapper is softbit_demap_integer().
 * Transmissions in any form may share a `harq`.
 *
 * @param variances_q24 [symbols] Each symbol's own, as softbit_mmse_detect_integer() gives them, in
 *                      place of `noise_variance_q24`; or NULL.
 *
 * @par Numerics
 * The scale of the sums follows a sample of the variances. All but the weakest 1/32 of the symbols
 * bound it, so far stronger ones saturate.
 */
SOFTBIT_API softbit_status softbit_lte_decode_integer(
    softbit_lte_decoder *decoder, softbit_lte_harq *harq, uint8_t *payload,
    softbit_lte_result *result, const softbit_ci16 *symbols, uint32_t noise_variance_q24,
    const uint32_t *variances_q24, const softbit_lte_transmission *transmission,
    const softbit_turbo_options *options);

/* ---- Segmentation ---- */

/** The quantities of TS 36.212 5.1.2. It will not grow. */
typedef struct softbit_lte_segmentation {
    uint32_t code_blocks;  /**< C. */
    uint32_t small_blocks; /**< C-. They come first. */
    uint32_t small_k;      /**< K-, or 0 if C = 1. */
    uint32_t large_k;      /**< K+. */
    uint32_t fillers;      /**< F, at the start of the first block. */
    uint32_t bits;         /**< The sum of every block's K. */
} softbit_lte_segmentation;

SOFTBIT_API softbit_status softbit_lte_segmentation_get(softbit_lte_segmentation *segmentation,
                                                        size_t tbs);

/**
 * Adds the CRCs and the fillers to a payload, and cuts it into code blocks.
 *
 * @param blocks [segmentation.bits / 8] One after another.
 */
SOFTBIT_API softbit_status softbit_lte_segment(const softbit_backend *backend, uint8_t *blocks,
                                               const uint8_t *payload, size_t tbs);

/** The inverse. `crc_ok` is that of the transport block, which all zeros satisfy too. */
SOFTBIT_API softbit_status softbit_lte_desegment(const softbit_backend *backend, uint8_t *payload,
                                                 bool *crc_ok, const uint8_t *blocks, size_t tbs);

/* ---- Rate matching ---- */

/** How one code block is sent: all that TS 36.212 5.1.4.1 depends on. It will not grow. */
typedef struct softbit_lte_code_block {
    uint32_t k;
    uint32_t fillers;          /**< Below 64, and at most K - 24. */
    uint32_t sent_bits;        /**< E, any number. */
    uint32_t rv;               /**< 0 to 3. */
    uint32_t soft_buffer_bits; /**< The limit on N_cb, or 0. */
} softbit_lte_code_block;

SOFTBIT_API softbit_status softbit_lte_code_block_get(softbit_lte_code_block *block,
                                                      const softbit_lte_transmission *transmission,
                                                      size_t index);

/**
 * Takes 7 KiB of stack, which an encoder object does not.
 *
 * @param bits     [(sent_bits + 7) / 8] Output, padded with zeros.
 * @param codeword From softbit_lte_turbo_encode().
 */
SOFTBIT_API softbit_status softbit_lte_rate_match(const softbit_backend *backend, uint8_t *bits,
                                                  const uint8_t *codeword,
                                                  const softbit_lte_code_block *block);

/** The values in one code block's soft buffer. Their order is private; all zeros is empty. */
#define SOFTBIT_LTE_SOFT_BUFFER_LLRS(k) (3 * (k) + 32)

/**
 * Adds a transmission to a soft buffer. K and the fillers must stay the same until it is cleared.
 *
 * @param llr [sent_bits]
 *
 * @par Numerics
 * Each addition saturates. A first transmission is scaled down as by
 * softbit_lte_conv_rate_dematch(), and later ones follow it unless they are weaker. Room for many
 * loud transmissions is the caller's to leave; a softbit_lte_harq does that itself.
 */
SOFTBIT_API softbit_status softbit_lte_combine(const softbit_backend *backend,
                                               softbit_llr *soft_buffer, const softbit_llr *llr,
                                               const softbit_lte_code_block *block);

/**
 * Reads a soft buffer as softbit_lte_turbo_decode() takes it.
 *
 * @param codeword [SOFTBIT_LTE_CODE_BITS(k)] Output: 0 where nothing was sent, and
 *                 SOFTBIT_LLR_KNOWN_ZERO for a filler.
 */
SOFTBIT_API softbit_status softbit_lte_rate_dematch(const softbit_backend *backend,
                                                    softbit_llr *codeword,
                                                    const softbit_llr *soft_buffer,
                                                    const softbit_lte_code_block *block);

/* ---- Rate matching for the tail-biting convolutional code ---- */

/**
 * TS 36.212 5.1.4.2, for the control and broadcast channels and the NB-IoT downlink.
 *
 * @param bits     [(sent_bits + 7) / 8] Output, padded with zeros.
 * @param codeword 3 k bits from softbit_conv_encode(), with generators 0133, 0171 and 0165.
 * @return SOFTBIT_ERR_RANGE unless k is 1 to SOFTBIT_CONV_MAX_K.
 */
SOFTBIT_API softbit_status softbit_lte_conv_rate_match(const softbit_backend *backend,
                                                       uint8_t *bits, const uint8_t *codeword,
                                                       size_t k, size_t sent_bits);

/**
 * The inverse, on LLRs.
 *
 * @param codeword [3 k] Output, for softbit_conv_decode(): the sum of each bit's repeats, or 0.
 * @param llr      [sent_bits]
 *
 * @par Numerics
 * Each addition saturates. Over more than two laps, if the mean magnitude times the laps passes
 * 2048 nats, the LLRs are first scaled down by a power of two, as far as the weak ones allow.
 */
SOFTBIT_API softbit_status softbit_lte_conv_rate_dematch(const softbit_backend *backend,
                                                         softbit_llr *codeword,
                                                         const softbit_llr *llr, size_t k,
                                                         size_t sent_bits);

/* ---- The channel interleaver and the scrambler ---- */

/** Reorders a transmission's G bits, or on the downlink copies them. Not in place. */
SOFTBIT_API softbit_status softbit_lte_interleave(const softbit_backend *backend,
                                                  uint8_t *interleaved, const uint8_t *bits,
                                                  const softbit_lte_transmission *transmission);
/** The inverse, on G LLRs. */
SOFTBIT_API softbit_status softbit_lte_deinterleave(const softbit_backend *backend,
                                                    softbit_llr *llr,
                                                    const softbit_llr *interleaved,
                                                    const softbit_lte_transmission *transmission);

/** Adds the Gold sequence to `count` bits, perhaps in place, and pads them with zeros. */
SOFTBIT_API softbit_status softbit_lte_scramble(const softbit_backend *backend, uint8_t *scrambled,
                                                const uint8_t *bits, size_t count, uint32_t c_init);
/** Negates where the Gold sequence is 1, perhaps in place. -32768 becomes 32767. */
SOFTBIT_API softbit_status softbit_lte_descramble(const softbit_backend *backend, softbit_llr *llr,
                                                  const softbit_llr *scrambled, size_t count,
                                                  uint32_t c_init);

/** The same two from c(offset) on, as for a control candidate or a later frame of the broadcast
 *  channel. */
SOFTBIT_API softbit_status softbit_lte_scramble_from(const softbit_backend *backend,
                                                     uint8_t *scrambled, const uint8_t *bits,
                                                     size_t count, uint32_t c_init,
                                                     uint32_t offset);
SOFTBIT_API softbit_status softbit_lte_descramble_from(const softbit_backend *backend,
                                                       softbit_llr *llr,
                                                       const softbit_llr *scrambled, size_t count,
                                                       uint32_t c_init, uint32_t offset);

SOFTBIT_END_DECLS
#endif
