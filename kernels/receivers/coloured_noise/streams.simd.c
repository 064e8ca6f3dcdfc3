#include "receivers/coloured_noise/streams.h"

#include "core/signs.h"
#include "simd/elementary.h"
#include "simd/gather.h"
#include "simd/streams.h"

/* ---- Samples ---- */

SIMD_INLINE void put_ci16(planes to, size_t at, const softbit_ci16 *samples) {
    const v32 pairs = v32_from_pairs(v16_load(&samples->re));
    const vf unit = vf_splat(1.0F / SOFTBIT_COLOURED_NOISE_ONE);
    vf_store(to.re + at, vf_mul(vf_from_v32(v32_shift_right(v32_shift_left(pairs, 16), 16)), unit));
    vf_store(to.im + at, vf_mul(vf_from_v32(v32_shift_right(pairs, 16)), unit));
}

static void load_ci16(planes to, const softbit_ci16 *samples, size_t count) {
    const size_t body = count - count % V32_LANES;
    for (size_t i = 0; i < body; i += V32_LANES)
        put_ci16(to, i, samples + i);
    softbit_ci16 last[V32_LANES] = {{0}};
    memcpy(last, samples + body, (count - body) * sizeof *last);
    put_ci16(to, body, last);
}

/* What is too small to matter becomes 0, so that no product is subnormal. */
SIMD_INLINE vf in_range(vf x) {
    return vf_select(vf_less(vf_abs(x), vf_splat(0x1p-30F)), vf_splat(0),
                     vf_limit(x, LARGEST_SAMPLE));
}

/* Returns the largest bit pattern of a magnitude so far. */
SIMD_INLINE v32 put_cf32(planes to, size_t at, const softbit_cf32 *samples, v32 largest) {
    const vf_pair x = vf_load_pairs(&samples->re);
    vf_store(to.re + at, in_range(x.re));
    vf_store(to.im + at, in_range(x.im));
    return v32_max(largest, v32_max(vf_bits(vf_abs(x.re)), vf_bits(vf_abs(x.im))));
}

static bool load_cf32(planes to, const softbit_cf32 *samples, size_t count) {
    enum { INFINITY_BITS = 0x7F800000 };
    const size_t body = count - count % V32_LANES;
    v32 largest = v32_splat(0);
    for (size_t i = 0; i < body; i += V32_LANES)
        largest = put_cf32(to, i, samples + i, largest);
    softbit_cf32 last[V32_LANES] = {{0}};
    memcpy(last, samples + body, (count - body) * sizeof *last);
    return !v32_any(v32_less(v32_splat(INFINITY_BITS), put_cf32(to, body, last, largest)));
}

enum { SUM_VECTORS = SUM_LANES / V32_LANES };

SIMD_INLINE float total_of(const vf sums[SUM_VECTORS]) {
    float lanes[SUM_LANES], total = 0;
    UNROLLED (v, SUM_VECTORS)
        vf_store(lanes + v * V32_LANES, sums[v]);
    for (size_t i = 0; i < SUM_LANES; i++)
        total += lanes[i];
    return total;
}

static softbit_cf32 correlate(planes of, size_t count, size_t lag) {
    vf real[SUM_VECTORS], imaginary[SUM_VECTORS], crossed[SUM_VECTORS];
    UNROLLED (v, SUM_VECTORS)
        real[v] = imaginary[v] = crossed[v] = vf_splat(0);
    for (size_t i = 0; i < count; i += SUM_LANES)
        UNROLLED (v, SUM_VECTORS) {
            const float *re = of.re + i + v * V32_LANES, *im = of.im + i + v * V32_LANES;
            const vf_pair now = {vf_load(re), vf_load(im)},
                          old = {vf_load(re - lag), vf_load(im - lag)};
            real[v] = vf_add(real[v], vf_mul(now.re, old.re));
            imaginary[v] = vf_add(imaginary[v], vf_mul(now.im, old.im));
            crossed[v] = vf_add(crossed[v], vf_sub(vf_mul(now.im, old.re), vf_mul(now.re, old.im)));
        }
    const float share = total_of(imaginary);
    return (softbit_cf32){total_of(real) + share, lag > 0 ? total_of(crossed) : share};
}

