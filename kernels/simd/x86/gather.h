SIMD_INLINE x86_128 x86_gather_part(const int16_t *from, const uint32_t *at) {
    return X86_128(setr_epi16)(from[at[0]], from[at[1]], from[at[2]], from[at[3]], from[at[4]],
                               from[at[5]], from[at[6]], from[at[7]]);
}
