/* SSE has none of these. Returns the lanes of `expression`, in terms of x[i] and y[i]. */
#define RETURN_BY_WORDS(a, b, expression)                                                          \
    int32_t x[V32_LANES], y[V32_LANES];                                                            \
    v32_store(x, a);                                                                               \
    v32_store(y, b);                                                                               \
    UNROLLED (i, V32_LANES)                                                                        \
        x[i] = (int32_t)(expression);                                                              \
    return v32_load(x)

SIMD_INLINE v32 v32_mul_q31(v32 a, v32 b) {
    RETURN_BY_WORDS(a, b, ((int64_t)x[i] * y[i] + (1 << 30)) >> 31);
}
SIMD_INLINE v32 v32_shift_left_by(v32 a, v32 bits) {
    RETURN_BY_WORDS(a, bits, (uint32_t)x[i] << y[i]);
}
SIMD_INLINE v32 v32_shift_right_by(v32 a, v32 bits) { RETURN_BY_WORDS(a, bits, x[i] >> y[i]); }
SIMD_INLINE v32 v32_bit_length(v32 a) { RETURN_BY_WORDS(a, a, 32 - __builtin_clz((uint32_t)x[i])); }
