SIMD_INLINE v16_pair v16_interleave(v16 a, v16 b) {
    return (v16_pair){v16_zip_low(a, b), v16_zip_high(a, b)};
}

/* Interleaving rotates the four bits of a lane's number; three turns undo one. */
SIMD_INLINE v16_pair v16_deinterleave(v16 a, v16 b) {
    v16_pair pair = {a, b};
    UNROLLED (turn, 3)
        pair = v16_interleave(pair.first, pair.second);
    return pair;
}

SIMD_INLINE v16 v16_splat_least(v16 x) {
    UNROLLED (turn, 3)
        x = v16_min(v16_zip_low(x, x), v16_zip_high(x, x));
    return x;
}
