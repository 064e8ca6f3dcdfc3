SIMD_INLINE poly x86_reverse_bytes(poly a) {
    return X86_128(shuffle_epi8)(
        a, X86_128(set_epi8)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
}

SIMD_INLINE poly poly_load(const uint8_t *from) {
    return x86_reverse_bytes(X86_128(loadu_si128)((const void *)from));
}
SIMD_INLINE void poly_store(uint8_t *to, poly a) {
    X86_128(storeu_si128)((void *)to, x86_reverse_bytes(a));
}
SIMD_INLINE poly poly_add(poly a, poly b) { return X86_128(xor_si128)(a, b); }
SIMD_INLINE poly poly_fold(poly a, uint32_t for_high, uint32_t for_low) {
    const poly factors = X86_128(set_epi64x)(for_high, for_low);
    return poly_add(X86_128(clmulepi64_si128)(a, factors, 0x11),
                    X86_128(clmulepi64_si128)(a, factors, 0x00));
}
