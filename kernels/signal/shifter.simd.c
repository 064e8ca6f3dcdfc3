#include "signal/shifter.h"

#include "simd/streams.h"

/* (-x, x) in each pair of lanes. */
SIMD_INLINE v16 splat_signed_pair(int16_t x) {
    return v32_pairs(v32_splat((int32_t)((uint16_t)-x | (uint32_t)(uint16_t)x << 16)));
}

SIMD_INLINE v16 swap_parts(v16 x) {
    const v32 words = v32_from_pairs(x);
    return v32_pairs(v32_or(v32_shift_left(words, 16), v32_shift_right_unsigned(words, 16)));
}

SIMD_INLINE v16 sum_of_products(v16 a, v16 b, v16 c, v16 d) {
    return v16_add_sat(v16_mul_q15(a, b), v16_mul_q15(c, d));
}

SIMD_INLINE v16 turned(v16 x, const shifter_table *table, size_t place, v16 start_cos,
                       v16 start_sin) {
    const v16 c = v16_load(&table->cosines[place].re), s = v16_load(&table->sines[place].re);
    const v16 cosine = sum_of_products(c, start_cos, s, v16_sub(v16_zero(), start_sin));
    const v16 sine = sum_of_products(s, start_cos, c, start_sin);
    x = v16_max(x, v16_splat(-INT16_MAX)); /* the phasor may have been rounded to -32768 */
    return sum_of_products(x, cosine, swap_parts(x), sine);
}

static void shift(softbit_ci16 *shifted, const softbit_ci16 *samples, const shifter_table *table,
                  softbit_ci16 start, size_t first, size_t count) {
    const v16 start_cos = v16_splat(start.re), start_sin = splat_signed_pair(start.im);
    const size_t rest = count % V32_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V32_LANES)
        v16_store(&shifted[i].re,
                  turned(v16_load(&samples[i].re), table, first + i, start_cos, start_sin));
    if (rest > 0) {
        const v16 last = v16_load_first(&samples[body].re, 2 * rest);
        v16_store_first(&shifted[body].re, turned(last, table, first + body, start_cos, start_sin),
                        2 * rest);
    }
}

SIMD_DEFINE(shifter_kernels) = {shift};
