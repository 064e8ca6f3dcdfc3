#include "transport/shared_harq_bytes.h"

#include "core/common.h"
#include "simd/wide.h"

/* A code is the top bits of the float (magnitude + 8), counted from those of 8. */
enum { DROPPED_BITS = 20, BIAS = 8, BITS_OF_BIAS = (127 + 3) << 23 };

SIMD_INLINE v32 code_of(v32 magnitude) {
    const v32 bits = vf_bits(vf_from_v32(v32_add(magnitude, v32_splat(BIAS))));
    const v32 rounded = v32_add(bits, v32_splat((1 << (DROPPED_BITS - 1)) - BITS_OF_BIAS));
    return v32_shift_right(rounded, DROPPED_BITS);
}

SIMD_INLINE v32 magnitude_of(v32 code) {
    const v32 bits = v32_add(v32_shift_left(code, DROPPED_BITS), v32_splat(BITS_OF_BIAS));
    return v32_sub(vf_round(vf_from_bits(bits)), v32_splat(BIAS));
}

/* Either of those on the magnitudes, with the signs kept. */
SIMD_INLINE v16 convert(v16 x, bool to_codes) {
    const v16 size = v16_abs(v16_max(x, v16_splat(-INT16_MAX))), sign = v16_shift_right(x, 15);
    const v32 low = v32_widen_low(size), high = v32_widen_high(size);
    const v16 converted = to_codes ? v16_narrow_sat(code_of(low), code_of(high))
                                   : v16_narrow_sat(magnitude_of(low), magnitude_of(high));
    return v16_sub(v16_xor(converted, sign), sign);
}

/* A soft buffer is longer than any vector, so its last vector can overlap the one before. */
static void compress(int8_t *codes, const softbit_llr *sums, size_t count) {
    for (size_t next = 0; next < count; next += V16_LANES) {
        const size_t at = min_size(next, count - V16_LANES);
        v16_store_int8_sat(codes + at, convert(v16_load(sums + at), true));
    }
}

static void expand(softbit_llr *sums, const int8_t *codes, size_t count) {
    for (size_t next = 0; next < count; next += V16_LANES) {
        const size_t at = min_size(next, count - V16_LANES);
        v16_store(sums + at, convert(v16_load_int8(codes + at), false));
    }
}

SIMD_DEFINE(harq_byte_kernels) = {.compress = compress, .expand = expand};
