SIMD_INLINE v8 v8_max_unsigned(v8 a, v8 b) { return X86(max_epu8)(a, b); }
SIMD_INLINE v8 v8_sub_unsigned_sat(v8 a, v8 b) { return X86(subs_epu8)(a, b); }

#ifndef SOFTBIT_TARGET_AVX512
SIMD_INLINE v8 v8_add_signed_sat(v8 x, v8 size, v8 sign) {
    return v8_add_sat(x, X86(sign_epi8)(size, sign));
}
#endif

#ifndef SOFTBIT_TARGET_PORTABLE
/* A mask of signs has the first lane's at the bottom. */
SIMD_INLINE v8 x86_reversed_eights(v8 x) {
    static const int8_t sources[V8_TABLE] = {7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8};
    return X86(shuffle_epi8)(x, v8_load_table(sources));
}
#endif
