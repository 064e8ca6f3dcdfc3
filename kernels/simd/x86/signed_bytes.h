SIMD_INLINE v8 v8_max_unsigned(v8 a, v8 b) { return X86(max_epu8)(a, b); }
SIMD_INLINE v8 v8_sub_unsigned_sat(v8 a, v8 b) { return X86(subs_epu8)(a, b); }

#if !defined(SOFTBIT_TARGET_AVX512) && !(defined(SOFTBIT_TARGET_PORTABLE) && defined(__SSE2__))
SIMD_INLINE v8 v8_signed_as(v8 size, v8 sign) { return X86(sign_epi8)(size, sign); }

SIMD_INLINE v8 v8_where_below(v8 x, v8 size, int8_t bound) {
    return X86(sign_epi8)(x, v8_sub_unsigned_sat(v8_splat(bound), size));
}

/* The XOR is 0 only for an x that stays: -128 pushed inwards, or 127 outwards. */
SIMD_INLINE v8 v8_push_sat(v8 x, v8 size, v8 way) {
    return v8_add_sat(x, X86(sign_epi8)(size, v16_xor(x, way)));
}
#endif

#ifndef SOFTBIT_TARGET_PORTABLE
/* A mask of signs has the first lane's at the bottom. */
SIMD_INLINE v8 x86_reversed_eights(v8 x) {
    static const int8_t sources[V8_TABLE] = {7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8};
    return X86(shuffle_epi8)(x, v8_load_table(sources));
}
#endif
