#include <softbit/chain.h>

#include "base/common.h"
#include "fuzz/objects.h"

typedef struct {
    softbit_chain *chain;
    softbit_modulation modulation;
    uint32_t symbols; /* before any guard */
    uint8_t *payload;
    softbit_chain_options options;
    softbit_chain_result result;
} begun;

static bool begin_block(trial *self, begun *block, softbit_chain_standard standard) {
    const uint32_t tbs = 8 * pick_rashly(self, 1, 40), rv = pick_rashly(self, 0, 3);
    const uint32_t limit = pick(self, 0, 1) * pick(self, 0, 900), columns = pick(self, 0, 4);
    block->modulation = (softbit_modulation)(2 * pick_rashly(self, 1, 5));
    block->symbols = 12 * pick_rashly(self, 1, 20);
    const softbit_lte_transmission lte = {sizeof lte,
                                          columns ? SOFTBIT_LTE_SL_SCH : SOFTBIT_LTE_DL_SCH,
                                          block->modulation,
                                          tbs,
                                          block->symbols,
                                          rv,
                                          .soft_buffer_bits = limit,
                                          .interleaver_columns = columns,
                                          .guard_symbol = 1};
    const softbit_nr_transmission nr = {
        sizeof nr, block->modulation,        tbs, block->symbols, pick(self, 0, 1) ? 0.3F : 0.9F,
        rv,        .soft_buffer_bits = limit};
    const bool is_lte = (standard == SOFTBIT_CHAIN_LTE) == (pick(self, 0, 15) < 15);
    if ((is_lte ? softbit_chain_begin_lte(block->chain, &lte)
                : softbit_chain_begin_nr(block->chain, &nr)) != SOFTBIT_OK)
        return false;
    block->symbols -= is_lte && columns ? block->symbols / columns : 0;
    block->payload = TRIAL_BUFFER(self, uint8_t, tbs / 8);
    return true;
}

static void receive_mimo(trial *self, begun *block) {
    softbit_mmse_config config = {.size = sizeof config};
    config.antennas = pick(self, 1, 5);
    config.streams = pick(self, 1, 5);
    softbit_mmse *mmse;
    TRIAL_OBJECT(self, softbit_mmse, mmse, &config);
    const size_t samples = (size_t)(block->symbols / config.streams) * config.antennas;
    const size_t gains = samples * config.streams;
    const float variance = pick_float(self);
    if (pick(self, 0, 1))
        softbit_chain_receive_mimo_ci16(block->chain, mmse, block->payload, &block->result,
                                        TRIAL_BUFFER(self, softbit_ci16, samples),
                                        TRIAL_BUFFER(self, softbit_ci16, gains), variance,
                                        &block->options);
    else
        softbit_chain_receive_mimo_cf32(block->chain, mmse, block->payload, &block->result,
                                        trial_cf32(self, samples), trial_cf32(self, gains),
                                        variance, &block->options);
}

static void receive_coloured(trial *self, begun *block) {
    const softbit_whitener_config config = {sizeof config, .max_symbols = pick(self, 200, 256)};
    softbit_whitener *whitener;
    TRIAL_OBJECT(self, softbit_whitener, whitener, &config);
    softbit_chain_receive_coloured_cf32(block->chain, whitener, block->payload, &block->result,
                                        trial_cf32(self, block->symbols), &block->options);
}

static void receive_direction(trial *self, begun *block) {
    static const softbit_position positions[] = {{0, 0}, {0.5F, 0}, {0, 0.5F}};
    const softbit_doa_receiver_config config = {
        sizeof config, .modulation = block->modulation, .antennas = COUNT_OF(positions),
        .max_snapshots = pick(self, 200, 256), .positions = positions};
    const softbit_doa_options known = {sizeof known,
                                       .gain = pick(self, 0, 1) ? pick_float(self) : 0};
    softbit_doa_receiver *finder;
    softbit_doa_result found;
    TRIAL_OBJECT(self, softbit_doa_receiver, finder, &config);
    const softbit_status status =
        softbit_chain_receive_doa_cf32(block->chain, finder, block->payload, &block->result, &found,
                                       trial_cf32(self, COUNT_OF(positions) * block->symbols),
                                       COUNT_OF(positions), &known, &block->options);
    MUST(status != SOFTBIT_OK ||
         (found.angle >= found.first_angle && found.angle <= found.last_angle));
}

void chain_trial(trial *self) {
    softbit_chain_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.standard = (softbit_chain_standard)pick_rashly(self, 0, SOFTBIT_CHAIN_NR);
    config.max_tbs = 8 * pick_rashly(self, 30, 50);
    config.max_bits = pick_rashly(self, 1800, 2400);
    config.metric_bits = pick(self, 0, 1) ? pick_metric_bits(self) : 0;
    begun block = {.options.size = pick_size(self, sizeof block.options)};
    block.options.algorithm = (softbit_algorithm)pick_rashly(self, 0, SOFTBIT_LOGMAP);
    block.options.iterations = pick(self, 1, 2);
    block.options.passes = pick(self, 1, 2);
    TRIAL_OBJECT(self, softbit_chain, block.chain, &config);

    for (int turn = 0; turn < 2; turn++) {
        if (!begin_block(self, &block, config.standard))
            continue;
        const size_t bits =
            block.symbols *
            softbit_bits_per_symbol(&(softbit_constellation){.modulation = block.modulation});
        const uint32_t call = pick(self, 0, 3);
        if (call == 0)
            softbit_chain_decode(block.chain, block.payload, TRIAL_BUFFER(self, softbit_llr, bits),
                                 &block.result, TRIAL_BUFFER(self, softbit_llr, bits),
                                 &block.options);
        else
            (call == 1   ? receive_mimo
             : call == 2 ? receive_coloured
                         : receive_direction)(self, &block);
    }
}
