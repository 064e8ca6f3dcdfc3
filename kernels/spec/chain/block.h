/* The argument checks of a chain, and the constants of its loops, which the reference shares. */
#ifndef SOFTBIT_SPEC_CHAIN_BLOCK_H
#define SOFTBIT_SPEC_CHAIN_BLOCK_H

#include <softbit/chain.h>

#include "core/iteration.h"
#include "spec/lte/arguments.h"
#include "spec/nr/arguments.h"

/* Max-Log and min-sum overrate their extrinsics. */
enum { CHAIN_SCALE_Q15 = 24576 };

/* A stronger LLR says no more. Limited, it cannot make a decoder round the weak ones away. */
enum { CHAIN_CERTAIN_NATS = 32 };

/* A transport block of either standard, checked. */
typedef struct {
    union {
        softbit_lte_transmission lte;
        softbit_nr_transmission nr;
    };
    softbit_constellation constellation;
    uint32_t tbs, c_init, scrambler_offset;
    bool unscrambled;
    size_t symbols, symbol_bits; /* before any guard. 0 symbols: there is no block */
    size_t all_bits;             /* G */
} chain_block;

static inline size_t chain_bits(const chain_block *block) {
    return block->symbols * block->symbol_bits;
}

static inline softbit_status read_chain_config(softbit_chain_config *config,
                                               const softbit_chain_config *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(*config, given));
    if ((unsigned)config->standard > SOFTBIT_CHAIN_NR)
        return SOFTBIT_ERR_STANDARD;
    if (config->max_bits == 0 ||
        config->max_bits > SOFTBIT_MAX_BITS_PER_SYMBOL * SOFTBIT_LTE_MAX_SYMBOLS)
        return SOFTBIT_ERR_SYMBOL_COUNT;
    if (config->standard == SOFTBIT_CHAIN_LTE) {
        TRY(read_metric_bits(&config->metric_bits));
        return check_tbs(config->max_tbs);
    }
    if (config->metric_bits != 0 && config->metric_bits != 8)
        return SOFTBIT_ERR_RANGE;
    return config->max_tbs > 0 && config->max_tbs % 8 == 0 && config->max_tbs <= SOFTBIT_NR_MAX_TBS
               ? SOFTBIT_OK
               : SOFTBIT_ERR_NR_TBS;
}

/* Accepts the block, if it suits the chain. */
static inline softbit_status accept_block(chain_block *block, const softbit_chain_config *config,
                                          softbit_chain_standard standard, size_t symbols) {
    if (standard != config->standard)
        return SOFTBIT_ERR_STANDARD;
    if (block->tbs > config->max_tbs || block->all_bits > config->max_bits)
        return SOFTBIT_ERR_TOO_LARGE;
    block->symbols = symbols;
    return SOFTBIT_OK;
}

static inline softbit_status read_lte_block(chain_block *block, const softbit_chain_config *config,
                                            const softbit_lte_transmission *given) {
    softbit_lte_transmission lte;
    block->symbols = 0;
    TRY(read_transmission(&lte, given));
    *block = (chain_block){.lte = lte,
                           .constellation.modulation = lte.modulation,
                           .tbs = lte.tbs,
                           .c_init = lte.c_init,
                           .scrambler_offset = lte.scrambler_offset,
                           .unscrambled = lte.unscrambled,
                           .symbol_bits = lte.modulation,
                           .all_bits = transmission_bits(&lte)};
    return accept_block(block, config, SOFTBIT_CHAIN_LTE, symbols_before_guard(&lte));
}

static inline softbit_status read_nr_block(chain_block *block, const softbit_chain_config *config,
                                           const softbit_nr_transmission *given) {
    softbit_nr_transmission nr;
    block->symbols = 0;
    TRY(read_nr_transmission(&nr, given));
    *block = (chain_block){.nr = nr,
                           .constellation.modulation = nr.modulation,
                           .tbs = nr.tbs,
                           .c_init = nr.c_init,
                           .symbol_bits = nr_symbol_bits(nr.modulation),
                           .all_bits = nr_transmission_bits(&nr)};
    return accept_block(block, config, SOFTBIT_CHAIN_NR, nr.symbols);
}

/* Fills in the defaults. */
static inline softbit_status read_chain_options(softbit_chain_options *options,
                                                const softbit_chain_config *config,
                                                const softbit_chain_options *given) {
    enum { DEFAULT_PASSES = 4, MOST = 1000 };
    const bool lte = config->standard == SOFTBIT_CHAIN_LTE;
    TRY(READ_CONFIG(*options, given));
    if ((unsigned)options->algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    if (options->iterations > MOST || options->passes > MOST)
        return SOFTBIT_ERR_RANGE;
    if (options->iterations == 0)
        options->iterations = DEFAULT_ITERATIONS;
    if (options->passes == 0)
        options->passes = DEFAULT_PASSES;
    return lte ? check_metric_bits(config->metric_bits, options->algorithm) : SOFTBIT_OK;
}

/* Where a code block starts among the bytes of all. The small ones come first. */
static inline size_t lte_block_start(const softbit_lte_segmentation *sizes, size_t index) {
    const size_t small = min_size(index, sizes->small_blocks);
    return (small * sizes->small_k + (index - small) * sizes->large_k) / 8;
}

/* What a code block's decoder is told. */
static inline softbit_status chain_turbo_options(softbit_turbo_options *turbo,
                                                 const softbit_chain_options *options,
                                                 const softbit_lte_segmentation *sizes) {
    const softbit_turbo_options given = {
        .size = sizeof given, .algorithm = options->algorithm, .iterations = options->iterations};
    return read_block_options(turbo, &given, sizes->code_blocks);
}

static inline softbit_status chain_ldpc_options(softbit_ldpc_options *ldpc,
                                                const softbit_chain_options *options,
                                                const softbit_nr_segmentation *sizes) {
    const softbit_ldpc_options given = {
        .size = sizeof given, .algorithm = options->algorithm, .iterations = options->iterations};
    return read_nr_options(ldpc, &given, sizes);
}

/* The options of a direction finder's first estimate, which has no code to go by. */
static inline softbit_status read_known_channel(softbit_doa_options *blind,
                                                const softbit_doa_options *known,
                                                const chain_block *block,
                                                softbit_modulation finders) {
    TRY(READ_CONFIG(*blind, known));
    *blind = (softbit_doa_options){.size = sizeof *blind,
                                   .estimator = SOFTBIT_DOA_NON_DATA_AIDED,
                                   .noise_variance = blind->noise_variance,
                                   .gain = blind->gain,
                                   .phase = blind->phase};
    return finders == block->constellation.modulation ? SOFTBIT_OK : SOFTBIT_ERR_MODULATION;
}

#endif
