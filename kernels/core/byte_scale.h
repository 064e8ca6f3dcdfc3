/* To and from the working scale that core/byte_gain.h chooses for a block. */
#ifndef SOFTBIT_CORE_BYTE_SCALE_H
#define SOFTBIT_CORE_BYTE_SCALE_H

#include "core/block_scale.h"
#include "core/byte_gain.h"
#include "simd/int8.h"

/* A gain from 1 up is made of two factors: a power of two, and 32 / divisor. */
SIMD_INLINE lane_scale byte_scale_of(block_gain gain) {
    const int up = gain.shift > 5 ? gain.shift - 5 : 0;
    return (lane_scale){.down_q15 =
                            (int16_t)((INT32_C(1) << (15 + gain.shift - up)) / gain.divisor),
                        .most = (int16_t)(INT16_MAX >> up),
                        .up = (int16_t)(1 << up)};
}

/* llr times the gain, rounded. It is not yet limited. Pass `raises`, which is whether any lane's
 * `up` exceeds 1, as a constant. */
SIMD_INLINE v16 to_byte_scale(v16 llr, const working_scale *scale, bool raises) {
    if (raises)
        llr = v16_mul(v16_max(v16_min(llr, scale->most), v16_sub(v16_zero(), scale->most)),
                      scale->up);
    return v16_mul_q15(llr, scale->down_q15);
}

/* Two vectors of LLRs as pairs of bytes, limited to `most`. */
SIMD_INLINE v16 pair_channel_values(v16 low, v16 high, int8_t most) {
    return v16_of_bytes(v8_limit(v8_pair_sat(low, high), most));
}

SIMD_INLINE v16 bytes_of_pairs(v16 pairs, bool high) {
    return high ? v16_high_bytes(v8_of_pairs(pairs)) : v16_low_bytes(v8_of_pairs(pairs));
}

/* The way back, for the low or the high bytes. It rounds as from_working_scale() does. */
SIMD_INLINE v16 from_byte_scale(v16 pairs, bool high, block_gain gain) {
    return from_working_scale(v16_mul(bytes_of_pairs(pairs, high), v16_splat(gain.divisor)),
                              gain.shift);
}

#endif
