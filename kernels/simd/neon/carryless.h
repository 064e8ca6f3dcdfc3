/* From the 8 by 8 bit multiply that every NEON has: the 64-bit one is an optional extension.
 * Lane 0 holds the highest powers, as memory does. */
#define POLY_IS_NATIVE true

SIMD_INLINE poly poly_load(const uint8_t *from) { return vld1q_u8(from); }
SIMD_INLINE void poly_store(uint8_t *to, poly a) { vst1q_u8(to, a); }
SIMD_INLINE poly poly_add(poly a, poly b) { return veorq_u8(a, b); }

SIMD_INLINE uint16x8_t neon_times_byte(uint8x8_t bytes, uint32_t factor) {
    return vreinterpretq_u16_p16(vmull_p8(vreinterpret_p8_u8(bytes), vdup_n_p8((poly8_t)factor)));
}

SIMD_INLINE poly poly_fold(poly a, uint32_t for_high, uint32_t for_low) {
    uint8x8_t carry = vdup_n_u8(0), digits[4]; /* digits[i] has the weight x^(8 i) */
    UNROLLED (i, 3) {
        const uint16x8_t product = veorq_u16(neon_times_byte(vget_low_u8(a), for_high >> 8 * i),
                                             neon_times_byte(vget_high_u8(a), for_low >> 8 * i));
        digits[i] = veor_u8(vmovn_u16(product), carry);
        carry = vshrn_n_u16(product, 8);
    }
    digits[3] = carry;
    poly shifted[4];
    UNROLLED (i, 4)
        shifted[i] = vcombine_u8(vdup_n_u8(0), digits[i]);
    return veorq_u8(
        veorq_u8(shifted[0], vextq_u8(shifted[1], shifted[1], 1)),
        veorq_u8(vextq_u8(shifted[2], shifted[2], 2), vextq_u8(shifted[3], shifted[3], 3)));
}
