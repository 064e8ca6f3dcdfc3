/* The frame of the direction-finding paper, and the wave that carries it to an array. */
#ifndef SOFTBIT_LINKS_STIMULI_DOA_FRAME_H
#define SOFTBIT_LINKS_STIMULI_DOA_FRAME_H

#include <softbit/doa.h>

#include "base/pool.h"
#include "base/rng.h"

/* Two terminated encoders with LTE's polynomials, a random interleaver, parities punctured evenly
 * and in turn, and a second random interleaver. A frame of `slots` bits carries
 * floor((slots - 12) rate), or SOFTBIT_ERR_FRAME_SIZE. The code's tables live in `buffers`. */
softbit_status doa_frame_code(softbit_turbo_code *code, pool *buffers, size_t slots, double rate,
                              uint64_t seed);

/* [antennas][count] The symbols as they reach the link's array, at a gain of 1. */
softbit_status doa_spread(softbit_cf32 *snapshots, const softbit_cf32 *symbols, size_t count,
                          const softbit_doa_receiver_config *link, double angle, double phase);

typedef struct {
    const softbit_doa_receiver_config *link; /* with `max_snapshots` set */
    const softbit_backend *backend;
    size_t slots, code_bits;
    softbit_turbo_encoder *encoder; /* or NULL */
    uint8_t *block, *sent, *codeword;
    softbit_llr *certain; /* the bits sent, as priors */
    softbit_cf32 *symbols, *snapshots;
} doa_sender;

softbit_status doa_sender_start(doa_sender *sender, pool *buffers, const softbit_backend *backend,
                                const softbit_doa_receiver_config *link);

/* The caller fills `block` and `sent` with random bits. This puts the codeword over the start of
 * `sent`, and makes the snapshots, at a gain of 1 and without noise. */
softbit_status doa_send(doa_sender *sender, double angle, double phase);

/* All of that, with noise. */
softbit_status doa_send_random(doa_sender *sender, rng *random, double angle, double phase,
                               double noise_variance);

#endif
