SIMD_INLINE v8 v8_splat(int8_t x) { return X86(set1_epi8)(x); }
SIMD_INLINE v8 v8_load(const int8_t *from) { return X86_SI(loadu)((const void *)from); }
SIMD_INLINE void v8_store(int8_t *to, v8 x) { X86_SI(storeu)((void *)to, x); }

SIMD_INLINE v8 v8_add(v8 a, v8 b) { return X86(add_epi8)(a, b); }
SIMD_INLINE v8 v8_sub(v8 a, v8 b) { return X86(sub_epi8)(a, b); }
SIMD_INLINE v8 v8_add_sat(v8 a, v8 b) { return X86(adds_epi8)(a, b); }
SIMD_INLINE v8 v8_sub_sat(v8 a, v8 b) { return X86(subs_epi8)(a, b); }
#ifndef SOFTBIT_TARGET_PORTABLE
SIMD_INLINE v8 v8_min(v8 a, v8 b) { return X86(min_epi8)(a, b); }
SIMD_INLINE v8 v8_max(v8 a, v8 b) { return X86(max_epi8)(a, b); }
#endif
SIMD_INLINE v8 v8_add_unsigned_sat(v8 a, v8 b) { return X86(adds_epu8)(a, b); }
SIMD_INLINE v8 v8_min_unsigned(v8 a, v8 b) { return X86(min_epu8)(a, b); }
SIMD_INLINE v8 v8_abs(v8 x) { return X86(abs_epi8)(x); }

SIMD_INLINE v8 v8_look_up_low(v8 table, v8 x) { return X86(shuffle_epi8)(table, x); }
SIMD_INLINE v8 v8_look_up_high(v8 table, v8 x) {
    return X86(shuffle_epi8)(table, v16_and(v16_shift_right_unsigned(x, 4), v8_splat(15)));
}

SIMD_INLINE v8 v8_of_pairs(v16 x) { return x; }
SIMD_INLINE v16 v16_of_bytes(v8 x) { return x; }
SIMD_INLINE v8 v8_pair_sat(v16 low, v16 high) {
    const v8 packed = X86(packs_epi16)(low, high);
#ifdef SOFTBIT_TARGET_PORTABLE /* which may have no byte shuffle */
    return X86(unpacklo_epi8)(packed, X86(unpackhi_epi64)(packed, packed));
#else
    static const int8_t zip[V8_TABLE] = {0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15};
    return X86(shuffle_epi8)(packed, v8_load_table(zip));
#endif
}
