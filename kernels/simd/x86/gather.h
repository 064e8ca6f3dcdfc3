SIMD_INLINE x86_128 x86_gather_part(const int16_t *from, const uint32_t *at) {
    return X86_128(setr_epi16)(from[at[0]], from[at[1]], from[at[2]], from[at[3]], from[at[4]],
                               from[at[5]], from[at[6]], from[at[7]]);
}

SIMD_INLINE v16 v16_gather(const int16_t *from, const uint32_t *sources) {
    const x86_128 first = x86_gather_part(from, sources);
#if defined(SOFTBIT_TARGET_AVX512)
    v16 x = _mm512_castsi128_si512(first);
    x = _mm512_inserti32x4(x, x86_gather_part(from, sources + 8), 1);
    x = _mm512_inserti32x4(x, x86_gather_part(from, sources + 16), 2);
    return _mm512_inserti32x4(x, x86_gather_part(from, sources + 24), 3);
#elif defined(SOFTBIT_TARGET_AVX2)
    return _mm256_inserti128_si256(_mm256_castsi128_si256(first),
                                   x86_gather_part(from, sources + 8), 1);
#else
    return first;
#endif
}
