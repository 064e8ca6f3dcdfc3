/* The filter x = W y + M m of detect-inl.h, written out: W = C H^H / beta by rows, and M = I - W H,
 * which is C diag(lambda) / beta off the diagonal and 0 on it. kernels.h has the stored form. */
#ifndef SOFTBIT_MMSE_PREPARE_INL_H
#define SOFTBIT_MMSE_PREPARE_INL_H

#include "mmse/detect-inl.h"

/* The transpose of C H^H takes the place of H. On a channel of low rank, a product with C itself
 * would be less accurate. */
SIMD_INLINE void weigh_antennas(const group *g) {
    const size_t n = g->shape.streams, runs = g->shape.antennas / TOGETHER;
    FOR (i, 0, g->shape.antennas * n)
        g->channel[i] = conjugate(factor_as_floats(g, g->channel[i]));
    FOR (run, 0, runs)
        substitute(g, g->channel + run * TOGETHER * n, TOGETHER);
    FOR (a, runs * TOGETHER, g->shape.antennas)
        substitute(g, g->channel + a * n, 1);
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
    return (vf_pair){vf_from_bits(v32_of_halves(re, v32_sub(v32_splat(0), im))),
                     vf_from_bits(v32_of_halves(im, re))};
}

SIMD_INLINE void store_row(const group *g, int32_t *first_filter_row, const void *row) {
    store_words(span_of(g), first_filter_row, row, 2 * g->shape.streams, filter_words(g->shape));
}

/* What the weights of each stream are multiplied by in Q12: those of W, then those of M. */
SIMD_INLINE vf *received_scales(const group *g) { return (vf *)g->means; }
SIMD_INLINE vf *mean_scales(const group *g) { return received_scales(g) + g->shape.streams; }

/* Takes the energies of row i of W and of M. */
SIMD_INLINE void size_stream(const group *g, size_t i, vf noise, vf of_received, vf of_means) {
    g->variances[g->shape.streams + i] = vf_mul(noise, of_received);
    received_scales(g)[i] = quantising_scale(of_received, g->shape.antennas);
    mean_scales(g)[i] = quantising_scale(of_means, g->shape.streams);
}

/* Returns the filter's faults. */
SIMD_INLINE unsigned store_extra_rows(const group *g, const mmse_job *job) {
    const mmse_shape shape = g->shape;
    const size_t n = shape.streams;
    store_row(g, job->filters + filter_extra_row(shape, ROW_VARIANCES), g->variances);
    if (!shape.fixed) {
        v32 largest = v32_splat(0);
        FOR (i, 0, 2 * n)
            largest = v32_max(largest, magnitude_bits(g->variances[i]));
        return fault_unless_finite(largest);
    }
    FOR (i, 0, n)
        g->row[i].re = g->row[i].im =
            vf_mul(vf_exact_reciprocal(received_scales(g)[i]), vf_splat(Q12_ONE));
    store_row(g, job->filters + filter_extra_row(shape, ROW_RECEIVED_SCALES), g->row);
    FOR (i, 0, n)
        g->row[i].re = g->row[i].im = vf_exact_reciprocal(mean_scales(g)[i]);
    store_row(g, job->filters + filter_extra_row(shape, ROW_MEAN_SCALES), g->row);
    return 0;
}

/* What follows regularise(). */
SIMD_INLINE unsigned prepare_group(const group *g, const mmse_job *job, vf noise) {
    const mmse_shape shape = g->shape;
    const size_t n = shape.streams;
    factor(g, true);
    weigh_antennas(g);
    invert_lower(g);
    remove_bias(g, noise);
    invert(g);

    FOR (i, 0, n) {
        vf of_received = vf_splat(0), of_means = of_received;
        FOR (a, 0, shape.antennas) {
            g->channel[a * n + i] = scaled(g->channel[a * n + i], g->gain[i]);
            of_received = vf_add(of_received, norm(g, g->channel[a * n + i]));
        }
        if (shape.fixed)
            FOR (j, 0, n)
                of_means = vf_add(of_means, norm(g, mean_weight(g, i, j)));
        size_stream(g, i, noise, of_received, of_means);
    }
    FOR (a, 0, shape.antennas) {
        FOR (i, 0, n)
            g->row[i] = stored_weight(g, g->channel[a * n + i], received_scales(g)[i]);
        store_row(g, job->filters + filter_row(shape, a), g->row);
    }
    FOR (j, 0, n) {
        FOR (i, 0, n)
            g->row[i] = stored_weight(g, mean_weight(g, i, j), mean_scales(g)[i]);
        store_row(g, job->filters + filter_row(shape, shape.antennas + j), g->row);
    }
    return store_extra_rows(g, job);
}

#endif
