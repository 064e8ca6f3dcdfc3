/* Block floating point: the peaks that the FFT measures, and the gains that it takes from them. */
#ifndef SOFTBIT_FFT_LEVELS_H
#define SOFTBIT_FFT_LEVELS_H

#include "core/common.h"
#include "simd/across.h"
#include "simd/streams.h"

/* Each pass takes the largest gain, up to 1, that keeps every magnitude below the ceiling. The gain
 * goes into the twiddles, so it is nearly free. Rounding adds less than the slack. */
enum { CEILING = 32600, SLACK = 64 };

typedef struct {
    uint32_t bound; /* on the magnitudes */
    /* The values so far are mantissa * 2^exponent times those that lead to the unitary result. */
    uint32_t mantissa;
    int exponent;
} level;

/* From the largest part. 363 / 256 is above sqrt(2). */
static inline uint32_t magnitude_bound(uint32_t peak) { return peak * 363 / 256 + 1; }

static inline int16_t take_gain(level *now, uint32_t radix) {
    const uint32_t most = ((uint32_t)CEILING << 15) / (now->bound * radix);
    const uint32_t gain = most > INT16_MAX ? INT16_MAX : (most - 1) | 1;
    const uint64_t mantissa = (uint64_t)now->mantissa * gain;
    const int excess = 32 - __builtin_clz((uint32_t)(mantissa >> 32));
    now->bound = (now->bound * gain >> 15) * radix + SLACK;
    now->mantissa = (uint32_t)(mantissa >> excess);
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

/* It reads whole cells' worth, from both ends so as to have two chains of maximums. */
static inline uint32_t input_peak(const int16_t *parts, size_t points) {
    v16 low = v16_zero(), high = v16_zero();
    const int16_t *last = parts + 2 * (round_up(points, V16_LANES) - V16_LANES);
    for (; parts < last; parts += 2 * V16_LANES, last -= 2 * V16_LANES) {
        low = including(low, v16_load(parts), v16_load(parts + V16_LANES));
        high = including(high, v16_load(last), v16_load(last + V16_LANES));
    }
    low = including(low, v16_load(parts), v16_load(parts + V16_LANES));
    return peak_of(v16_max_unsigned(low, high));
}

#endif
