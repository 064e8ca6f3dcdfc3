#include "array/lanes.h"

/* exp(j 2 pi turns) within 4e-7. It takes off whole half turns, each of which flips the sign, and
 * sums Taylor's series for the rest. */
SIMD_INLINE vf_pair phasor(vf turns) {
    static const float sine[] = {-1.F / 39916800, 1.F / 362880, -1.F / 5040,
                                 1.F / 120,       -1.F / 6,     1};
    static const float cosine[] = {
        1.F / 479001600, -1.F / 3628800, 1.F / 40320, -1.F / 720, 1.F / 24, -1.F / 2, 1};
    const vf halves = vf_add(turns, turns), whole = vf_nearest(halves);
    const vf x = vf_mul(vf_sub(halves, whole), vf_splat((float)(TURN / 2))), square = vf_mul(x, x);
    const v32 flip = v32_shift_left(vf_round(whole), 31);
    const vf re = vf_polynomial(square, cosine, 7), im = vf_mul(x, vf_polynomial(square, sine, 6));
    return (vf_pair){vf_from_bits(v32_xor(vf_bits(re), flip)),
                     vf_from_bits(v32_xor(vf_bits(im), flip))};
}

SIMD_INLINE vf_pair times(vf_pair a, vf_pair b) {
    return (vf_pair){vf_sub(vf_mul(a.re, b.re), vf_mul(a.im, b.im)),
                     vf_add(vf_mul(a.re, b.im), vf_mul(a.im, b.re))};
}

SIMD_INLINE void store_weights(softbit_cf32 *to, vf_pair weights) {
    vf_store_pairs((float *)to, weights.re, weights.im);
}

/* With p an antenna's phase, p'' = -p: so a' = j p' a, and a'' = (-p'^2 - j p) a. */
static void steer(softbit_cf32 *weights, const bearing *towards, size_t orders) {
    const size_t padded = round_up(towards->antennas, BLOCK);
    const vf sine = vf_splat(towards->sine), cosine = vf_splat(towards->cosine);
    for (size_t i = 0; i < towards->antennas; i += V32_LANES) {
        const vf_pair place = vf_load_pairs((const float *)(towards->positions + i));
        const vf x = vf_sub(place.re, vf_splat(towards->pivot.x));
        const vf y = vf_sub(place.im, vf_splat(towards->pivot.y));
        const vf ahead = add_times(vf_mul(x, sine), y, cosine);
        const vf_pair a = phasor(vf_add(ahead, vf_splat(towards->phase_turns)));
        store_weights(weights + i, a);
        if (orders == 1)
            continue;
        const vf rate = vf_mul(vf_sub(vf_mul(x, cosine), vf_mul(y, sine)), vf_splat((float)TURN));
        const vf_pair bend = {vf_negate(vf_mul(rate, rate)), vf_mul(ahead, vf_splat((float)-TURN))};
        store_weights(weights + padded + i, times(a, (vf_pair){vf_splat(0), rate}));
        store_weights(weights + 2 * padded + i, times(a, bend));
    }
}

static void scan(float *powers, float *room, const softbit_cf32 *covariance, const bearing *first,
                 float step) {
    vf_pair *a = (vf_pair *)room;
    for (int lane = 0; lane < SCAN_ANGLES; lane += V32_LANES) {
        const vf turns =
            vf_mul(vf_add(lane_numbers(), vf_splat((float)lane)), vf_splat(step / (float)TURN));
        const vf_pair u = times(phasor(turns), /* cos + j sin */
                                (vf_pair){vf_splat(first->cosine), vf_splat(first->sine)});
        const softbit_cf32 *entry = covariance;
        vf half_power = vf_splat(0);
        for (size_t i = 0; i < first->antennas; i++, entry++) {
            const softbit_position place = first->positions[i];
            a[i] = phasor(add_times(vf_mul(vf_splat(place.x - first->pivot.x), u.im),
                                    vf_splat(place.y - first->pivot.y), u.re));
            vf_pair row = {vf_splat(0), vf_splat(0)};
            for (size_t j = 0; j < i; j++, entry++) {
                const vf_pair term =
                    times(a[j], (vf_pair){vf_splat(entry->re), vf_splat(entry->im)});
                row = (vf_pair){vf_add(row.re, term.re), vf_add(row.im, term.im)};
            }
            const vf own = add_times(vf_splat(entry->re / 2), a[i].re, row.re);
            half_power = vf_add(half_power, add_times(own, a[i].im, row.im));
        }
        vf_store(powers + lane, vf_mul(half_power, vf_splat(2 / (float)first->antennas)));
    }
}

SIMD_DEFINE(steering_kernels) = {.steer = steer, .scan = scan};
