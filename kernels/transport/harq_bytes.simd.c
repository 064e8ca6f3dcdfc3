#include "transport/shared_harq_bytes.h"

#include "core/common.h"
#include "simd/q31.h"

/* A code is the top bits of the float (magnitude + 8), counted from those of 8. */
enum { FRACTION_BITS = 3, DROPPED_BITS = 20, BIAS = 8, BITS_OF_BIAS = (127 + 3) << 23 };

SIMD_INLINE v32 code_of(v32 magnitude) {
    const v32 bits = v32_float_bits(v32_add(magnitude, v32_splat(BIAS)));
    const v32 rounded = v32_add(bits, v32_splat((1 << (DROPPED_BITS - 1)) - BITS_OF_BIAS));
    return v32_shift_right(rounded, DROPPED_BITS);
}

SIMD_INLINE v32 magnitude_of(v32 code) {
    const v32 digits = v32_or(v32_and(code, v32_splat(BIAS - 1)), v32_splat(BIAS));
    return v32_sub(v32_shift_left_by(digits, v32_shift_right(code, FRACTION_BITS)),
                   v32_splat(BIAS));
}

#ifdef SIMD_ONE_WORD
static void compress(int8_t *codes, const softbit_llr *sums, size_t count) {
    for (size_t i = 0; i < count; i++)
        codes[i] = (int8_t)(sums[i] < 0 ? -code_of(-sums[i]) : code_of(sums[i]));
}

static void expand(softbit_llr *sums, const int8_t *codes, size_t count) {
    for (size_t i = 0; i < count; i++)
        sums[i] = (softbit_llr)(codes[i] < 0 ? -magnitude_of(-codes[i]) : magnitude_of(codes[i]));
}
#else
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
#endif

SIMD_DEFINE(harq_byte_kernels) = {.compress = compress, .expand = expand};
