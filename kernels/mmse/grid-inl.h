/* The way in from an OFDM grid, and out to one. Its problems are neighbours in each row, so they
 * come into the lanes with no transposing. */
#ifndef SOFTBIT_MMSE_GRID_INL_H
#define SOFTBIT_MMSE_GRID_INL_H

#include "mmse/shared_noise.h"
#include "mmse/sums-inl.h"

SIMD_INLINE vf_pair load_whitened(const group *g, const mmse_grid *grid, const softbit_ci16 *rows,
                                  size_t row, size_t antenna) {
    vf words;
    load_words(span_of(g), &words, 1, rows + row * grid->stride, 1, 1);
    const antenna_gain gain = grid->gains[antenna];
    const v16 raised = v16_shift_left(integers(words), gain.shift);
    return kept_factor(vf_from_bits(v32_from_pairs(v16_mul_q15(raised, v16_splat(gain.gain_q15)))));
}

SIMD_INLINE void load_from_grid(const group *g, const mmse_job *job) {
    const size_t antennas = g->shape.antennas, streams = g->shape.streams;
    FOR (a, 0, antennas) {
        g->received[a] = load_whitened(g, job->grid, job->received, a, a);
        FOR (i, 0, streams)
            g->channel[a * streams + i] =
                load_whitened(g, job->grid, job->channels, i * antennas + a, a);
    }
}

/* For a variance up to 64. It is rounded in two parts, since vf_round() takes only 22 bits. */
SIMD_INLINE v32 variance_q24(vf variance) {
    const vf q15 = vf_mul(variance, vf_splat(0x1p15F));
    const v32 high = vf_round(q15);
    const v32 low = vf_round(vf_mul(vf_sub(q15, vf_from_v32(high)), vf_splat(0x1p9F)));
    return v32_add(v32_shift_left(high, 9), low);
}

SIMD_INLINE void store_to_grid(const group *g, const mmse_job *job) {
    const vf most = vf_splat((float)INFINITE_FROM_Q24 / SOFTBIT_VARIANCE_ONE);
    FOR (i, 0, g->shape.streams) {
        const v32_mask heard = vf_less(g->variances[i], most);
        const v32 variance = variance_q24(vf_min(g->variances[i], most));
        const vf words[] = {
            vf_from_bits(v32_select(heard, rounded_pairs(g->solution[i]), v32_splat(0))),
            vf_from_bits(v32_select(heard, variance, v32_splat(-1)))};
        const size_t row = i * job->grid->count;
        store_words(span_of(g), (softbit_ci16 *)job->estimates + row, &words[0], 1, 1);
        store_words(span_of(g), job->grid->variances_q24 + row, &words[1], 1, 1);
    }
}

#endif
