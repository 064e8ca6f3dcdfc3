#include "transport/shared_harq_bytes.h"

#include "core/common.h"
#include "simd/q31.h"

/* A code is a small float of (magnitude + 8): an octave, and 3 bits that follow the leading 1. */
enum { FRACTION_BITS = 3, BIAS = 1 << FRACTION_BITS };

SIMD_INLINE v32 code_of(v32 magnitude) {
    const v32 biased = v32_add(magnitude, v32_splat(BIAS));
    const v32 octave = v32_sub(v32_bit_length(biased), v32_splat(FRACTION_BITS + 1));
    const v32 halves = v32_shift_right_by(v32_add(biased, biased), octave);
    const v32 fraction = v32_shift_right(v32_add(halves, v32_splat(1 - 2 * BIAS)), 1);
    return v32_add(v32_shift_left(octave, FRACTION_BITS), fraction);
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
