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
} softbit_lte_turbo_decoder_config;

/**
 * At least what `_size` asks for, on any instruction set of this CPU family. A short block leaves
 * lanes empty, so it can need as much as a longer one: hence one figure for wide vectors, and one
 * up to K = 1024. Past that, each bit takes 16 bytes.
 */
#define SOFTBIT_LTE_TURBO_DECODER_BYTES(max_k)                                                     \
    ((SOFTBIT_MAX_LANES > 8 ? 131072                                                               \
      : (max_k) <= 1024     ? 29760                                                                \
                            : 26624 + 16 * (size_t)(max_k)) +                                          \
     SOFTBIT_RED_ZONE_BYTES)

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

/**
 * At least what `_size` asks for, on any instruction set. Beside a single decoder, each lane has 12
 * bytes for each bit of a block below K = 2048, and 2560 for state metrics.
 */
#define SOFTBIT_LTE_TURBO_BATCH_BYTES(max_k)                                                       \
    (SOFTBIT_LTE_TURBO_DECODER_BYTES(max_k) + 8192 +                                               \
     SOFTBIT_MAX_LANES * (2560 + 12 * (size_t)((max_k) < 2048 ? (max_k) : 2048)))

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
