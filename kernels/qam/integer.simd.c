/* Max-Log in integers alone, with a symbol in each 32-bit lane. With s the levels' spacing, the
 * first bit of an axis of 2 n levels has
 *
 *     |LLR| = 16 s / variance  *  sum (i < n) max(|y| - i s, 0)     in eighths of a nat,
 *
 * and each later bit is the first bit of an axis half as long, folded: y' = n s / 2 - |y|. Only y
 * and s are multiplied, by the mantissa of s / variance. Its exponent comes last. */
#include "qam/shared_integer.h"

#include "simd/q31.h"

/* What follows from a variance. */
typedef struct {
    v32 gain_q28; /* s over the variance's mantissa. As n s < 1.42, a sum is below 1.42 * 2^29 */
    v32 spacing;  /* times that gain, at the scale of the sums */
    v32 shift;    /* from a sum to halves of an LLR's step */
} weight;

SIMD_INLINE weight weight_of(v32 variance_q24, int axis_bits, int exponent) {
    static const int32_t spacings_q30[MOST_AXIS_BITS] = {1518500250, 679093957, 331363921,
                                                         164704477, 82231399};
    const int32_t spacing_q30 = spacings_q30[axis_bits - 1];
    const v32 half = v32_shift_right_unsigned(variance_q24, 1); /* which is not negative */
    const v32 least = v32_splat(LEAST_VARIANCE_Q24);
    const v32 floored = v32_select(v32_less(half, v32_shift_right(least, 1)), least, variance_q24);
    const v32 length = v32_bit_length(v32_shift_right_unsigned(floored, 1));
    const v32 mantissa =
        v32_shift_right_unsigned(v32_shift_left_by(floored, v32_sub(v32_splat(31), length)), 1);
    const v32_mask finite =
        v32_less(v32_xor(variance_q24, v32_splat(INT32_MIN)), v32_splat(INT32_MAX));
    const v32 gain_q28 = v32_select(
        finite, v32_mul_q31(v32_reciprocal_q29(mantissa), v32_splat(spacing_q30)), v32_splat(0));
    return (weight){gain_q28, v32_mul_q31(gain_q28, v32_splat((spacing_q30 + 2) >> 2)),
                    v32_clamp(v32_sub(length, v32_splat(3 + exponent)), 0, 31)};
}

SIMD_INLINE v32 first_bit(v32 y, v32 size, const weight *by, int ramps) {
    v32 sum = size;
    UNROLLED (ramp, ramps - 1) {
        size = v32_max(v32_sub(size, by->spacing), v32_splat(0));
        sum = v32_add(sum, size);
    }
    const v32 halves = v32_shift_right_by(sum, by->shift);
    const v32 llr =
        v32_min(v32_shift_right(v32_add(halves, v32_splat(1)), 1), v32_splat(INT16_MAX));
    const v32 negative = v32_shift_right(y, 31);
    return v32_sub(v32_xor(llr, negative), negative);
}

SIMD_INLINE void demap_vector(softbit_llr *llr, const softbit_ci16 *symbols, const weight *by,
                              int axis_bits) {
    v32 pairs, by_bit[MOST_AXIS_BITS];
    v32_load_streams(&pairs, symbols, 1);
    v32 y[] = {v32_mul_q31(v32_shift_left(pairs, 16), by->gain_q28),
               v32_mul_q31(v32_and(pairs, v32_splat(~0xFFFF)), by->gain_q28)};
    UNROLLED (bit, axis_bits) {
        const int later_bits = axis_bits - 1 - bit;
        const v32 fold = v32_shift_right(v32_shift_left(by->spacing, later_bits), 1);
        v32 llrs[2];
        UNROLLED (axis, 2) {
            const v32 size = v32_magnitude(y[axis]);
            llrs[axis] = first_bit(y[axis], size, by, 1 << later_bits);
            y[axis] = v32_sub(fold, size);
        }
        by_bit[bit] = v32_of_halves(llrs[0], llrs[1]);
    }
    v32_store_streams(llr, by_bit, axis_bits);
}

SIMD_INLINE v32_mask differ(v32 a, v32 b) { return v32_less(v32_min(a, b), v32_max(a, b)); }

SIMD_INLINE void demap_square(softbit_llr *llr, weighted_symbols from, size_t count, int axis_bits,
                              int exponent) {
    v32 variances = v32_splat((int32_t)from.variance_q24);
    weight by = weight_of(variances, axis_bits, exponent);
    for (size_t i = 0; i < count; i += V32_LANES) {
        if (from.variances_q24) { /* which, after SC-FDMA, come in long runs */
            const v32 before = variances;
            variances = v32_load((const int32_t *)from.variances_q24 + i);
            if (v32_any(differ(variances, before)))
                by = weight_of(variances, axis_bits, exponent);
        }
        demap_vector(llr + 2 * i * (size_t)axis_bits, from.symbols + i, &by, axis_bits);
    }
}

static void demap_vectors(softbit_llr *llr, weighted_symbols from, size_t count, int axis_bits,
                          int exponent) {
#ifdef SIMD_ONE_WORD
    demap_square(llr, from, count, axis_bits, exponent);
#else
    WITH_AXIS_BITS(constant_bits, axis_bits,
                   demap_square(llr, from, count, constant_bits, exponent))
#endif
}

static void demap_integer(softbit_llr *llr, weighted_symbols from, size_t count, size_t symbol_bits,
                          int exponent) {
    const size_t rest = count % V32_LANES, body = count - rest;
    demap_vectors(llr, from, body, (int)symbol_bits / 2, exponent);
    if (rest == 0)
        return;
    softbit_ci16 symbols[V32_LANES] = {{0}};
    uint32_t variances_q24[V32_LANES] = {0};
    softbit_llr last[V32_LANES * SOFTBIT_MAX_BITS_PER_SYMBOL];
    from.symbols = memcpy(symbols, from.symbols + body, rest * sizeof *symbols);
    if (from.variances_q24)
        from.variances_q24 =
            memcpy(variances_q24, from.variances_q24 + body, rest * sizeof *variances_q24);
    demap_vectors(last, from, V32_LANES, (int)symbol_bits / 2, exponent);
    memcpy(llr + body * symbol_bits, last, rest * symbol_bits * sizeof *llr);
}

SIMD_DEFINE(integer_demap_kernels) = {demap_integer};
