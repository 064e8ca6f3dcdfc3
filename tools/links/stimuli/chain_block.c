#include "links/stimuli/chain_block.h"

#include <math.h>
#include <string.h>

#include "base/common.h"
#include "links/stimuli/doa_frame.h"

enum { SEED = 0x2345678 }; /* the scrambler's */

static bool is_lte(const coded_block *block) { return block->config.standard == SOFTBIT_CHAIN_LTE; }

static softbit_status make_encoder(coded_block *block, pool *buffers) {
    const softbit_lte_config lte = {sizeof lte, block->config.isa, .max_tbs = block->lte.tbs};
    const softbit_nr_config nr = {sizeof nr, block->config.isa, .max_tbs = block->nr.tbs};
    if (is_lte(block))
        POOL_OBJECT(buffers, softbit_lte_encoder, block->lte_encoder, &lte);
    else
        POOL_OBJECT(buffers, softbit_nr_encoder, block->nr_encoder, &nr);
    return SOFTBIT_OK;
}

softbit_status coded_block_make(coded_block *block, pool *buffers, block_setting set,
                                softbit_isa isa) {
    const softbit_constellation constellation = {.modulation = set.modulation};
    const size_t width = softbit_bits_per_symbol(&constellation), all_bits = set.symbols * width;
    const size_t symbols = set.symbols - (set.columns ? set.symbols / set.columns : 0);
    *block = (coded_block){.config = {sizeof block->config, isa, set.standard, set.tbs,
                                      (uint32_t)all_bits, set.metric_bits},
                           .lte = {sizeof block->lte,
                                   set.columns ? SOFTBIT_LTE_SL_SCH : SOFTBIT_LTE_DL_SCH,
                                   set.modulation, set.tbs, set.symbols, set.rv, SEED,
                                   .soft_buffer_bits = set.soft_buffer_bits,
                                   .interleaver_columns = set.columns, .guard_symbol = 1},
                           .nr = {sizeof block->nr, set.modulation, set.tbs, set.symbols,
                                  fminf((float)set.tbs / (float)all_bits, 0.95F), set.rv, SEED,
                                  .soft_buffer_bits = set.soft_buffer_bits},
                           .constellation = constellation,
                           .tbs = set.tbs,
                           .symbols = symbols,
                           .bits = symbols * width,
                           .payload = POOL_BUFFER(buffers, uint8_t, set.tbs / 8),
                           .decided = POOL_BUFFER(buffers, uint8_t, set.tbs / 8),
                           .sent_bits = POOL_BUFFER(buffers, uint8_t, bytes_for_bits(all_bits)),
                           .sent = POOL_BUFFER(buffers, softbit_cf32, symbols)};
    TRY(softbit_backend_get(&block->backend, isa));
    TRY(make_encoder(block, buffers));
    POOL_OBJECT(buffers, softbit_chain, block->chain, &block->config);
    return coded_block_begin(block);
}

softbit_status coded_block_encode(const coded_block *block) {
    TRY(is_lte(block) ? softbit_lte_encode_bits(block->lte_encoder, block->sent_bits,
                                                block->payload, &block->lte)
                      : softbit_nr_encode_bits(block->nr_encoder, block->sent_bits, block->payload,
                                               &block->nr));
    return softbit_map_cf32(block->backend, block->sent, block->sent_bits, block->symbols,
                            &block->constellation);
}

softbit_status coded_block_draw(coded_block *block, pool *buffers, rng *random,
                                block_setting setting, softbit_isa isa) {
    TRY(coded_block_make(block, buffers, setting, isa));
    rng_bytes(random, block->payload, block->tbs / 8);
    return coded_block_encode(block);
}

softbit_status coded_block_begin(const coded_block *block) {
    return is_lte(block) ? softbit_chain_begin_lte(block->chain, &block->lte)
                         : softbit_chain_begin_nr(block->chain, &block->nr);
}

softbit_status coded_block_reference(softbit_ref_chain **chain, const coded_block *block) {
    TRY(softbit_ref_chain_create(chain, &block->config));
    return is_lte(block) ? softbit_ref_chain_begin_lte(*chain, &block->lte)
                         : softbit_ref_chain_begin_nr(*chain, &block->nr);
}

bool coded_block_arrived(const coded_block *block) {
    return memcmp(block->payload, block->decided, block->tbs / 8) == 0;
}

/* ---- Channels ---- */

mimo_problems coded_block_through_antennas(const coded_block *block, pool *buffers, rng *random,
                                           mimo_setting setting) {
    const mimo_problems p =
        mimo_draw(buffers, random, setting, block->symbols / setting.streams, 1);
    for (size_t i = 0; i < block->symbols; i++)
        mimo_set(p.sent, i, block->sent[i].re, block->sent[i].im);
    mimo_send(&p, random);
    return p;
}

static softbit_cf64 gaussian(rng *random, double variance) {
    const double re = rng_gaussian(random), im = rng_gaussian(random);
    return (softbit_cf64){sqrt(variance / 2) * re, sqrt(variance / 2) * im};
}

mimo_values coded_block_in_noise(const coded_block *block, pool *buffers, rng *random,
                                 softbit_cf64 pole, double snr_db) {
    enum { Q12_PER_Q8 = SOFTBIT_SYMBOL_ONE / SOFTBIT_COLOURED_NOISE_ONE };
    const mimo_values y = mimo_take_values(buffers, block->symbols, false);
    const double variance = pow(10, -snr_db / 10);
    softbit_cf64 w = gaussian(random, variance);
    for (size_t i = 0; i < block->symbols; i++) {
        const softbit_cf64 u =
            gaussian(random, variance * (1 - pole.re * pole.re - pole.im * pole.im));
        w = (softbit_cf64){pole.re * w.re - pole.im * w.im + u.re,
                           pole.re * w.im + pole.im * w.re + u.im};
        mimo_set(y, i, (block->sent[i].re + w.re) / Q12_PER_Q8,
                 (block->sent[i].im + w.im) / Q12_PER_Q8);
        y.floats[i] = (softbit_cf32){y.floats[i].re * Q12_PER_Q8, y.floats[i].im * Q12_PER_Q8};
        y.doubles[i] = (softbit_cf64){y.floats[i].re, y.floats[i].im};
    }
    return y;
}

mimo_values coded_block_at_array(const coded_block *block, pool *buffers, rng *random,
                                 const softbit_doa_receiver_config *array, double angle,
                                 double phase, double snr_db) {
    const size_t count = array->antennas * block->symbols;
    const mimo_values y = mimo_take_values(buffers, count, false);
    doa_spread(y.floats, block->sent, block->symbols, array, angle, phase);
    for (size_t i = 0; i < count; i++) {
        const softbit_cf64 n = gaussian(random, pow(10, -snr_db / 10));
        mimo_set(y, i, y.floats[i].re + n.re, y.floats[i].im + n.im);
    }
    return y;
}
