#include "qam/lanes.h"

SIMD_INLINE vf squared_norm(vf re, vf im) { return vf_add(vf_mul(re, re), vf_mul(im, im)); }

SIMD_INLINE vf from_square(vf_pair y, float spacing, int axis_bits) {
    const vf size = vf_splat(spacing), inverse = vf_splat(1 / spacing);
    return squared_norm(
        vf_sub(y.re, vf_mul(nearest_level(vf_mul(y.re, inverse), axis_bits), size)),
        vf_sub(y.im, vf_mul(nearest_level(vf_mul(y.im, inverse), axis_bits), size)));
}

SIMD_INLINE vf from_point(vf_pair y, softbit_cf32 point) {
    return squared_norm(vf_sub(y.re, vf_splat(point.re)), vf_sub(y.im, vf_splat(point.im)));
}

SIMD_INLINE vf from_table(vf_pair y, const alphabet *table) {
    vf least = vf_splat(0x1p120F);
    for (int label = 0; label < 1 << table->bits; label += 2)
        least = vf_min(least, vf_min(from_point(y, table->points[label]),
                                     from_point(y, table->points[label + 1])));
    return least;
}

static void measure(tally *sums, const float *values, size_t count, const alphabet *of) {
    const alphabet set = *of;
    const float spacing = set.points ? 0 : level_spacing(set.bits / 2);
    for (size_t lane = 0; lane < TALLY_WIDTH; lane += V32_LANES) {
        vf distances = vf_load(sums->squared_distances + lane),
           symbols = vf_load(sums->symbols + lane);
        for (size_t i = lane; i < count; i += TALLY_WIDTH) {
            const vf_pair y = vf_load_pairs(values + 2 * i);
            const vf distance =
                set.points ? from_table(y, &set) : from_square(y, spacing, set.bits / 2);
            const v32_mask sent =
                v32_less(v32_splat(0), v32_or(vf_bits(vf_abs(y.re)), vf_bits(vf_abs(y.im))));
            distances = vf_add(distances, vf_select(sent, distance, vf_splat(0)));
            symbols = vf_add(symbols, vf_select(sent, vf_splat(1), vf_splat(0)));
        }
        vf_store(sums->squared_distances + lane, distances);
        vf_store(sums->symbols + lane, symbols);
    }
}

/* E max(n - u, 0) for a standard normal n: density(u) - u Q(u). Q is formula 26.2.17 of Abramowitz
 * and Stegun, within 7.5e-8. */
SIMD_INLINE vf mean_excess(vf u) {
    static const float mills[] = {1.330274429F,  -1.821255978F, 1.781477937F,
                                  -0.356563782F, 0.319381530F,  0};
    u = vf_min(u, vf_splat(8));
    const vf density = vf_mul(vf_exp(vf_mul(vf_mul(u, u), vf_splat(-0.5F))), vf_splat(0.39894228F));
    const vf t = vf_reciprocal(vf_add(vf_splat(1), vf_mul(u, vf_splat(0.2316419F))));
    return vf_mul(density, vf_sub(vf_splat(1), vf_mul(u, vf_polynomial(t, mills, 6))));
}

/* Noise that carries a value past a boundary by e shortens its squared distance by 2 spacing e. Of
 * L levels, L - 1 - i have a boundary i + 1/2 spacings away on each side. */
static float shortening_per_axis(float deviation, float spacing, int levels) {
    float excesses[1 << MOST_AXIS_BITS];
    const vf half_lanes = vf_add(half_as_floats(v16_lane_numbers(), 0), vf_splat(0.5F));
    for (int i = 0; i < levels; i += V32_LANES)
        vf_store(excesses + i, mean_excess(vf_mul(vf_add(half_lanes, vf_splat((float)i)),
                                                  vf_splat(spacing / deviation))));
    float sum = 0;
    for (int i = levels - 2; i >= 0; i--)
        sum += (float)(levels - 1 - i) * excesses[i];
    return 4 * spacing * deviation * sum / (float)levels;
}

/* The radii of `total` rings of equal probability, from ring `first` on. */
SIMD_INLINE vf ring_radii(int first, int total, float deviation) {
    const vf rings = vf_add(half_as_floats(v16_lane_numbers(), 0), vf_splat((float)first + 0.5F));
    const vf squared = vf_mul(vf_log(vf_mul(rings, vf_splat(1.F / (float)total))), vf_splat(-2));
    return vf_mul(vf_exp(vf_mul(vf_log(squared), vf_splat(0.5F))), vf_splat(deviation));
}

/* A table has no formula. Each point in turn gets noise that spirals evenly through the Gaussian:
 * a new ring and a golden angle at each step, and the spiral carries on from point to point. */
static float expect_by_quadrature(float deviation, const alphabet *table) {
    const int points = 1 << table->bits, rings = points < 32 ? 2048 / points : 64;
    const softbit_cf32 golden = {-0.737368878F, 0.675490294F};
    softbit_cf32 turn = {1, 0};
    tally sums = {0};
    for (int first = 0; first < rings; first += GROUP) {
        float radii[GROUP], values[2 * GROUP];
        for (int i = 0; i < GROUP; i += V32_LANES)
            vf_store(radii + i, ring_radii(first + i, rings, deviation));
        for (int label = 0; label < points; label++) {
            for (int i = 0; i < GROUP; i++) {
                values[2 * i] = table->points[label].re + radii[i] * turn.re;
                values[2 * i + 1] = table->points[label].im + radii[i] * turn.im;
                turn = (softbit_cf32){turn.re * golden.re - turn.im * golden.im,
                                      turn.re * golden.im + turn.im * golden.re};
            }
            measure(&sums, values, GROUP, table);
        }
    }
    float sum = 0;
    for (int i = 0; i < TALLY_WIDTH; i++)
        sum += sums.squared_distances[i];
    return sum / (float)(points * rings);
}

static float expect(float deviation, const alphabet *of) {
    if (of->modulation == SOFTBIT_TABLE)
        return expect_by_quadrature(deviation, of);
    const int axis_bits = of->bits / 2;
    return 2 * deviation * deviation -
           (of->bits == 1
                ? shortening_per_axis(deviation, 2, 2)
                : 2 * shortening_per_axis(deviation, level_spacing(axis_bits), 1 << axis_bits));
}

SIMD_DEFINE(noise_kernels) = {.measure = measure, .expect = expect};
