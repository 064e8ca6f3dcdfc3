SIMD_INLINE v16_pair v16_interleave(v16 a, v16 b) {
    return (v16_pair){v16_zip_low(a, b), v16_zip_high(a, b)};
}

SIMD_INLINE v16 v16_splat_least(v16 x) {
    UNROLLED (turn, 3)
        x = v16_min(v16_zip_low(x, x), v16_zip_high(x, x));
    return x;
}
