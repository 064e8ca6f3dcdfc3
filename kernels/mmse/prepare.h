/* The filter x = W y + M m of detect.h, written out: W = C H^H / beta by rows, and M = I - W H,
 * which is C diag(lambda) / beta off the diagonal and 0 on it. kernels.h has the stored form. */
#ifndef SOFTBIT_MMSE_PREPARE_H
#define SOFTBIT_MMSE_PREPARE_H

#include "mmse/detect.h"

/* W^T takes the place of H. */
SIMD_INLINE void weigh_antennas(const group *g) {
    const size_t n = g->shape.streams;
    FOR (a, 0, g->shape.antennas) {
        vf_pair *weights = g->channel + a * n;
        FOR (j, 0, n)
            g->row[j] = conjugate(factor_as_floats(g, weights[j]));
        FOR (i, 0, n)
            weights[i] = scaled(add_row_product(g, real(vf_splat(0)), +1, i, g->row), g->gain[i]);
    }
}

SIMD_INLINE vf_pair mean_weight(const group *g, size_t i, size_t j) {
    if (i == j)
        return real(vf_splat(0));
    const vf_pair c = j < i ? g->gram[triangle_at(i, j)] : conjugate(g->gram[triangle_at(j, i)]);
    return scaled(scaled(c, g->lambda[j]), g->gain[i]);
}

/* What to multiply `terms` weights of this energy by, so that each fits 16 bits and their sum with
 * any Q12 values fits 32: their length must be below 2^16 / sqrt(2 terms), and below 2^15. Halving
 * and negating the exponent gives a reciprocal root within 3.5%. */
SIMD_INLINE vf quantising_scale(vf energy_of_weights, size_t terms) {
    const vf squared = vf_mul(vf_max(energy_of_weights, vf_splat(0x1p-80F)),
                              vf_splat((float)max_size(2 * terms, 4)));
    const v32 root = v32_sub(v32_splat(0x5F375A00), v32_shift_right(vf_bits(squared), 1));
    return vf_mul(vf_from_bits(root), vf_splat(0.96F * 0x1p16F));
}

SIMD_INLINE vf_pair stored_weight(const group *g, vf_pair weight, vf scale) {
    if (!g->shape.fixed)
        return weight;
    const v32 re = vf_round(vf_mul(weight.re, scale)), im = vf_round(vf_mul(weight.im, scale));
    return (vf_pair){vf_from_bits(pairs_of(re, v32_sub(v32_splat(0), im))),
                     vf_from_bits(pairs_of(im, re))};
}

SIMD_INLINE void store_row(const group *g, int32_t *first_filter_row, const void *row) {
    store_words(g, first_filter_row, row, 2 * g->shape.streams, filter_words(g->shape));
}

/* What follows correlate(). */
SIMD_INLINE unsigned prepare_group(const group *g, const mmse_job *job) {
    const mmse_shape shape = g->shape;
    const size_t n = shape.streams;
    unsigned faults = 0;
    const vf noise = regularise(g, job, &faults);
    factor(g, true);
    invert_lower(g);
    remove_bias(g, noise);
    invert(g);
    weigh_antennas(g);

    vf *received_scales = (vf *)g->means, *mean_scales = received_scales + n;
    v32 largest = v32_splat(0);
    FOR (i, 0, n) {
        vf of_received = vf_splat(0), of_means = of_received;
        FOR (a, 0, shape.antennas)
            of_received = vf_add(of_received, norm(g, g->channel[a * n + i]));
        g->variances[n + i] = vf_mul(noise, of_received);
        largest = v32_max(largest, magnitude_bits(vf_add(g->variances[i], g->variances[n + i])));
        if (shape.fixed)
            FOR (j, 0, n)
                of_means = vf_add(of_means, norm(g, mean_weight(g, i, j)));
        received_scales[i] = quantising_scale(of_received, shape.antennas);
        mean_scales[i] = quantising_scale(of_means, n);
    }

    FOR (a, 0, shape.antennas) {
        FOR (i, 0, n)
            g->row[i] = stored_weight(g, g->channel[a * n + i], received_scales[i]);
        store_row(g, job->filters + filter_row(shape, a), g->row);
    }
    FOR (j, 0, n) {
        FOR (i, 0, n)
            g->row[i] = stored_weight(g, mean_weight(g, i, j), mean_scales[i]);
        store_row(g, job->filters + filter_row(shape, shape.antennas + j), g->row);
    }
    if (shape.fixed) {
        FOR (i, 0, n)
            g->row[i].re = g->row[i].im =
                vf_mul(vf_exact_reciprocal(received_scales[i]), vf_splat(Q12_ONE));
        store_row(g, job->filters + filter_extra_row(shape, ROW_RECEIVED_SCALES), g->row);
        FOR (i, 0, n)
            g->row[i].re = g->row[i].im = vf_exact_reciprocal(mean_scales[i]);
        store_row(g, job->filters + filter_extra_row(shape, ROW_MEAN_SCALES), g->row);
    }
    store_row(g, job->filters + filter_extra_row(shape, ROW_VARIANCES), g->variances);
    return faults | (shape.fixed ? 0 : fault_unless_finite(largest));
}

#endif
