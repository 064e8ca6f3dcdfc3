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

/* TS 36.211 10.1.2.3, less the pilots. */
static inline uint32_t resource_unit_symbols(uint32_t tones) { return tones == 1 ? 96 : 144; }

/* The downlink gets one column, which changes no order. So does a single tone, which has one row.
 */
static inline softbit_status read_columns(softbit_lte_transmission *known) {
    const uint32_t tones = known->tones;
    if (known->channel == SOFTBIT_LTE_NPUSCH) {
        if (tones != 1 && tones != 3 && tones != 6 && tones != 12)
            return SOFTBIT_ERR_TONES;
        known->interleaver_columns = tones == 1 ? 1 : resource_unit_symbols(tones) / tones;
        return SOFTBIT_OK;
    }
    if (tones != 0)
        return SOFTBIT_ERR_TONES;
    if (known->interleaver_columns > SOFTBIT_LTE_MAX_COLUMNS)
        return SOFTBIT_ERR_COLUMNS;
    if (known->channel == SOFTBIT_LTE_DL_SCH)
        known->interleaver_columns = 1;
    else if (known->interleaver_columns == 0)
        known->interleaver_columns = known->channel == SOFTBIT_LTE_SL_SCH ? 10 : 12;
    return known->guard_symbol && known->interleaver_columns == 1 ? SOFTBIT_ERR_COLUMNS
                                                                  : SOFTBIT_OK;
}

/* The symbols that the channel interleaver moves as one: on the uplink, one for each layer. */
static inline uint32_t cell_symbols(const softbit_lte_transmission *transmission) {
    return transmission->channel == SOFTBIT_LTE_UL_SCH ? transmission->layers : 1;
}

/* Fills in the defaults. */
static inline softbit_status read_transmission(softbit_lte_transmission *known,
                                               const softbit_lte_transmission *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(*known, given));
    if ((unsigned)known->channel > SOFTBIT_LTE_NPUSCH)
        return SOFTBIT_ERR_CHANNEL;
    const bool is_npusch = known->channel == SOFTBIT_LTE_NPUSCH;
    if (known->modulation < SOFTBIT_BPSK ||
        known->modulation > (is_npusch ? SOFTBIT_QAM16 : SOFTBIT_QAM1024) ||
        (known->modulation != SOFTBIT_BPSK && known->modulation % 2 != 0))
        return SOFTBIT_ERR_LTE_MODULATION;
    TRY(check_tbs(known->tbs));
    TRY(check_selection(known->rv, known->soft_buffer_bits));
    TRY(check_c_init(known->c_init));
    const uint32_t most_layers = known->channel == SOFTBIT_LTE_UL_SCH ? 2 : SOFTBIT_LTE_MAX_LAYERS;
    if (known->layers > (is_npusch ? 1 : most_layers))
        return SOFTBIT_ERR_LAYERS;

    if (known->layers == 0)
        known->layers = 1;
    known->guard_symbol = known->channel == SOFTBIT_LTE_SL_SCH && known->guard_symbol;
    TRY(read_columns(known));
    const uint32_t unit = is_npusch ? resource_unit_symbols(known->tones)
                                    : known->interleaver_columns * cell_symbols(known);
    if (known->symbols == 0 || known->symbols > SOFTBIT_LTE_MAX_SYMBOLS ||
        known->symbols % known->layers != 0 || known->symbols % unit != 0)
        return SOFTBIT_ERR_SYMBOL_COUNT;
    return SOFTBIT_OK;
}

/* The rows of the channel interleaver's matrix. NPUSCH has a matrix for each resource unit. */
static inline size_t matrix_rows(const softbit_lte_transmission *transmission) {
    return transmission->tones > 1 ? transmission->tones
                                   : transmission->symbols / transmission->interleaver_columns /
                                         cell_symbols(transmission);
}

static inline size_t matrix_bits(const softbit_lte_transmission *transmission) {
    return matrix_rows(transmission) * transmission->interleaver_columns *
           cell_symbols(transmission) * transmission->modulation;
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
