/* Word 0 holds the highest powers. */
#define POLY_IS_NATIVE false

SIMD_INLINE poly poly_load(const uint8_t *from) {
    RETURN_WORDS(__builtin_bswap32(word_load(from, i)));
}
SIMD_INLINE void poly_store(uint8_t *to, poly a) {
    EACH_WORD(i, word_store(to, i, __builtin_bswap32(a.of[i])));
}
SIMD_INLINE poly poly_add(poly a, poly b) { RETURN_WORDS(a.of[i] ^ b.of[i]); }

/* Bit by bit, which no kernel waits for. */
SIMD_INLINE poly poly_fold(poly a, uint32_t for_high, uint32_t for_low) {
    uint64_t upper = 0, lower = 0; /* the products of each half's upper word, and of its lower */
    for (int bit = 0; bit < 24; bit++) {
        const uint32_t high = -(for_high >> bit & 1), low = -(for_low >> bit & 1);
        upper ^= (uint64_t)((a.of[0] & high) ^ (a.of[2] & low)) << bit;
        lower ^= (uint64_t)((a.of[1] & high) ^ (a.of[3] & low)) << bit;
    }
    return WORDS(0, (uint32_t)(upper >> 32), (uint32_t)(upper ^ lower >> 32), (uint32_t)lower);
}
