/* Block floating point: the peaks that the FFT measures, and the gains that it takes from them. */
#ifndef SOFTBIT_FFT_LEVELS_H
#define SOFTBIT_FFT_LEVELS_H

#include "core/common.h"
#include "simd/across.h"
#include "simd/complex.h"

/* Each pass takes the largest gain, up to 1, that keeps every magnitude below the ceiling. The gain
 * goes into the twiddles, so it is nearly free. Rounding adds less than the slack. */
enum { CEILING = 32600, SLACK = 64 };

typedef struct {
    uint32_t bound; /* on the magnitudes */
    /* The values so far are mantissa * 2^exponent times those that lead to the unitary result. */
    uint64_t mantissa; /* below 2^32 */
    int exponent;
} level;

/* From the largest part. 363 / 256 is above sqrt(2). */
static inline uint32_t magnitude_bound(uint32_t peak) { return peak * 363 / 256 + 1; }

static inline int16_t take_gain(level *now, uint32_t radix) {
    const uint32_t most = ((uint32_t)CEILING << 15) / (now->bound * radix);
    const uint32_t gain = most > INT16_MAX ? INT16_MAX : (most - 1) | 1;
    const uint64_t mantissa = now->mantissa * gain;
    const int excess = 32 - __builtin_clz((uint32_t)(mantissa >> 32));
    now->bound = (now->bound * gain >> 15) * radix + SLACK;
    now->mantissa = mantissa >> excess;
    now->exponent += excess - 15;
    return (int16_t)gain;
}

/* `peaks` has each lane's largest magnitude so far, unsigned. */
SIMD_INLINE v16 including(v16 peaks, v16 a, v16 b) {
    return v16_max_unsigned(peaks, v16_max_unsigned(v16_abs(a), v16_abs(b)));
}

SIMD_INLINE uint32_t peak_of(v16 peaks) {
    int16_t lanes[V16_LANES];
    v16_store(lanes, v16_splat_least(v16_sub(v16_splat(INT16_MAX), peaks)));
    return (uint32_t)(INT16_MAX - lanes[0]);
}

SIMD_INLINE v16 powers_of(v16 parts) {
    const v16 x = v16_complex(v32_from_pairs(parts));
    return v32_pairs(v32_add_dot(v32_splat(0), x, x));
}

/* Of V16_LANES points. The two halves of a power each have their own maximum, which errs upward. */
SIMD_INLINE v16 most_powers(const int16_t *parts) {
    return v16_max_unsigned(powers_of(v16_load(parts)), powers_of(v16_load(parts + V16_LANES)));
}

/* Above the root, by at most 6% and a step: one round of Heron's method, from a power of two. */
static inline uint32_t root_bound(uint32_t x) {
    const int bits = (32 - __builtin_clz(x | 1)) / 2;
    return ((1U << bits) + (x >> bits)) / 2 + 1;
}

/* On the magnitudes of V16_LANES points or more. It reads from both ends to the middle. */
static inline uint32_t input_bound(const int16_t *parts, size_t points) {
    const int16_t *last = parts + 2 * (points - V16_LANES);
    v16 most = most_powers(parts + 2 * ((points - V16_LANES) / 2));
    for (; parts < last; parts += 2 * V16_LANES, last -= 2 * V16_LANES)
        most = v16_max_unsigned(most, v16_max_unsigned(most_powers(parts), most_powers(last)));
    const v32 halves = v32_from_pairs(most);
    const uint32_t high = peak_of(v32_pairs(v32_shift_right_unsigned(halves, 16)));
    const uint32_t low = peak_of(v32_pairs(v32_shift_left(halves, 16)));
    return root_bound(high << 16 | low);
}

#endif
