#include "array/lanes.h"

static void quantise(fixed_weights *fixed, const softbit_cf32 *weights, size_t antennas) {
    const float *parts = (const float *)weights;
    float largest = 0x1p-100F;
    for (size_t i = 0; i < 2 * antennas; i++) {
        const float size = __builtin_fabsf(parts[i]);
        largest = size > largest ? size : largest;
    }
    fixed->unit = largest * (1.F / INT16_MAX);
    const vf scale = vf_splat(INT16_MAX / largest);
    for (size_t i = 0; i < antennas; i += V32_LANES) {
        const v16 direct = v16_round_sat(vf_mul(vf_load(parts + 2 * i), scale),
                                         vf_mul(vf_load(parts + 2 * i + V32_LANES), scale));
        v16_store((int16_t *)(fixed->direct + i), direct);
        v16_store((int16_t *)(fixed->turned + i), quarter_turn(direct));
    }
}

SIMD_INLINE v16 splat_sample(const softbit_ci16 *sample) {
    int32_t word;
    memcpy(&word, sample, sizeof word);
    return v32_pairs(v32_splat(word));
}

/* The beam of `count` snapshots, a vector's or fewer. The parts of conj(w) y are y's dot products
 * with w and with j w, and each is below 2^31. */
SIMD_INLINE vf_pair sum_antennas(const snapshot_rows *rows, size_t first, size_t count,
                                 const fixed_weights *weights) {
    vf re = vf_splat(0), im = re;
    for (size_t i = 0; i < rows->antennas; i++) {
        const softbit_ci16 *from = rows->samples + i * rows->stride + first;
        const v16 y = count == V32_LANES ? load_samples(from)
                                         : v16_load_first((const int16_t *)from, 2 * count);
        re = vf_add(re, dot_parts(y, splat_sample(weights->direct + i)));
        im = vf_add(im, dot_parts(y, splat_sample(weights->turned + i)));
    }
    const vf unit = vf_splat(weights->unit);
    return (vf_pair){vf_mul(re, unit), vf_mul(im, unit)};
}

static void form(softbit_cf32 *beam, const snapshot_rows *given, const fixed_weights *weights) {
    const snapshot_rows rows = *given;
    for (size_t k = 0; k < rows.count; k += V32_LANES) {
        const vf_pair z = sum_antennas(&rows, k, V32_LANES, weights);
        vf_store_pairs((float *)(beam + k), z.re, z.im);
    }
}

SIMD_INLINE v16 round_samples(vf_pair z) {
    return v32_pairs(v32_or(v32_and(limit_and_round(z.re), v32_splat(UINT16_MAX)),
                            v32_shift_left(limit_and_round(z.im), 16)));
}

static void form_ci16(softbit_ci16 *beam, const snapshot_rows *given,
                      const fixed_weights *weights) {
    const snapshot_rows rows = *given;
    const size_t rest = rows.count % V32_LANES, body = rows.count - rest;
    for (size_t k = 0; k < body; k += V32_LANES)
        v16_store((int16_t *)(beam + k), round_samples(sum_antennas(&rows, k, V32_LANES, weights)));
    if (rest > 0)
        v16_store_first((int16_t *)(beam + body),
                        round_samples(sum_antennas(&rows, body, rest, weights)), 2 * rest);
}

/* Samples stay interleaved. They are summed times each part of the weights, and the two sums are
 * combined once. */
SIMD_INLINE void sum_floats(softbit_cf32 *beam, const softbit_cf32 *snapshots, size_t stride,
                            const softbit_cf32 *weights, size_t antennas, size_t count) {
    vf by_re[2] = {vf_splat(0), vf_splat(0)}, by_im[2] = {vf_splat(0), vf_splat(0)};
    float first[V16_LANES] = {0}, second[V16_LANES];
    for (size_t i = 0; i < antennas; i++) {
        const float *y = (const float *)(snapshots + i * stride);
        if (count < V32_LANES)
            y = memcpy(first, y, count * sizeof *snapshots);
        UNROLLED (half, 2) {
            const vf parts = vf_load(y + half * V32_LANES);
            by_re[half] = add_times(by_re[half], parts, vf_splat(weights[i].re));
            by_im[half] = add_times(by_im[half], parts, vf_splat(weights[i].im));
        }
    }
    UNROLLED (half, 2) {
        vf_store(first + half * V32_LANES, by_re[half]);
        vf_store(second + half * V32_LANES, by_im[half]);
    }
    const vf_pair p = vf_load_pairs(first), q = vf_load_pairs(second);
    vf_store_pairs(count < V32_LANES ? first : (float *)beam, vf_add(p.re, q.im),
                   vf_sub(p.im, q.re));
    if (count < V32_LANES)
        memcpy(beam, first, count * sizeof *beam);
}

static void form_cf32(softbit_cf32 *beam, const softbit_cf32 *snapshots,
                      const softbit_cf32 *weights, size_t antennas, size_t count) {
    const size_t rest = count % V32_LANES, body = count - rest;
    for (size_t k = 0; k < body; k += V32_LANES)
        sum_floats(beam + k, snapshots + k, count, weights, antennas, V32_LANES);
    if (rest > 0)
        sum_floats(beam + body, snapshots + body, count, weights, antennas, rest);
}

SIMD_DEFINE(beam_kernels) = {
    .quantise = quantise, .form = form, .form_ci16 = form_ci16, .form_cf32 = form_cf32};
