/**
 * The LTE turbo code (3GPP TS 36.212 5.1.3.2), for its 188 block sizes.
 *
 * A codeword is d0, then d1, then d2, of K + 4 values each with no gap between them: as packed
 * bits from the encoder, and as LLRs into the decoder.
 */
#ifndef SOFTBIT_LTE_TURBO_H
#define SOFTBIT_LTE_TURBO_H

#include <softbit/iteration.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_LTE_MIN_K 40
#define SOFTBIT_LTE_MAX_K 6144
#define SOFTBIT_LTE_CODE_BITS(k) (3 * (k) + 12)
#define SOFTBIT_LTE_CODE_BYTES(k) (3 * (k) / 8 + 2)

/** The smallest block size that is at least n, or 0 if there is none. */
SOFTBIT_API size_t softbit_lte_k_at_least(size_t n);
/** The largest block size that is at most n, or 0 if there is none. */
SOFTBIT_API size_t softbit_lte_k_at_most(size_t n);

/**
 * The interleaver's coefficients: at step i the second encoder reads bit (f1 i + f2 i^2) mod K.
 *
 * @return SOFTBIT_ERR_BLOCK_SIZE if K is not one of the 188 sizes.
 */
SOFTBIT_API softbit_status softbit_lte_qpp(uint32_t *f1, uint32_t *f2, size_t k);

/**
 * Encodes one block.
 *
 * @param codeword [SOFTBIT_LTE_CODE_BYTES(k)] Output. Its last four bits are 0.
 * @param bits     [k / 8] The block.
 */
SOFTBIT_API softbit_status softbit_lte_turbo_encode(const softbit_backend *backend,
                                                    uint8_t *codeword, const uint8_t *bits,
                                                    size_t k);

typedef struct softbit_lte_turbo_decoder softbit_lte_turbo_decoder;

typedef struct softbit_lte_turbo_decoder_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t max_k; /**< The largest block to decode. Default 6144, which takes under 128 KiB. */
    /** 16, the default; or 8, which is faster and smaller, and has no Log-MAP. One block below
     *  K = 2048 cannot fill 8-bit lanes, so it gets 16 bits either way. */
    uint32_t metric_bits;
    /** 1: the same bits, more slowly, from about 60% of the memory on Arm. It has no Log-MAP, no
     *  8-bit metrics and no batches. Default 0. */
    uint32_t low_memory;
} softbit_lte_turbo_decoder_config;

/* A decoder has room for every block up to `k`, and a shorter one may have longer windows: there
 * are only 8 up to K = 504, and 16 up to K = 2016. A row, one step of each, takes at least a
 * vector. */
#define SOFTBIT_LTE_ROWS_OF_8_(k) SOFTBIT_MAX_(SOFTBIT_MIN_(k, 504) / 8, 8)
#define SOFTBIT_LTE_ROWS_(k) SOFTBIT_MAX_(SOFTBIT_LTE_ROWS_OF_8_(k), SOFTBIT_MIN_(k, 2016) / 16)
/* The vectors of an array that has a value for each bit. */
#define SOFTBIT_LTE_LINE_(k, rows) SOFTBIT_MAX_(rows, (size_t)(k) / SOFTBIT_MAX_LANES)
/* The object and its last decisions. Then its plan, and the metrics at the edges of its windows: 7
 * sets of 8 states, and one more for a second span. */
#define SOFTBIT_LTE_TURBO_OBJECT_(k) (SOFTBIT_STRUCT_(6, 16) + SOFTBIT_BUFFER_((k) / 8))
#define SOFTBIT_LTE_WINDOWS_(k) ((k) < 128 ? 8 : (k) < 2048 ? 16 : 32)
#define SOFTBIT_LTE_TURBO_FIXED_(k)                                                                \
    (SOFTBIT_LTE_TURBO_OBJECT_(k) + SOFTBIT_STRUCT_(56, SOFTBIT_VECTORS_(12)) +                    \
     SOFTBIT_PADDING_(4) +                                                                         \
     SOFTBIT_LLRS_(SOFTBIT_MAX_(SOFTBIT_LTE_WINDOWS_(k), SOFTBIT_MAX_LANES)) * 8 *                 \
         ((k) > 3072 ? 8 : 7))
/* A span's forward metrics; 6 lines of LLRs; and the interleaver's 2 routes for each vector. */
#define SOFTBIT_LTE_WINDOWED_(lanes, span, line)                                                   \
    (SOFTBIT_LLRS_(lanes) * 8 * (span) +                                                           \
     (6 + 2) * SOFTBIT_BUFFER_(SOFTBIT_LLRS_(lanes) * (line)) + 2 * sizeof(uint16_t) * (line))
