SIMD_INLINE v8 v8_sub_unsigned_sat(v8 a, v8 b) { RETURN_WORDS(word_uqsub8(a.of[i], b.of[i])); }
SIMD_INLINE v8 v8_max_unsigned(v8 a, v8 b) {
    RETURN_WORDS(b.of[i] + word_uqsub8(a.of[i], b.of[i]));
}

/* 1 in each negative byte. */
WORD_INLINE uint32_t word_signs(uint32_t x) { return x >> 7 & word_of_bytes(1); }

SIMD_INLINE v8 v8_full_scale(v8 x) { RETURN_WORDS(word_signs(x.of[i]) + word_of_bytes(INT8_MAX)); }

SIMD_INLINE v8 v8_where_below(v8 x, v8 size, int8_t bound) {
    RETURN_WORDS(word_if_usub8(size.of[i], word_of_bytes((uint8_t)bound), 0, x.of[i]));
}

SIMD_INLINE v8 v8_signed_as(v8 size, v8 sign) {
    RETURN_WORDS(word_if_sadd8(sign.of[i], sign.of[i], size.of[i], word_usub8(0, size.of[i])));
}

/* -128 stays because it is pushed down either way. */
SIMD_INLINE v8 v8_push_sat(v8 x, v8 size, v8 way) {
    RETURN_WORDS(word_if_ssub8(x.of[i] ^ way.of[i], word_signs(way.of[i]),
                               word_qadd8(x.of[i], size.of[i]), word_qsub8(x.of[i], size.of[i])));
}

SIMD_INLINE v8 v8_narrow_sat(v16 first, v16 second) {
    return WORDS(word_narrow(first.of[0], first.of[1]), word_narrow(first.of[2], first.of[3]),
                 word_narrow(second.of[0], second.of[1]), word_narrow(second.of[2], second.of[3]));
}

/* The product gathers eight sign bits into the top byte. */
SIMD_INLINE void v8_store_signs(uint8_t *to, v8 x) {
    to[0] = (uint8_t)((word_signs(x.of[0]) << 4 | word_signs(x.of[1])) * 0x08040201 >> 24);
    to[1] = (uint8_t)((word_signs(x.of[2]) << 4 | word_signs(x.of[3])) * 0x08040201 >> 24);
}
