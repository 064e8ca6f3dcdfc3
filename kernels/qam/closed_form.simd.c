/* Max-Log without priors. On a Gray-labelled axis the first bit's LLR is a broken line in x, and
 * each later bit is the first bit of an axis half as long, folded: x' = levels / 4 - |x|. */
#include "qam/lanes.h"

/* With k the rank of the nearest level, counted outwards from 1, the LLR's magnitude is
 * k (|x| + 1/2 - k/2). */
SIMD_INLINE vf first_bit(vf x, int levels) {
    if (levels == 2)
        return x;
    if (levels == 4)
        return vf_sub(vf_add(x, x), vf_limit(x, 1));
    const vf half = vf_splat(0.5F), shifted = vf_add(vf_abs(x), half);
    const vf rank = vf_nearest(vf_min(shifted, vf_splat((float)levels / 2)));
    const vf magnitude = vf_mul(rank, vf_sub(shifted, vf_mul(rank, half)));
    return vf_from_bits(v32_or(vf_bits(magnitude), v32_and(vf_bits(x), v32_splat(INT32_MIN))));
}

SIMD_INLINE void demap_square(softbit_llr *llr, observations seen, int axis_bits) {
    for (size_t i = 0; i < 2 * seen.count; i += V16_LANES) {
        vf x[2], slope[2];
        UNROLLED (half, 2) {
            x[half] = in_spacings(seen.values + i + half * V32_LANES, axis_bits);
            slope[half] = llr_per_spacing(seen.weights + i + half * V32_LANES, axis_bits);
        }
        v16 by_bit[MOST_AXIS_BITS];
        UNROLLED (bit, axis_bits) {
            const int levels = 1 << (axis_bits - bit);
            by_bit[bit] = round_llrs(vf_mul(first_bit(x[0], levels), slope[0]),
                                     vf_mul(first_bit(x[1], levels), slope[1]));
            UNROLLED (half, 2)
                x[half] = vf_sub(vf_splat((float)levels / 4), vf_abs(x[half]));
        }
        store_axis_llrs(llr + i * axis_bits, by_bit, axis_bits);
    }
}

/* 4 Re(y conj(p)) / variance, where p is the point of bit 0. */
static void demap_bpsk(softbit_llr *llr, observations seen) {
    const softbit_cf32 point = seen.alphabet->points[0];
    const vf gain = vf_splat(4 * SOFTBIT_LLR_PER_NAT * point.re);
    const vf tilt = vf_splat(point.im / point.re);
    for (size_t i = 0; i < seen.count; i += V16_LANES) {
        vf halves[2];
        UNROLLED (half, 2) {
            const size_t at = 2 * (i + half * V32_LANES);
            const vf_pair y = vf_load_pairs(seen.values + at);
            halves[half] = vf_mul(vf_add(y.re, vf_mul(y.im, tilt)),
                                  vf_mul(vf_load_pairs(seen.weights + at).re, gain));
        }
        v16_store(llr + i, round_llrs(halves[0], halves[1]));
    }
}

static void demap(softbit_llr *llr, const observations *seen) {
    if (seen->alphabet->bits == 1)
        demap_bpsk(llr, *seen);
    else
        WITH_AXIS_BITS(axis_bits, seen->alphabet->bits / 2, demap_square(llr, *seen, axis_bits))
}

SIMD_DEFINE(closed_form_kernel) = demap;
