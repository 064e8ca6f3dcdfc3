/* Squares with priors, Log-MAP or float output. Costs count from the nearest level's, so the ones
 * that matter are small, and a prior is not rounded away however high the SNR. */
#include "qam/search.h"

/* Turns the priors of V32_LANES axes into their extrinsic LLRs. */
SIMD_INLINE void search_axes(vf *llrs, vf x, vf slope, const float *levels, int axis_bits,
                             bool exact) {
    vf costs[MOST_LEVELS];
    costs[0] = vf_splat(0);
    UNROLLED (depth, axis_bits)
        prepend_prior(costs, 1 << depth, llrs[axis_bits - 1 - depth]);

    /* (x - level)^2 - (x - nearest)^2 = step (step - 2 offset) */
    const vf nearest = nearest_level(x, axis_bits), offset = vf_sub(x, nearest);
    const vf twice_offset = vf_add(offset, offset), scale = vf_mul(slope, vf_splat(0.5F));
#pragma GCC unroll 8
    for (int label = 0; label < 1 << axis_bits; label++) {
        const vf step = vf_sub(vf_splat(levels[label]), nearest);
        costs[label] =
            vf_add(costs[label], vf_mul(vf_mul(step, scale), vf_sub(step, twice_offset)));
    }
    UNROLLED (bit, axis_bits)
        llrs[bit] = vf_sub(split_top_bit(costs, 1 << (axis_bits - 1 - bit), exact), llrs[bit]);
}

SIMD_INLINE void demap_square(softbit_llr *llr, observations seen, int axis_bits, bool exact) {
    float levels[MOST_LEVELS];
    list_levels(levels, axis_bits);
    for (size_t i = 0; i < 2 * seen.count; i += V16_LANES) {
        v16 by_bit[MOST_AXIS_BITS];
        UNROLLED (bit, axis_bits)
            by_bit[bit] = v16_zero();
        if (seen.priors)
            load_axis_llrs(by_bit, seen.priors + i * axis_bits, axis_bits);

        vf llrs[2][MOST_AXIS_BITS];
        UNROLLED (half, 2) {
            const size_t at = i + half * V32_LANES;
            UNROLLED (bit, axis_bits)
                llrs[half][bit] = half_as_floats(by_bit[bit], half);
            search_axes(llrs[half], in_spacings(seen.values + at, axis_bits),
                        llr_per_spacing(seen.weights + at, axis_bits), levels, axis_bits, exact);
            UNROLLED (bit, axis_bits)
                if (seen.nats)
                    store_nats(seen.nats + at * axis_bits + 2 * bit, llrs[half][bit], 2,
                               2 * axis_bits);
        }
        UNROLLED (bit, axis_bits)
            by_bit[bit] = round_llrs(llrs[0][bit], llrs[1][bit]);
        store_axis_llrs(llr + i * axis_bits, by_bit, axis_bits);
    }
}

static void demap_exactly(softbit_llr *llr, const observations *seen) {
    WITH_AXIS_BITS(axis_bits, seen->alphabet->bits / 2, demap_square(llr, *seen, axis_bits, true))
}

static void demap(softbit_llr *llr, const observations *seen) {
    if (seen->exact)
        demap_exactly(llr, seen);
    else
        WITH_AXIS_BITS(axis_bits, seen->alphabet->bits / 2,
                       demap_square(llr, *seen, axis_bits, false))
}

SIMD_DEFINE(axis_search_kernel) = demap;
