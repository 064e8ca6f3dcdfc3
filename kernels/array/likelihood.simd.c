/* shared.h has the formulas. A level's cost is -log2 of its term in the sum over c. */
#include "array/lanes.h"
#include "qam/shared.h"
#include "simd/streams.h"

#define BITS_PER_NAT 1.44269504F

enum { I_AXIS, Q_AXIS };

typedef struct {
    beam_view seen;
    float steepness; /* the cost of a unit distance */
    float levels[MOST_LEVELS];
} view;

static void open_view(view *of, const beam_view *seen) {
    of->seen = *seen;
    of->steepness = seen->snr * BITS_PER_NAT;
    list_levels(of->levels, seen->axis_bits);
    for (int label = 0; label < 1 << seen->axis_bits; label++)
        of->levels[label] *= level_spacing(seen->axis_bits);
}

/* The priors of a vector of snapshots, as log2. */
SIMD_INLINE void load_priors(vf odds[2][MOST_AXIS_BITS], const softbit_llr *priors, int axis_bits) {
    v32 pairs[MOST_AXIS_BITS];
    v32_load_streams(pairs, priors, axis_bits);
    const vf unit = vf_splat(BITS_PER_NAT / SOFTBIT_LLR_PER_NAT);
    UNROLLED (bit, axis_bits) {
        odds[I_AXIS][bit] =
            vf_mul(vf_from_v32(v32_shift_right(v32_shift_left(pairs[bit], 16), 16)), unit);
        odds[Q_AXIS][bit] = vf_mul(vf_from_v32(v32_shift_right(pairs[bit], 16)), unit);
    }
}

/* 2^-cost within a relative 1e-5, in half the operations of vf_exp(). Adding the shifter leaves the
 * nearest whole number in the low bits. A floor keeps subnormals out of the products. */
SIMD_INLINE vf chance_of(vf cost) {
    static const float fitted[] = {0.00965671F, -0.05583828F, 0.24022530F, -0.69313673F, 1};
    const vf limited = vf_min(cost, vf_splat(44)), shifter = vf_splat(0x1.8p23F);
    const vf shifted = vf_add(limited, shifter), rest = vf_sub(limited, vf_sub(shifted, shifter));
    return vf_from_bits(
        v32_sub(vf_bits(vf_polynomial(rest, fitted, 5)), v32_shift_left(vf_bits(shifted), 23)));
}

/* A bit costs |LLR| where it goes against its prior, and otherwise nothing: so a certain one drowns
 * no distance. */
SIMD_INLINE void list_prior_costs(vf *costs, const vf *priors, int axis_bits) {
    costs[0] = vf_splat(0);
    UNROLLED (depth, axis_bits) {
        const int known = 1 << depth;
        const vf llr = priors[axis_bits - 1 - depth], of_one = vf_max(llr, vf_splat(0));
#pragma GCC unroll 4
        for (int label = 0; label < known; label++) {
            costs[known + label] = vf_add(costs[label], of_one);
            costs[label] = vf_add(costs[label], vf_sub(of_one, llr));
        }
    }
}

/* Gives each level its chance over the likeliest one's, and returns that one's cost. */
SIMD_INLINE vf weigh_levels(vf *chances, vf v, const vf *priors, const view *of, int axis_bits) {
    const int levels = 1 << axis_bits;
    vf *costs = chances;
    if (priors)
        list_prior_costs(costs, priors, axis_bits);
    vf least = vf_splat(0x1p120F);
#pragma GCC unroll 4
    for (int label = 0; label < levels; label++) {
        const vf miss = vf_sub(v, vf_splat(of->levels[label]));
        const vf cost = vf_mul(vf_mul(miss, miss), vf_splat(of->steepness));
        costs[label] = priors ? vf_add(cost, costs[label]) : cost;
        least = vf_min(least, costs[label]);
    }
#pragma GCC unroll 4
    for (int label = 0; label < levels; label++)
        chances[label] = chance_of(vf_sub(costs[label], least));
    return least;
}

SIMD_INLINE vf sum_levels(const vf *chances, int axis_bits) {
    vf sum = chances[0];
    for (int label = 1; label < 1 << axis_bits; label++)
        sum = vf_add(sum, chances[label]);
    return sum;
}

/* What the priors' terms add up to, over the levels. */
SIMD_INLINE vf prior_total(const vf *priors, int axis_bits) {
    if (!priors)
        return vf_splat((float)(1 << axis_bits));
    vf total = vf_splat(1);
    UNROLLED (bit, axis_bits)
        total = add_times(total, total, chance_of(vf_abs(priors[bit])));
    return total;
}

/* 0 in the lanes past the last snapshot. */
SIMD_INLINE vf unless_padding(vf x, size_t first, size_t count) {
    const vf left = vf_splat((float)count - (float)first);
    return vf_select(vf_less(lane_numbers(), left), x, vf_splat(0));
}

SIMD_INLINE void accumulate(block_sum *sum, size_t first, vf x) {
    vf *part = &sum->parts[first % BLOCK / V32_LANES];
    *part = vf_add(*part, x);
}

SIMD_INLINE vf dot(vf_pair a, vf_pair b) { return add_times(vf_mul(a.re, b.re), a.im, b.im); }
SIMD_INLINE vf_pair squares(vf_pair x) { return (vf_pair){vf_mul(x.re, x.re), vf_mul(x.im, x.im)}; }

SIMD_INLINE vf_pair load_beam(const view *of, int order, size_t first) {
    return vf_load_pairs((const float *)(of->seen.beams[order] + first));
}

