/**
 * Iterative receivers around an LTE or an NR transport block. See docs/chains.md.
 *
 * A chain is the block's whole decoder, from the scrambler to the CRC, with soft output for the
 * bits that were sent. Name the block with softbit_chain_begin_lte() or _nr(). Then call one of the
 * three receivers, or put softbit_chain_decode() in a loop of your own.
 *
 * The arrays hold the transmission's symbols and bits in the order in which they were sent. Where
 * a sidelink transmission has a `guard_symbol`, they end before it.
 */
#ifndef SOFTBIT_CHAIN_H
#define SOFTBIT_CHAIN_H

#include <softbit/doa.h>
#include <softbit/lte.h>
#include <softbit/mmse.h>
#include <softbit/nr.h>
#include <softbit/whitener.h>

SOFTBIT_BEGIN_DECLS

typedef struct softbit_chain softbit_chain;

typedef enum softbit_chain_standard {
    SOFTBIT_CHAIN_LTE = 0,
    SOFTBIT_CHAIN_NR = 1,
} softbit_chain_standard;

typedef struct softbit_chain_config {
    uint32_t size;
    softbit_isa isa;
    softbit_chain_standard standard;
    uint32_t max_tbs;  /**< The largest payload. No default. */
    uint32_t max_bits; /**< The largest G: a transmission's symbols times their bits. No default. */
    /** For LTE, 16 or 8, as softbit_turbo_decoder_config has it. NR's metrics always have 8. */
    uint32_t metric_bits;
} softbit_chain_config;

/* The object holds a block, and a flag for each code block. A sent bit has 3 LLRs, and the detector
 * works on a piece of 512 symbols. */
#define SOFTBIT_CHAIN_(max_bits)                                                                   \
    (SOFTBIT_STRUCT_(24, 192 + SOFTBIT_NR_MAX_CODE_BLOCKS) +                                       \
     SOFTBIT_LLRS_(3 * (size_t)(max_bits) + 160) +                                                 \
     (sizeof(softbit_cf32) + sizeof(float)) * 2 * 512 + SOFTBIT_PADDING_(6))
/* One LTE code block has its sums, its codeword, the place of each code bit, and a decoder. */
#define SOFTBIT_CHAIN_TURBO_(k)                                                                    \
    (SOFTBIT_LLRS_(SOFTBIT_LTE_SOFT_BUFFER_LLRS(k)) +                                              \
     (sizeof(softbit_llr) + sizeof(uint32_t)) * SOFTBIT_LTE_CODE_BITS(k) + SOFTBIT_PADDING_(2) +   \
     SOFTBIT_TURBO_UP_TO_LTE_(k))

/** At least what `_size` asks for. In NR, a codeword is held twice, once with 2 columns more. */
#define SOFTBIT_CHAIN_LTE_BYTES(max_tbs, max_bits)                                                 \
    SOFTBIT_OBJECT_(SOFTBIT_CHAIN_(max_bits) + (size_t)(max_tbs) / 7 +                             \
                    SOFTBIT_CHAIN_TURBO_((size_t)SOFTBIT_LTE_K_BOUND(max_tbs)))
#define SOFTBIT_CHAIN_NR_BYTES(max_tbs, max_bits)                                                  \
    (SOFTBIT_CHAIN_(max_bits) + SOFTBIT_NR_PACKED_(max_tbs) +                                      \
     SOFTBIT_LLRS_(2 *                                                                             \
                   (SOFTBIT_NR_CODE_BITS_(max_tbs, 1, 1) + SOFTBIT_NR_LIFTING_BOUND(max_tbs))) +   \
     SOFTBIT_NR_LDPC_(SOFTBIT_LDPC_DECODER_TIGHT_BYTES, max_tbs))

SOFTBIT_API softbit_status softbit_chain_size(size_t *bytes, const softbit_chain_config *config);
SOFTBIT_API softbit_status softbit_chain_init(softbit_chain **chain, void *memory, size_t bytes,
                                              const softbit_chain_config *config);
SOFTBIT_API softbit_status softbit_chain_create(softbit_chain **chain,
                                                const softbit_chain_config *config);
SOFTBIT_API void softbit_chain_destroy(softbit_chain *chain);

/**
 * Starts a block. Until one is accepted, the calls below return SOFTBIT_ERR_NO_BLOCK.
 *
 * @return SOFTBIT_ERR_STANDARD on a chain of the other standard; SOFTBIT_ERR_TOO_LARGE above
 *         `max_tbs` or `max_bits`.
 */
SOFTBIT_API softbit_status softbit_chain_begin_lte(softbit_chain *chain,
                                                   const softbit_lte_transmission *transmission);
SOFTBIT_API softbit_status softbit_chain_begin_nr(softbit_chain *chain,
                                                  const softbit_nr_transmission *transmission);

