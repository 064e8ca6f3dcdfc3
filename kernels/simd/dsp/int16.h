SIMD_INLINE v16 v16_splat(int16_t x) { RETURN_WORDS(word_of_halves((uint16_t)x)); }
SIMD_INLINE v16 v16_load(const int16_t *from) { RETURN_WORDS(word_load(from, i)); }
SIMD_INLINE void v16_store(int16_t *to, v16 x) { EACH_WORD(i, word_store(to, i, x.of[i])); }

SIMD_INLINE v16 v16_load_int8(const int8_t *from) {
    const uint32_t first = word_load(from, 0), second = word_load(from, 1);
    const uint32_t even[] = {word_widen_bytes(first), word_widen_bytes(second)};
    const uint32_t odd[] = {word_widen_bytes(first >> 8), word_widen_bytes(second >> 8)};
    RETURN_WORDS(i % 2 ? word_highs(even[i / 2], odd[i / 2]) : word_lows(even[i / 2], odd[i / 2]));
}

/* Four int16 lanes, as bytes. */
WORD_INLINE uint32_t word_narrow(uint32_t first, uint32_t second) {
    return word_narrow_halves(word_lows(first, second)) |
           word_narrow_halves(word_highs(first, second)) << 8;
}
SIMD_INLINE void v16_store_int8_sat(int8_t *to, v16 x) {
    word_store(to, 0, word_narrow(x.of[0], x.of[1]));
    word_store(to, 1, word_narrow(x.of[2], x.of[3]));
}

SIMD_INLINE v16 v16_add(v16 a, v16 b) { RETURN_WORDS(word_uadd16(a.of[i], b.of[i])); }
SIMD_INLINE v16 v16_sub(v16 a, v16 b) { RETURN_WORDS(word_usub16(a.of[i], b.of[i])); }
SIMD_INLINE v16 v16_add_sat(v16 a, v16 b) { RETURN_WORDS(word_qadd16(a.of[i], b.of[i])); }
SIMD_INLINE v16 v16_sub_sat(v16 a, v16 b) { RETURN_WORDS(word_qsub16(a.of[i], b.of[i])); }
SIMD_INLINE v16 v16_sub_unsigned_sat(v16 a, v16 b) { RETURN_WORDS(word_uqsub16(a.of[i], b.of[i])); }
SIMD_INLINE v16 v16_min(v16 a, v16 b) {
    RETURN_WORDS(word_if_ssub16(a.of[i], b.of[i], b.of[i], a.of[i]));
}
SIMD_INLINE v16 v16_max(v16 a, v16 b) {
    RETURN_WORDS(word_if_ssub16(a.of[i], b.of[i], a.of[i], b.of[i]));
}
SIMD_INLINE v16 v16_abs(v16 x) { RETURN_WORDS(word_abs16(x.of[i])); }

SIMD_INLINE v16 v16_mul(v16 a, v16 b) {
    RETURN_WORDS(word_lows(word_smulbb(a.of[i], b.of[i]), word_smultt(a.of[i], b.of[i])));
}
SIMD_INLINE v16 v16_mul_q15(v16 a, v16 b) { RETURN_WORDS(word_mul_q15(a.of[i], b.of[i], 0x4000)); }

SIMD_INLINE v16 v16_shift_left(v16 x, int bits) {
    RETURN_WORDS((x.of[i] & word_of_halves((uint16_t)(0xFFFF >> bits))) << bits);
}
SIMD_INLINE v16 v16_shift_right(v16 x, int bits) {
    RETURN_WORDS(
        word_lows((uint32_t)(word_low(x.of[i]) >> bits), (uint32_t)(word_high(x.of[i]) >> bits)));
}
SIMD_INLINE v16 v16_shift_right_unsigned(v16 x, int bits) {
    RETURN_WORDS(x.of[i] >> bits & word_of_halves((uint16_t)(0xFFFF >> bits)));
}
SIMD_INLINE v16 v16_and(v16 a, v16 b) { RETURN_WORDS(a.of[i] & b.of[i]); }
SIMD_INLINE v16 v16_or(v16 a, v16 b) { RETURN_WORDS(a.of[i] | b.of[i]); }
SIMD_INLINE v16 v16_xor(v16 a, v16 b) { RETURN_WORDS(a.of[i] ^ b.of[i]); }

SIMD_INLINE v16_mask v16_less(v16 a, v16 b) { return v16_sub_sat(a, b); }
/* Of unsigned values, only 0 has a negative (x - 1) / 2. */
SIMD_INLINE v16_mask v16_equal(v16 a, v16 b) {
    RETURN_WORDS(word_uhsub16(a.of[i] ^ b.of[i], word_of_halves(1)));
}
SIMD_INLINE v16 v16_select(v16_mask mask, v16 if_true, v16 if_false) {
    RETURN_WORDS(word_if_sadd16(mask.of[i], mask.of[i], if_false.of[i], if_true.of[i]));
}
SIMD_INLINE bool v16_any(v16_mask mask) {
    return (mask.of[0] | mask.of[1] | mask.of[2] | mask.of[3]) & word_of_halves(0x8000);
}
