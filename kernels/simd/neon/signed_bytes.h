SIMD_INLINE v8 v8_max_unsigned(v8 a, v8 b) {
    return neon_signed8(vmaxq_u8(neon_unsigned8(a), neon_unsigned8(b)));
}
SIMD_INLINE v8 v8_sub_unsigned_sat(v8 a, v8 b) {
    return neon_signed8(vqsubq_u8(neon_unsigned8(a), neon_unsigned8(b)));
}

SIMD_INLINE v8 v8_full_scale(v8 x) { return veorq_s8(vshrq_n_s8(x, 7), v8_splat(INT8_MAX)); }

SIMD_INLINE v8 v8_where_below(v8 x, v8 size, int8_t bound) {
    return vandq_s8(x, neon_signed8(vcltq_u8(neon_unsigned8(size), vdupq_n_u8((uint8_t)bound))));
}

SIMD_INLINE v8 v8_signed_as(v8 size, v8 sign) {
    return vbslq_s8(vcltq_s8(sign, v8_splat(0)), vnegq_s8(size), size);
}

/* -128 stays because it is pushed down either way. */
SIMD_INLINE v8 v8_push_sat(v8 x, v8 size, v8 way) {
    const v8 least_up = neon_signed8(vshrq_n_u8(neon_unsigned8(way), 7));
    return v8_add_sat(x, vbslq_s8(vcltq_s8(veorq_s8(x, way), least_up), vnegq_s8(size), size));
}

SIMD_INLINE v8 v8_narrow_sat(v16 first, v16 second) {
    return vcombine_s8(vqmovn_s16(first), vqmovn_s16(second));
}

SIMD_INLINE void v8_store_signs(uint8_t *to, v8 x) {
    const uint8x8_t places = vcreate_u8(0x0102040810204080);
    const uint8x16_t bits = vandq_u8(neon_unsigned8(vshrq_n_s8(x, 7)), vcombine_u8(places, places));
    uint8x8_t sums = vpadd_u8(vget_low_u8(bits), vget_high_u8(bits));
    sums = vpadd_u8(sums, sums);
    const uint16_t signs = vget_lane_u16(vreinterpret_u16_u8(vpadd_u8(sums, sums)), 0);
    memcpy(to, &signs, sizeof signs);
}
