SIMD_INLINE v8 v8_exchange(v8 x, int distance) {
    return distance == 8   ? simde_mm_shuffle_epi32(x, 0x4E)
           : distance == 4 ? simde_mm_shuffle_epi32(x, 0xB1)
           : distance == 2 ? v16_or(v32_shift_left(x, 16), v32_shift_right_unsigned(x, 16))
                           : v16_or(v16_shift_left(x, 8), v16_shift_right_unsigned(x, 8));
}

SIMD_INLINE v8 v8_where_equal(v8 a, v8 b, v8 if_equal, v8 otherwise) {
    return v16_select(simde_mm_cmpeq_epi8(a, b), if_equal, otherwise);
}