SIMD_INLINE void add_values(block_sum *fit, block_sum *energy, const view *of, int axis_bits,
                            bool with_priors) {
    for (size_t k = 0; k < of->seen.count; k += V32_LANES) {
        vf odds[2][MOST_AXIS_BITS], chances[MOST_LEVELS];
        if (with_priors)
            load_priors(odds, of->seen.priors + 2 * k * axis_bits, axis_bits);
        const vf_pair v = load_beam(of, 0, k);
        vf cost = vf_splat(0), above = vf_splat(1), below = above;
        for (int axis = I_AXIS; axis <= Q_AXIS; axis++) {
            const vf *priors = with_priors ? odds[axis] : NULL;
            cost = vf_add(cost, weigh_levels(chances, axis ? v.im : v.re, priors, of, axis_bits));
            above = vf_mul(above, sum_levels(chances, axis_bits));
            below = vf_mul(below, prior_total(priors, axis_bits));
        }
        const vf own = vf_sub(vf_log(vf_mul(above, vf_reciprocal(below))),
                              vf_mul(cost, vf_splat(1 / BITS_PER_NAT)));
        accumulate(fit, k, unless_padding(own, k, of->seen.count));
        accumulate(energy, k, dot(v, v));
    }
}

static likelihood_value value(const beam_view *seen) {
    view of;
    block_sum fit, energy;
    open_view(&of, seen);
    clear_sum(&fit);
    clear_sum(&energy);
    if (seen->priors)
        WITH_AXIS_BITS(axis_bits, seen->axis_bits, add_values(&fit, &energy, &of, axis_bits, true))
    else
        WITH_AXIS_BITS(axis_bits, seen->axis_bits, add_values(&fit, &energy, &of, axis_bits, false))
    return (likelihood_value){total_of(&fit), total_of(&energy)};
}

/* The variance is summed about the mean: at a high SNR, E c^2 - E^2 would be all rounding. */
SIMD_INLINE void find_moments(vf *mean, vf *variance, vf v, const vf *priors, const view *of,
                              int axis_bits) {
    const int levels = 1 << axis_bits;
    vf chances[MOST_LEVELS], first = vf_splat(0), second = first;
    weigh_levels(chances, v, priors, of, axis_bits);
    const vf share = vf_reciprocal(sum_levels(chances, axis_bits));
#pragma GCC unroll 4
    for (int label = 0; label < levels; label++)
        first = add_times(first, chances[label], vf_splat(of->levels[label]));
    *mean = vf_mul(first, share);
#pragma GCC unroll 4
    for (int label = 0; label < levels; label++) {
        const vf offset = vf_sub(vf_splat(of->levels[label]), *mean);
        second = add_times(second, chances[label], vf_mul(offset, offset));
    }
    *variance = vf_mul(second, share);
}

enum {
    ANGLE_SLOPE,
    ANGLE_BEND,
    ANGLE_SPREAD,
    PHASE_SLOPE,
    CORRELATION,
    PHASE_SPREAD,
    SYMBOL_ENERGY,
    SQUARED_SLOPES,
    SUMS
};

SIMD_INLINE void add_slopes(block_sum *sums, const view *of, int axis_bits) {
    const bool with_priors = of->seen.priors;
    for (size_t k = 0; k < of->seen.count; k += V32_LANES) {
        vf odds[2][MOST_AXIS_BITS], means[2], variances[2];
        if (with_priors)
            load_priors(odds, of->seen.priors + 2 * k * axis_bits, axis_bits);
        const vf_pair v = load_beam(of, 0, k), by_angle = load_beam(of, 1, k);
        for (int axis = I_AXIS; axis <= Q_AXIS; axis++)
            find_moments(&means[axis], &variances[axis], axis ? v.im : v.re,
                         with_priors ? odds[axis] : NULL, of, axis_bits);
        const vf_pair mean = {means[I_AXIS], means[Q_AXIS]}, by_phase = {v.im, vf_negate(v.re)};
        const vf_pair variance = {variances[I_AXIS], variances[Q_AXIS]};
        const vf slope = dot(mean, by_angle);
        const vf energy = vf_add(dot(mean, mean), vf_add(variance.re, variance.im));
        accumulate(&sums[ANGLE_SLOPE], k, slope);
        accumulate(&sums[ANGLE_BEND], k, dot(mean, load_beam(of, 2, k)));
        accumulate(&sums[ANGLE_SPREAD], k, dot(variance, squares(by_angle)));
        accumulate(&sums[PHASE_SLOPE], k, dot(mean, by_phase));
        accumulate(&sums[CORRELATION], k, dot(mean, v));
        accumulate(&sums[PHASE_SPREAD], k, dot(variance, squares(by_phase)));
        accumulate(&sums[SYMBOL_ENERGY], k, unless_padding(energy, k, of->seen.count));
        accumulate(&sums[SQUARED_SLOPES], k, vf_mul(slope, slope));
    }
}

static void slopes(likelihood_slopes *totals, const beam_view *seen) {
    view of;
    block_sum sums[SUMS];
    open_view(&of, seen);
    for (int i = 0; i < SUMS; i++)
        clear_sum(&sums[i]);
    WITH_AXIS_BITS(axis_bits, seen->axis_bits, add_slopes(sums, &of, axis_bits))
    float of_all[SUMS];
    for (int i = 0; i < SUMS; i++)
        of_all[i] = total_of(&sums[i]);
    *totals = (likelihood_slopes){
        .angle = {of_all[ANGLE_SLOPE], of_all[ANGLE_BEND], of_all[ANGLE_SPREAD]},
        .phase = {of_all[PHASE_SLOPE], -of_all[CORRELATION], of_all[PHASE_SPREAD]},
        .symbol_energy = of_all[SYMBOL_ENERGY],
        .squared_slopes = of_all[SQUARED_SLOPES],
    };
}

SIMD_DEFINE(likelihood_kernels) = {.value = value, .slopes = slopes};
