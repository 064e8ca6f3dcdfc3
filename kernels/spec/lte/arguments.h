/* The transport channel's argument checks, which the references share. */
#ifndef SOFTBIT_SPEC_LTE_ARGUMENTS_H
#define SOFTBIT_SPEC_LTE_ARGUMENTS_H

#include <softbit/convolutional.h>
#include <softbit/lte.h>

#include "core/config.h"
#include "spec/transport/arguments.h"

static inline softbit_status check_tbs(size_t tbs) {
    return tbs > 0 && tbs % 8 == 0 && tbs <= SOFTBIT_LTE_MAX_TBS ? SOFTBIT_OK : SOFTBIT_ERR_TBS;
}

/* Within these limits even the shortest soft buffer holds a bit that can be sent. */
static inline softbit_status check_code_block(const softbit_lte_code_block *block) {
    if (!block)
        return SOFTBIT_ERR_NULL;
    if (block->k == 0 || softbit_lte_k_at_least(block->k) != block->k)
        return SOFTBIT_ERR_BLOCK_SIZE;
    if (block->fillers >= 64 || block->fillers > block->k - 24)
        return SOFTBIT_ERR_FILLERS;
    return check_selection(block->rv, block->soft_buffer_bits);
}

static inline softbit_status check_conv_k(size_t k) {
    return k > 0 && k <= SOFTBIT_CONV_MAX_K ? SOFTBIT_OK : SOFTBIT_ERR_RANGE;
}

/* Fills in the defaults. The downlink gets one interleaver column, which changes no order. */
static inline softbit_status read_transmission(softbit_lte_transmission *known,
                                               const softbit_lte_transmission *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(*known, given));
    if (known->channel != SOFTBIT_LTE_DL_SCH && known->channel != SOFTBIT_LTE_SL_SCH)
        return SOFTBIT_ERR_CHANNEL;
    if (known->modulation < SOFTBIT_QPSK || known->modulation > SOFTBIT_QAM1024 ||
        known->modulation % 2 != 0)
        return SOFTBIT_ERR_LTE_MODULATION;
    TRY(check_tbs(known->tbs));
    TRY(check_selection(known->rv, known->soft_buffer_bits));
    TRY(check_c_init(known->c_init));
    if (known->layers > SOFTBIT_LTE_MAX_LAYERS)
        return SOFTBIT_ERR_LAYERS;
    if (known->interleaver_columns > SOFTBIT_LTE_MAX_COLUMNS)
        return SOFTBIT_ERR_COLUMNS;

    if (known->layers == 0)
        known->layers = 1;
    known->guard_symbol = known->channel == SOFTBIT_LTE_SL_SCH && known->guard_symbol;
    if (known->channel == SOFTBIT_LTE_DL_SCH)
        known->interleaver_columns = 1;
    else if (known->interleaver_columns == 0)
        known->interleaver_columns = 10;
    if (known->guard_symbol && known->interleaver_columns == 1)
        return SOFTBIT_ERR_COLUMNS;
    if (known->symbols == 0 || known->symbols > SOFTBIT_LTE_MAX_SYMBOLS ||
        known->symbols % known->layers != 0 || known->symbols % known->interleaver_columns != 0)
        return SOFTBIT_ERR_SYMBOL_COUNT;
    return SOFTBIT_OK;
}

/* G. */
static inline size_t transmission_bits(const softbit_lte_transmission *transmission) {
    return (size_t)transmission->symbols * transmission->modulation;
}

/* All of them, less the guard's column. */
static inline size_t symbols_before_guard(const softbit_lte_transmission *transmission) {
    const size_t column = transmission->symbols / transmission->interleaver_columns;
    return transmission->symbols - (transmission->guard_symbol ? column : 0);
}

/* Checked before the turbo decoder sees them, by when a HARQ buffer has already changed. */
static inline softbit_status read_block_options(softbit_turbo_options *known,
                                                const softbit_turbo_options *given,
                                                size_t code_blocks) {
    TRY(READ_CONFIG(*known, given));
    known->stop = code_blocks > 1 ? SOFTBIT_STOP_CRC24B : SOFTBIT_STOP_CRC24A;
    if ((unsigned)known->algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    if (known->iterations > SOFTBIT_TURBO_MAX_ITERATIONS || known->scale_q15 > INT16_MAX)
        return SOFTBIT_ERR_RANGE;
    return SOFTBIT_OK;
}

#endif