/* From K = 2048 on, spans have up to 96 rows. 32 lanes need less than 16, which the CPU may use. */
#define SOFTBIT_LTE_LONG_(k, lanes)                                                                \
    ((k) < 2048 ? 0                                                                                \
                : SOFTBIT_LTE_WINDOWED_(lanes, SOFTBIT_MIN_((k) / 32, 96), (size_t)(k) / (lanes)))
/* Below that, 32 lanes store every other row's metrics, and a route takes half a vector. A block of
 * 16 windows is folded into K / 32 rows, each with all its metrics and a seventh line. */
#define SOFTBIT_LTE_UNFOLDED_(rows)                                                                \
    (((rows) + 1) * (SOFTBIT_VECTORS_(8 / 2 + 6 + 1) + 2 * sizeof(uint16_t)))
#define SOFTBIT_LTE_FOLDED_(rows) ((rows) * (SOFTBIT_VECTORS_(8 + 7 + 1) + 4 * sizeof(uint16_t)))
#define SOFTBIT_LTE_SHORT_(k)                                                                      \
    (SOFTBIT_MAX_LANES < 32                                                                        \
         ? SOFTBIT_LTE_WINDOWED_(SOFTBIT_MAX_LANES, SOFTBIT_LTE_ROWS_(k),                          \
                                 SOFTBIT_LTE_LINE_(SOFTBIT_MIN_(k, 2016), SOFTBIT_LTE_ROWS_(k)))   \
         : SOFTBIT_MAX_(SOFTBIT_LTE_UNFOLDED_(SOFTBIT_LTE_ROWS_OF_8_(k)),                          \
                        SOFTBIT_LTE_FOLDED_(SOFTBIT_MIN_(k, 2016) / 32)))
#define SOFTBIT_LTE_TURBO_(k)                                                                      \
    (SOFTBIT_LTE_TURBO_FIXED_(k) + SOFTBIT_PADDING_(5) +                                           \
     SOFTBIT_MAX_(SOFTBIT_LTE_SHORT_(k), SOFTBIT_LTE_LONG_(k, SOFTBIT_MAX_LANES < 16 ? 8U : 16U)))
/* Every other row's forward metrics, or a line if that is more; and 5 lines. */
#define SOFTBIT_LTE_TURBO_LOW_MEMORY_(k)                                                           \
    (SOFTBIT_LTE_TURBO_FIXED_(k) +                                                                 \
     SOFTBIT_VECTORS_(SOFTBIT_LTE_LINE_(k, 8 * SOFTBIT_DIVIDE_UP_(SOFTBIT_LTE_ROWS_(k), 2))) +     \
     5 * SOFTBIT_BUFFER_(SOFTBIT_VECTORS_(SOFTBIT_LTE_LINE_(k, SOFTBIT_LTE_ROWS_(k)))))

/** At least what `_size` asks for, which is never above 128 KiB; and the same with `low_memory`. */
#define SOFTBIT_LTE_TURBO_DECODER_BYTES(max_k)                                                     \
    SOFTBIT_MIN_(SOFTBIT_OBJECT_(SOFTBIT_LTE_TURBO_(max_k)),                                       \
                 (size_t)128 * 1024 + SOFTBIT_RED_ZONE_BYTES)
#define SOFTBIT_LTE_TURBO_LOW_MEMORY_BYTES(max_k)                                                  \
    SOFTBIT_OBJECT_(SOFTBIT_LTE_TURBO_LOW_MEMORY_(max_k))

SOFTBIT_API softbit_status
softbit_lte_turbo_decoder_size(size_t *bytes, const softbit_lte_turbo_decoder_config *config);
SOFTBIT_API softbit_status
softbit_lte_turbo_decoder_init(softbit_lte_turbo_decoder **decoder, void *memory, size_t bytes,
                               const softbit_lte_turbo_decoder_config *config);
SOFTBIT_API softbit_status softbit_lte_turbo_decoder_create(
    softbit_lte_turbo_decoder **decoder, const softbit_lte_turbo_decoder_config *config);
SOFTBIT_API void softbit_lte_turbo_decoder_destroy(softbit_lte_turbo_decoder *decoder);

/**
 * Decodes one block. The outcome does not depend on earlier calls.
 *
 * @param bits   [k / 8] The decisions: 1 where the posterior LLR is negative.
 * @param soft   [k] The posterior LLRs, in the unit of `llr`; or NULL.
 * @param result Or NULL.
 * @param llr    [SOFTBIT_LTE_CODE_BITS(k)] 0 for a bit that was not sent.
 * @return SOFTBIT_ERR_BLOCK_SIZE for a K that LTE lacks, SOFTBIT_ERR_TOO_LARGE above `max_k`.
 *
 * @par Numerics
 * Max-Log shifts each block to its own working scale, so LLRs may come at any scale. Log-MAP
 * needs true LLRs. Channel values and extrinsics are limited so that no metric can overflow.
 */
