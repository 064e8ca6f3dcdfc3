/* Complex int16 values with one in each 32-bit lane, as they lie in memory. */
#ifndef SOFTBIT_EQUALISE_WORDS_H
#define SOFTBIT_EQUALISE_WORDS_H

#include "mmse/shared_noise.h"
#include "simd/q31.h"

#include "simd/word_halves.h"

/* The first `some` words. The other lanes are `padding`. */
SIMD_INLINE v32 load_padded(const void *from, size_t some, int32_t padding) {
    v32 words = v32_splat(padding);
    if (some == V32_LANES)
        v32_load_streams(&words, from, 1);
    else
        memcpy(&words, from, some * sizeof(int32_t));
    return words;
}

SIMD_INLINE v32 load_some(const void *from, size_t some) { return load_padded(from, some, 0); }
SIMD_INLINE v32 load_all(const void *from) { return load_some(from, V32_LANES); }

SIMD_INLINE void store_some(void *to, v32 words, size_t some) {
    if (some == V32_LANES)
        v32_store_streams(to, &words, 1);
    else
        memcpy(to, &words, some * sizeof(int32_t));
}

/* Runs `statement` for each vector of `count` words, from word `i`. Its last run is a copy of its
 * own, so in the others `some` is a constant. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `i` and `some` are being declared. */
#define FOR_VECTORS(i, some, count, statement)                                                     \
    do {                                                                                           \
        size_t i = 0;                                                                              \
        for (const size_t some = V32_LANES; i + some <= (count); i += some)                        \
            statement;                                                                             \
        const size_t some = (count) % V32_LANES;                                                   \
        if (some > 0)                                                                              \
            statement;                                                                             \
    } while (0)
/* NOLINTEND(bugprone-macro-parentheses) */

SIMD_INLINE v32 halves_mul_q15(v32 a, v32 b) {
    return v32_from_pairs(v16_mul_q15(v32_pairs(a), v32_pairs(b)));
}

SIMD_INLINE v32 halves_sat(v32 re, v32 im) {
    return v32_of_halves(v32_clamp(re, INT16_MIN, INT16_MAX), v32_clamp(im, INT16_MIN, INT16_MAX));
}

/* Sums of complex values, or of their products. */
typedef struct {
    v32 re, im;
} wide_complex;

SIMD_INLINE wide_complex rounding_for(int shift) {
    return (wide_complex){v32_splat(1 << shift >> 1), v32_splat(1 << shift >> 1)};
}

SIMD_INLINE v32 narrowed(wide_complex x, int shift) {
    return halves_sat(v32_shift_right(x.re, shift), v32_shift_right(x.im, shift));
}

/* sum + conj(a) b, where no part of b is -32768. */
SIMD_INLINE wide_complex add_conjugate_product(wide_complex sum, v32 a, v32 b) {
    const v32 turned = v32_sub(v32_shift_right_unsigned(b, 16), v32_shift_left(b, 16)); /* -j b */
    return (wide_complex){v32_add_dot(sum.re, v16_complex(a), v16_complex(b)),
                          v32_add_dot(sum.im, v16_complex(a), v16_complex(turned))};
}

/* sum + x w, for an int16 w in the low half of each lane and 0 in the high one. */
SIMD_INLINE wide_complex add_scaled(wide_complex sum, v32 x, v32 w) {
    return (wide_complex){v32_add_dot(sum.re, v16_complex(x), v16_complex(w)),
                          v32_add_dot(sum.im, v16_complex(x), v16_complex(v32_shift_left(w, 16)))};
}

/* 2^length / x in Q14, within 3 steps and below 2, where x has `length` bits. The line 2.9282 - 2 x
 * is within 7.2%, and each of Newton's steps squares that error. Only the low halves take part. */
SIMD_INLINE v32 reciprocal_q14(v32 x, v32 length) {
    const v32 x_q15 = v32_shift_right(v32_shift_left_by(x, v32_sub(v32_splat(31), length)), 16);
    v32 y = v32_sub(v32_splat(47976), x_q15);
    UNROLLED (step, 2) {
        const v32 error = v32_sub(v32_splat(1 << 14), halves_mul_q15(x_q15, y));
        y = v32_and(v32_add(y, halves_mul_q15(y, v32_add(error, error))), v32_splat(0xFFFF));
    }
    return v32_min(y, v32_splat(INT16_MAX));
}

/* A sum of up to 2^15 lanes in all, none of them negative. */
typedef struct {
    v32 high, low;
} long_total;

SIMD_INLINE void add_to_total(long_total *total, v32 x) {
    total->high = v32_add(total->high, v32_shift_right(x, 16));
    total->low = v32_add(total->low, v32_and(x, v32_splat(0xFFFF)));
}

SIMD_INLINE uint64_t sum_of_lanes(v32 x) {
    int32_t lanes[V32_LANES];
    v32_store(lanes, x);
    uint64_t sum = 0;
    for (size_t i = 0; i < V32_LANES; i++)
        sum += (uint32_t)lanes[i];
    return sum;
}

SIMD_INLINE uint64_t value_of_total(long_total total) {
    return (sum_of_lanes(total.high) << 16) + sum_of_lanes(total.low);
}

#endif
