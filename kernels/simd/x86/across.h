/* The least of a part's lanes, in its lane 0. The instruction is unsigned, hence the bias. */
SIMD_INLINE x86_128 x86_least_in_part(x86_128 x) {
    const x86_128 bias = X86_128(set1_epi16)(INT16_MIN);
    return X86_128(xor_si128)(X86_128(minpos_epu16)(X86_128(xor_si128)(x, bias)), bias);
}
