/* Each lane has one position of the pattern. */
#include "signal/correlator.h"

#include "simd/q31.h"

enum { WAYS = 4 }; /* vectors that share the loads of each tap */

SIMD_INLINE v32 load_words(const void *from) {
    v32 words;
    v32_load_streams(&words, from, 1);
    return words;
}

SIMD_INLINE v32 rounded(v32 sum) { return v32_clamp(v32_shift_right(sum, 15), -32767, 32767); }

/* The magnitudes of the taps' parts add up to at most 2^15 + length, so the sums fit. */
SIMD_INLINE void correlate(v32 *values, const softbit_correlator *correlator,
                           const softbit_ci16 *samples, int ways) {
    v32 re[WAYS], im[WAYS];
    UNROLLED (w, ways)
        re[w] = im[w] = v32_splat(1 << 14);
    for (size_t k = 0; k < correlator->length; k++) {
        const v16 p = v16_complex(v32_splat(correlator->taps[k].p));
        const v16 jp = v16_complex(v32_splat(correlator->taps[k].jp));
        UNROLLED (w, ways) {
            v16 x = v16_complex(load_words(samples + k + (size_t)w * V32_LANES));
            SIMD_PIN(x); /* or else each product loads it, across cache lines */
            re[w] = v32_add_dot(re[w], x, p);
            im[w] = v32_add_dot(im[w], x, jp);
        }
    }
    UNROLLED (w, ways)
        values[w] = v32_of_halves(rounded(re[w]), rounded(im[w]));
}

/* Of unsigned numbers. Their sum has wrapped if it is the smaller. */
SIMD_INLINE v32 add_unsigned_sat(v32 a, v32 b) {
    const v32 sum = v32_add(a, b), top = v32_splat(INT32_MIN);
    return v32_select(v32_less(v32_xor(sum, top), v32_xor(a, top)), v32_splat(-1), sum);
}

SIMD_INLINE void put(void *to, v32 values, bool adds_power) {
    if (adds_power) {
        const v16 c = v16_complex(values);
        values = add_unsigned_sat(load_words(to), v32_add_dot(v32_splat(0), c, c));
    }
    v32_store_streams(to, &values, 1);
}

static void slide(softbit_correlator *correlator, softbit_ci16 *correlation, uint32_t *power,
                  const softbit_ci16 *samples, size_t count) {
    const size_t word = sizeof *power, group = (size_t)WAYS * V32_LANES;
    uint8_t *to = correlation ? (uint8_t *)correlation : (uint8_t *)power;
    v32 values[WAYS];
    size_t n = 0;
    for (; n + group <= count; n += group) {
        correlate(values, correlator, samples + n, WAYS);
        UNROLLED (w, WAYS)
            put(to + (n + (size_t)w * V32_LANES) * word, values[w], !correlation);
    }
    for (; n < count; n += V32_LANES) {
        const size_t some = min_size(count - n, V32_LANES);
        int32_t last[V32_LANES] = {0};
        memcpy(correlator->stage, samples + n, (some + correlator->length - 1) * sizeof *samples);
        memcpy(last, to + n * word, correlation ? 0 : some * word);
        correlate(values, correlator, correlator->stage, 1);
        put(last, values[0], !correlation);
        memcpy(to + n * word, last, some * word);
    }
}

SIMD_DEFINE(correlator_kernels) = {V32_LANES, slide};
