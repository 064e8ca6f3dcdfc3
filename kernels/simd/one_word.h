/* What one_lane.h does, for the kernels of q31.h, which includes it: in a compact portable build a
 * vector is one 32-bit word. As a `v16` that word is one complex value. */
#ifndef SOFTBIT_SIMD_ONE_WORD_H
#define SOFTBIT_SIMD_ONE_WORD_H

#include "simd/complex.h"

#if defined(SOFTBIT_COMPACT) && defined(SOFTBIT_TARGET_PORTABLE)
#define SIMD_ONE_WORD

#define V32_LANES 1
#define v16 int32_t
#define v32 int32_t
#define vf int32_t /* only as bits */
#define v32_mask bool

static inline int32_t scalar_min(int32_t a, int32_t b) { return a < b ? a : b; }
static inline int32_t scalar_max(int32_t a, int32_t b) { return a > b ? a : b; }
static inline int32_t scalar_add_dot(int32_t sum, int32_t a, int32_t b) {
    return (int32_t)((uint32_t)sum + (uint32_t)((int16_t)a * (int16_t)b) +
                     (uint32_t)((a >> 16) * (b >> 16)));
}
static inline int32_t scalar_of_halves(int32_t low, int32_t high) {
    return (int32_t)((uint16_t)low | (uint32_t)high << 16);
}
static inline int32_t scalar_of_halves_sat(int32_t low, int32_t high) {
    return scalar_of_halves(scalar_min(scalar_max(low, INT16_MIN), INT16_MAX),
                            scalar_min(scalar_max(high, INT16_MIN), INT16_MAX));
}
static inline int32_t scalar_add_sat(int32_t a, int32_t b, int sign) {
    return scalar_of_halves_sat((int16_t)a + sign * (int16_t)b, (a >> 16) + sign * (b >> 16));
}
static inline int32_t scalar_mul_q15(int32_t a, int32_t b) {
    return scalar_of_halves(((int16_t)a * (int16_t)b + (1 << 14)) >> 15,
                            ((a >> 16) * (b >> 16) + (1 << 14)) >> 15);
}
static inline int32_t scalar_max_halves(int32_t a, int32_t b) {
    return scalar_of_halves(scalar_max((int16_t)a, (int16_t)b), scalar_max(a >> 16, b >> 16));
}

#define v32_pairs(x) (x)
#define v32_from_pairs(x) (x)
#define v16_splat(x) scalar_of_halves(x, x)
#define v16_max(a, b) scalar_max_halves(a, b)
#define v16_add_sat(a, b) scalar_add_sat(a, b, 1)
#define v16_sub_sat(a, b) scalar_add_sat(a, b, -1)
#define v16_mul_q15(a, b) scalar_mul_q15(a, b)
#define v32_splat(x) ((v32)(x))
#define v32_load(from) (*(from))
#define v32_store(to, x) (*(to) = (x))
#define v32_load_streams(streams, from, ways) __builtin_memcpy(streams, from, (ways) * sizeof(v32))
#define v32_store_streams(to, streams, ways) __builtin_memcpy(to, streams, (ways) * sizeof(v32))
#define v32_add(a, b) ((v32)((uint32_t)(a) + (uint32_t)(b)))
#define v32_sub(a, b) ((v32)((uint32_t)(a) - (uint32_t)(b)))
#define v32_min(a, b) scalar_min(a, b)
#define v32_max(a, b) scalar_max(a, b)
#define v32_and(a, b) ((a) & (b))
#define v32_or(a, b) ((a) | (b))
#define v32_xor(a, b) ((a) ^ (b))
#define v32_shift_left(x, bits) ((v32)((uint32_t)(x) << (bits)))
#define v32_shift_right(x, bits) ((x) >> (bits))
#define v32_shift_right_unsigned(x, bits) ((v32)((uint32_t)(x) >> (bits)))
#define v32_less(a, b) ((a) < (b))
#define v32_select(mask, if_true, if_false) ((mask) ? (if_true) : (if_false))
#define v32_any(mask) (mask)
#define vf_bits(x) (x)
#define vf_from_bits(x) (x)
#define v16_complex(pairs) (pairs)
#define v32_add_dot(sum, a, b) scalar_add_dot(sum, a, b)
#define v32_mul_q31(a, b) ((v32)(((int64_t)(a) * (b) + (1 << 30)) >> 31))
#define v32_shift_left_by(x, bits) v32_shift_left(x, bits)
#define v32_shift_right_by(x, bits) v32_shift_right(x, bits)
#define v32_bit_length(x) ((v32)(32 - __builtin_clz((uint32_t)(x))))
#endif

#endif
