/* A transport block of either standard with its encoder and its chain, for checks, tests,
 * benchmarks and simulations. */
#ifndef SOFTBIT_LINKS_STIMULI_CHAIN_BLOCK_H
#define SOFTBIT_LINKS_STIMULI_CHAIN_BLOCK_H

#include <softbit/ref/chain.h>

#include "base/pool.h"
#include "base/rng.h"
#include "links/stimuli/mimo.h"

typedef struct {
    softbit_chain_standard standard;
    softbit_modulation modulation;
    uint32_t tbs, symbols, rv;
    uint32_t soft_buffer_bits;
    uint32_t columns; /* not 0: LTE's sidelink, whose last column is the guard's */
    uint32_t metric_bits;
} block_setting;

typedef struct {
    softbit_chain_config config;
    softbit_lte_transmission lte; /* one of these two counts, as does its encoder */
    softbit_nr_transmission nr;
    softbit_lte_encoder *lte_encoder;
    softbit_nr_encoder *nr_encoder;
    const softbit_backend *backend;
    softbit_constellation constellation;
    size_t tbs, symbols, bits; /* the last two end before any guard */

    uint8_t *payload, *decided;
    uint8_t *sent_bits; /* these two follow from `payload`, by coded_block_encode() */
    softbit_cf32 *sent;
    softbit_chain *chain; /* with the block begun */
} coded_block;

/* Everything lives in `buffers`. */
softbit_status coded_block_make(coded_block *block, pool *buffers, block_setting setting,
                                softbit_isa isa);
softbit_status coded_block_encode(const coded_block *block);
/* Both of those, with a random payload. */
softbit_status coded_block_draw(coded_block *block, pool *buffers, rng *random,
                                block_setting setting, softbit_isa isa);

/* Starts the block again. */
softbit_status coded_block_begin(const coded_block *block);
/* A reference with the block begun. Destroy it, whatever the status. */
softbit_status coded_block_reference(softbit_ref_chain **chain, const coded_block *block);

bool coded_block_arrived(const coded_block *block);

/* ---- The block after a channel, with the same values in each format ---- */

/* With a channel of its own for each vector. */
mimo_problems coded_block_through_antennas(const coded_block *block, pool *buffers, rng *random,
                                           mimo_setting setting);
/* In the noise w(n) = pole w(n - 1) + u(n). The int16 values are in Q8. */
mimo_values coded_block_in_noise(const coded_block *block, pool *buffers, rng *random,
                                 softbit_cf64 pole, double snr_db);
/* [antennas][symbols] At an array, with a gain of 1. */
mimo_values coded_block_at_array(const coded_block *block, pool *buffers, rng *random,
                                 const softbit_doa_receiver_config *array, double angle,
                                 double phase, double snr_db);

#endif