SOFTBIT_API softbit_status softbit_lte_turbo_decode(softbit_lte_turbo_decoder *decoder,
                                                    uint8_t *bits, softbit_llr *soft,
                                                    softbit_turbo_result *result,
                                                    const softbit_llr *llr, size_t k,
                                                    const softbit_turbo_options *options);

/** The same for int8 LLRs, at either width of metrics, and with no buffer to widen them in. */
SOFTBIT_API softbit_status softbit_lte_turbo_decode_int8(softbit_lte_turbo_decoder *decoder,
                                                         uint8_t *bits, softbit_llr *soft,
                                                         softbit_turbo_result *result,
                                                         const int8_t *llr, size_t k,
                                                         const softbit_turbo_options *options);

/**
 * A decoder for many blocks of one size. Below K = 2048 it gives each block a lane of its own, and
 * so needs no windows: it is then the faster from about 32 blocks on, and its soft output is closer
 * to the ideal decoder's. From K = 2048 on it gives the bits of softbit_lte_turbo_decode().
 */
typedef struct softbit_lte_turbo_batch softbit_lte_turbo_batch;

/* With a block in each lane: 5 lines of LLRs; the forward metrics of up to 128 rows, or with 32
 * lanes of every other; 3 sets of metrics for each span of 96 rows, and 4 more; and the
 * interleaver. */
#define SOFTBIT_LTE_IN_LANES_(k)                                                                   \
    (SOFTBIT_VECTORS_(5 * ((k) + 4) + (SOFTBIT_MAX_LANES < 32 ? 8 : 4) * SOFTBIT_MIN_(k, 128) +    \
                      8 * (3 * SOFTBIT_DIVIDE_UP_(k, 96) + 4)) +                                   \
     sizeof(uint16_t) * (k))
/* At 8 bits there are two blocks to a lane. Each has its decisions twice, and its stop rule. */
#define SOFTBIT_LTE_BLOCK_STATES_(k)                                                               \
    (2 * (size_t)SOFTBIT_MAX_LANES * (2 * SOFTBIT_ROUND_UP_(k, 128) / 8 + 32))
/* The object has 4 queues of 64 blocks, and the workspace a plan. */
#define SOFTBIT_LTE_BATCH_FIXED_                                                                   \
    (SOFTBIT_STRUCT_(20 + 4 * 64, 4 * 64 * 8) + SOFTBIT_STRUCT_(48, SOFTBIT_VECTORS_(12)) +        \
     SOFTBIT_PADDING_(4))

/** At least what `_size` asks for. From K = 2048 on, that includes a decoder of single blocks. */
#define SOFTBIT_LTE_TURBO_BATCH_BYTES(max_k)                                                       \
    SOFTBIT_OBJECT_(SOFTBIT_LTE_BATCH_FIXED_ + SOFTBIT_LTE_IN_LANES_(SOFTBIT_MIN_(max_k, 2016)) +  \
                    SOFTBIT_LTE_BLOCK_STATES_(SOFTBIT_MIN_(max_k, 2016)) +                         \
                    ((max_k) > 2016 ? SOFTBIT_LTE_TURBO_DECODER_BYTES(max_k) : 0))

SOFTBIT_API softbit_status
softbit_lte_turbo_batch_size(size_t *bytes, const softbit_lte_turbo_decoder_config *config);
SOFTBIT_API softbit_status
softbit_lte_turbo_batch_init(softbit_lte_turbo_batch **batch, void *memory, size_t bytes,
                             const softbit_lte_turbo_decoder_config *config);
SOFTBIT_API softbit_status softbit_lte_turbo_batch_create(
    softbit_lte_turbo_batch **batch, const softbit_lte_turbo_decoder_config *config);
SOFTBIT_API void softbit_lte_turbo_batch_destroy(softbit_lte_turbo_batch *batch);

/**
 * As softbit_lte_turbo_decode(), with `blocks` of each array one after another. A block's outcome
 * does not depend on the others, nor on how many there are.
 */
SOFTBIT_API softbit_status softbit_lte_turbo_batch_decode(
    softbit_lte_turbo_batch *batch, uint8_t *bits, softbit_llr *soft, softbit_turbo_result *results,
    const softbit_llr *llr, size_t k, size_t blocks, const softbit_turbo_options *options);

SOFTBIT_END_DECLS
#endif