typedef struct softbit_chain_options {
    uint32_t size;
    softbit_algorithm algorithm; /**< The decoder's. Default SOFTBIT_SCALED. */
    uint32_t iterations;         /**< The most for a code block in a pass, up to 1000. Default 8. */
    uint32_t passes;             /**< The most that a receiver makes, up to 1000. Default 4. */
} softbit_chain_options;

typedef struct softbit_chain_result {
    bool crc_ok; /**< Every code block's CRC holds, and so does the transport block's. */
    /** Since the block or the receiver was started. The iterations are those of all code blocks. */
    uint32_t passes, iterations;
    uint32_t reserved[5]; /**< Set to 0. */
} softbit_chain_result;

/**
 * One pass: decodes each code block afresh, until its CRC holds. A code block that has passed is
 * not decoded again, and keeps its extrinsics, until a block is begun or a receiver runs. The call
 * after one with `crc_ok` starts from scratch too.
 *
 * @param payload   [tbs / 8] The decisions, right only if `crc_ok`.
 * @param extrinsic [G] What the code and all other bits say of each sent bit; or NULL. It may be
 *                  `llr` itself. SOFTBIT_SCALED scales it by 3/4.
 * @param llr       [G] True LLRs, which count as at most 32 nats.
 */
SOFTBIT_API softbit_status softbit_chain_decode(softbit_chain *chain, uint8_t *payload,
                                                softbit_llr *extrinsic,
                                                softbit_chain_result *result,
                                                const softbit_llr *llr,
                                                const softbit_chain_options *options);

/* ---- The receivers. Each decodes the begun block from scratch, and stops on its CRC. ---- */

/**
 * The doubly iterative MIMO receiver. Each pass cancels the other streams' soft symbols, which come
 * from the decoder's posteriors, and solves each vector's MMSE filter anew. The first pass is the
 * linear receiver.
 *
 * @param mmse     It gives the antennas and the streams. Symbol i is on stream i mod streams.
 * @param samples  [symbols / streams][antennas] As int16, in Q12.
 * @param channels [symbols / streams][antennas][streams]
 * @return SOFTBIT_ERR_FRAME_SIZE unless the streams divide the symbols, and the statuses of
 *         softbit_mmse_detect_ci16().
 */
SOFTBIT_API softbit_status softbit_chain_receive_mimo_ci16(
    softbit_chain *chain, softbit_mmse *mmse, uint8_t *payload, softbit_chain_result *result,
    const softbit_ci16 *samples, const softbit_ci16 *channels, float noise_variance,
    const softbit_chain_options *options);
SOFTBIT_API softbit_status softbit_chain_receive_mimo_cf32(
    softbit_chain *chain, softbit_mmse *mmse, uint8_t *payload, softbit_chain_result *result,
    const softbit_cf32 *samples, const softbit_cf32 *channels, float noise_variance,
    const softbit_chain_options *options);

/**
 * The receiver for coloured noise: softbit_whiten_ci16() or _cf32() in each pass.
 *
 * @param samples [symbols] As int16, in Q8.
 */
SOFTBIT_API softbit_status softbit_chain_receive_coloured_ci16(
    softbit_chain *chain, softbit_whitener *whitener, uint8_t *payload,
    softbit_chain_result *result, const softbit_ci16 *samples,
    const softbit_chain_options *options);
SOFTBIT_API softbit_status softbit_chain_receive_coloured_cf32(
    softbit_chain *chain, softbit_whitener *whitener, uint8_t *payload,
    softbit_chain_result *result, const softbit_cf32 *samples,
    const softbit_chain_options *options);

/**
 * Code-aided direction finding, with a snapshot for each symbol. softbit_doa_likelihood() then
 * serves for this block.
 *
 * @param finder    It has the block's modulation, and needs no `code`.
 * @param direction Its `locked` and `stopped` are the block's `crc_ok`.
 * @param snapshots [channels][symbols] As int16, in Q12.
 * @param known     Or NULL. Of these options only `noise_variance`, `gain` and `phase` count.
 * @return SOFTBIT_ERR_MODULATION if the finder has another, and the statuses of
 *         softbit_doa_receive_ci16().
 */
SOFTBIT_API softbit_status softbit_chain_receive_doa_ci16(
    softbit_chain *chain, softbit_doa_receiver *finder, uint8_t *payload,
    softbit_chain_result *result, softbit_doa_result *direction, const softbit_ci16 *snapshots,
    size_t channels, const softbit_doa_options *known, const softbit_chain_options *options);
SOFTBIT_API softbit_status softbit_chain_receive_doa_cf32(
    softbit_chain *chain, softbit_doa_receiver *finder, uint8_t *payload,
    softbit_chain_result *result, softbit_doa_result *direction, const softbit_cf32 *snapshots,
    size_t channels, const softbit_doa_options *known, const softbit_chain_options *options);

SOFTBIT_END_DECLS
#endif