SIMD_INLINE vf_pair filtered(planes from, size_t at, const softbit_cf32 *taps, size_t order,
                             ptrdiff_t direction) {
    const float *re = from.re + at, *im = from.im + at;
    vf_pair sum = {vf_splat(0), vf_splat(0)};
    for (size_t l = 0; l <= order; l++, re += direction, im += direction) {
        const vf_pair x = {vf_load(re), vf_load(im)};
        const vf_pair tap = {vf_splat(taps[l].re), vf_splat(taps[l].im)};
        sum.re = vf_add(sum.re, vf_sub(vf_mul(tap.re, x.re), vf_mul(tap.im, x.im)));
        sum.im = vf_add(sum.im, vf_add(vf_mul(tap.re, x.im), vf_mul(tap.im, x.re)));
    }
    return sum;
}

static void filter(planes to, planes from, size_t count, const softbit_cf32 *taps, size_t order,
                   ptrdiff_t direction) {
    for (size_t i = 0; i < count; i += V32_LANES) {
        const vf_pair sum = filtered(from, i, taps, order, direction);
        vf_store(to.re + i, sum.re);
        vf_store(to.im + i, sum.im);
    }
}

static void subtract(planes from, const softbit_cf32 *values, size_t count) {
    for (size_t i = 0; i < count; i += V32_LANES) {
        const vf_pair x = vf_load_pairs(&values[i].re);
        vf_store(from.re + i, vf_sub(vf_load(from.re + i), x.re));
        vf_store(from.im + i, vf_sub(vf_load(from.im + i), x.im));
    }
}

static void add_filtered(softbit_cf32 *to, planes from, size_t count, const softbit_cf32 *taps,
                         size_t reach) {
    for (size_t i = 0; i < count; i += V32_LANES) {
        const vf_pair x = vf_load_pairs(&to[i].re);
        const vf_pair sum = filtered(from, i + reach, taps, 2 * reach, -1);
        vf_store_pairs(&to[i].re, vf_add(x.re, sum.re), vf_add(x.im, sum.im));
    }
}

SIMD_INLINE v32 along(planes from, size_t at, softbit_cf32 axis, float most) {
    const vf x = vf_add(vf_mul(vf_load(from.re + at), vf_splat(axis.re)),
                        vf_mul(vf_load(from.im + at), vf_splat(axis.im)));
    return vf_round(vf_limit(x, most));
}

static void project(softbit_llr *llr, planes from, softbit_cf32 axis, size_t count, int16_t most) {
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(llr + i, v16_narrow_sat(along(from, i, axis, most),
                                          along(from, i + V32_LANES, axis, most)));
}

/* ---- LLRs ---- */

static void extrinsics(softbit_llr *scaled, const softbit_llr *posterior, const softbit_llr *prior,
                       size_t count, uint32_t scale_q15, int16_t most) {
    /* The largest Q15 leaves any magnitude below 16384 as it is. */
    const v16 scale = v16_splat((int16_t)min_size(scale_q15, INT16_MAX));
    for (size_t i = 0; i < count; i += V16_LANES) {
        const v16 extrinsic = v16_sub(v16_load(posterior + i), v16_load(prior + i));
        v16_store(scaled + i, v16_limit(v16_mul_q15(extrinsic, scale), most));
    }
}

static void gather(softbit_llr *to, softbit_llr *sum, const softbit_llr *from,
                   const softbit_llr *addend, const uint32_t *sources, size_t count) {
    for (size_t i = 0; i < count; i += V16_LANES) {
        const v16 gathered = v16_gather(from, sources + i);
        v16_store(to + i, gathered);
        v16_store(sum + i, v16_add(gathered, v16_load(addend + i)));
    }
}

static void halve(softbit_llr *llr, size_t count) {
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(llr + i, halved_llrs(v16_load(llr + i)));
}

SIMD_DEFINE(coloured_streams) = {
    .load_ci16 = load_ci16,
    .load_cf32 = load_cf32,
    .correlate = correlate,
    .filter = filter,
    .subtract = subtract,
    .add_filtered = add_filtered,
    .project = project,
    .extrinsics = extrinsics,
    .gather = gather,
    .halve = halve,
    .decide = pack_decisions,
};
