#include "qam/kernels.h"
#include "simd/elementary.h"
#include "simd/streams.h"

SIMD_INLINE void store_q12(float *values, v16 parts) {
    const vf unit = vf_splat(1.F / SOFTBIT_SYMBOL_ONE);
    vf_store(values, vf_mul(vf_from_v32(v32_widen_low(parts)), unit));
    vf_store(values + V32_LANES, vf_mul(vf_from_v32(v32_widen_high(parts)), unit));
}

static void read_q12(float *values, const int16_t *parts, size_t count) {
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        store_q12(values + i, v16_load(parts + i));
    if (rest > 0)
        store_q12(values + body, v16_load_first(parts + body, rest));
}

/* `count` is a multiple of V16_LANES. */
static bool read_floats(float *values, const float *parts, size_t count) {
    v32 largest[2] = {v32_splat(0), v32_splat(0)};
    for (size_t i = 0; i < count; i += V16_LANES)
        UNROLLED (half, 2) {
            const vf x = vf_load(parts + i + half * V32_LANES);
            largest[half] = v32_max(largest[half], vf_bits(vf_abs(x)));
            vf_store(values + i + half * V32_LANES, x);
        }
    const v32 largest_bits = v32_max(largest[0], largest[1]);
    if (!v32_any(v32_less(vf_bits(vf_splat(LARGEST_PART)), largest_bits)))
        return true;
    for (size_t i = 0; i < count; i += V32_LANES)
        vf_store(values + i, vf_limit(vf_load(values + i), LARGEST_PART));
    return !v32_any(v32_less(v32_splat(INFINITY_BITS), largest_bits));
}

static bool read_samples(float *values, samples from, size_t first, size_t count) {
    const size_t padded = round_up(count, GROUP);
    if (padded > count)
        memset(values + 2 * count, 0, (padded - count) * sizeof(softbit_cf32));
    if (from.ci16) {
        read_q12(values, (const int16_t *)(from.ci16 + first), 2 * count);
        return true;
    }
    const float *parts = (const float *)(from.cf32 + first);
    if (padded > count)
        parts = memcpy(values, parts, count * sizeof(softbit_cf32));
    return read_floats(values, parts, 2 * padded);
}

SIMD_INLINE v16 load_as_q12(const float *values) {
    const vf one = vf_splat(SOFTBIT_SYMBOL_ONE);
    return v16_round_sat(vf_mul(vf_load(values), one), vf_mul(vf_load(values + V32_LANES), one));
}

static void to_ci16(softbit_ci16 *to, const float *values, size_t count) {
    int16_t *parts = (int16_t *)to;
    const size_t rest = 2 * count % V16_LANES, body = 2 * count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(parts + i, load_as_q12(values + i));
    if (rest > 0)
        v16_store_first(parts + body, load_as_q12(values + body), rest);
}

SIMD_INLINE vf precision_of(vf variance) {
    const vf endless = vf_splat(0x1p120F);
    const vf inverse = vf_reciprocal(vf_max(vf_min(variance, endless), vf_splat(LEAST_VARIANCE)));
    return vf_select(vf_less(variance, endless), inverse, vf_splat(0));
}

/* y / h = y conj(h) / |h|^2. Returns |h|^2. */
SIMD_INLINE vf equalise(float *values, const float *gains) {
    const vf_pair y = vf_load_pairs(values), h = vf_load_pairs(gains);
    const vf power = vf_add(vf_mul(h.re, h.re), vf_mul(h.im, h.im));
    const vf inverse = vf_reciprocal(vf_max(power, vf_splat(LEAST_VARIANCE)));
    const vf re = vf_add(vf_mul(y.re, h.re), vf_mul(y.im, h.im));
    const vf im = vf_sub(vf_mul(y.im, h.re), vf_mul(y.re, h.im));
    vf_store_pairs(values, vf_limit(vf_mul(re, inverse), LARGEST_PART),
                   vf_limit(vf_mul(im, inverse), LARGEST_PART));
    return power;
}

/* Above INFINITY_BITS for a NaN or a negative value, but not for -0, which wraps when less 1. */
SIMD_INLINE v32 bits_if_variance(vf x) {
    const v32_mask negative = v32_less(v32_sub(vf_bits(x), v32_splat(1)), v32_splat(-1));
    return v32_select(negative, v32_splat(INT32_MAX), vf_bits(x));
}

static bool weigh(float *weights, float *values, const float *gains, const float *variances,
                  float variance, size_t count) {
    const size_t padded = round_up(count, GROUP);
    if (variances && padded > count) { /* the weights' upper half is read before it is written */
        float *copy = weights + padded;
        memset(copy + count, 0, (padded - count) * sizeof *copy);
        variances = memcpy(copy, variances, count * sizeof *copy);
    }
    vf precision = precision_of(vf_splat(variance));
    v32 worst_bits = v32_splat(0);
    for (size_t i = 0; i < padded; i += V32_LANES) {
        if (variances) {
            const vf own = vf_load(variances + i);
            worst_bits = v32_max(worst_bits, bits_if_variance(own));
            precision = precision_of(own);
        }
        vf weight = precision;
        if (gains)
            weight = vf_mul(weight, equalise(values + 2 * i, gains + 2 * i));
        weight = vf_min(weight, vf_splat(LARGEST_WEIGHT));
        vf_store_pairs(weights + 2 * i, weight, weight);
    }
    return !v32_any(v32_less(v32_splat(INFINITY_BITS), worst_bits));
}

static void alternate(float *values, size_t count) {
    static const float signs[] = {1, 1, -1, 1, 1, 1, -1, 1, 1, 1, -1, 1, 1, 1, -1, 1};
    for (size_t i = 0; i < 2 * round_up(count, GROUP); i += V32_LANES)
        vf_store(values + i, vf_mul(vf_load(values + i), vf_load(signs)));
}

SIMD_DEFINE(sample_kernels) = {
    .alternate = alternate, .read = read_samples, .to_ci16 = to_ci16, .weigh = weigh};
