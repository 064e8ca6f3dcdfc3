/* Each lane has one subcarrier, or one pilot. */
#include "equalise/estimator.h"

#include "equalise/words.h"

enum { WAYS = 4 }; /* vectors that share the loads of each weight */

SIMD_INLINE v32 without_least(v32 x) {
    return v32_from_pairs(v16_max(v32_pairs(x), v16_splat(-INT16_MAX)));
}

SIMD_INLINE v32 unmodulated(v32 value, v32 pilot) {
    return narrowed(add_conjugate_product(rounding_for(12), pilot, without_least(value)), 12);
}

static void unmodulate(softbit_ci16 *to, const softbit_ci16 *values, const softbit_ci16 *pilots,
                       size_t count) {
    FOR_VECTORS(i, some, count,
                store_some(to + i,
                           unmodulated(load_some(values + i, some), load_some(pilots + i, some)),
                           some));
}

SIMD_INLINE void store_spaced(softbit_ci16 *to, size_t spacing, v32 words, size_t some) {
    if (spacing == 1 && some == V32_LANES) {
        store_some(to, words, V32_LANES);
        return;
    }
    int32_t lanes[V32_LANES];
    v32_store(lanes, words);
    for (size_t i = 0; i < some; i++)
        __builtin_memcpy(to + i * spacing, &lanes[i], sizeof *lanes);
}

SIMD_INLINE void filter_vectors(v32 *words, int ways, const softbit_ci16 *from, size_t from_step,
                                const int32_t *weights, size_t weight_step, size_t taps) {
    wide_complex sums[WAYS];
    UNROLLED (w, ways)
        sums[w] = rounding_for(WEIGHT_BITS);
    for (size_t t = 0; t < taps; t++) {
        const v32 weight = v32_splat(weights[t * weight_step]);
        UNROLLED (w, ways) {
            v32 x = load_all(from + t * from_step + (size_t)w * V32_LANES);
#ifndef SIMD_ONE_WORD
            SIMD_PIN(x); /* or else each product loads it, across cache lines */
#endif
            sums[w] = add_scaled(sums[w], x, weight);
        }
    }
    UNROLLED (w, ways)
        words[w] = narrowed(sums[w], WEIGHT_BITS);
}

static void filter(softbit_ci16 *to, size_t spacing, size_t count, const softbit_ci16 *from,
                   size_t from_step, const int32_t *weights, size_t weight_step, size_t taps) {
    const size_t group = (size_t)WAYS * V32_LANES;
    v32 words[WAYS];
    size_t i = 0;
    for (; i + group <= count; i += group) {
        filter_vectors(words, WAYS, from + i, from_step, weights, weight_step, taps);
        UNROLLED (w, WAYS)
            store_spaced(to + (i + (size_t)w * V32_LANES) * spacing, spacing, words[w], V32_LANES);
    }
    for (; i < count; i += V32_LANES) {
        filter_vectors(words, 1, from + i, from_step, weights, weight_step, taps);
        store_spaced(to + i * spacing, spacing, words[0], min_size(count - i, V32_LANES));
    }
}

static void spread(softbit_ci16 *to, size_t count, const softbit_ci16 *from, const int32_t *weights,
                   size_t weight_step, size_t taps) {
    for (size_t i = 0; i < count; i += V32_LANES) {
        wide_complex sum = rounding_for(WEIGHT_BITS);
        for (size_t t = 0; t < taps; t++) {
            int32_t value;
            __builtin_memcpy(&value, from + t, sizeof value);
            sum = add_scaled(sum, v32_splat(value), v32_load(weights + i + t * weight_step));
        }
        store_spaced(to + i, 1, narrowed(sum, WEIGHT_BITS), min_size(count - i, V32_LANES));
    }
}

SIMD_INLINE v32 squared_distance(v32 a, v32 b) {
    const v16 difference =
        v16_complex(without_least(v32_from_pairs(v16_sub_sat(v32_pairs(a), v32_pairs(b)))));
    return v32_add_dot(v32_splat(0), difference, difference);
}

static uint64_t distance(const softbit_ci16 *a, const softbit_ci16 *b, size_t count) {
    long_total total = {v32_splat(0), v32_splat(0)};
    FOR_VECTORS(
        i, some, count,
        add_to_total(&total, squared_distance(load_some(a + i, some), load_some(b + i, some))));
    return value_of_total(total);
}

SIMD_DEFINE(estimator_kernels) = {V32_LANES, unmodulate, filter, spread, distance};
