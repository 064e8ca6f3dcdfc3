/* Compilers do not assume that these structured accesses are aligned. */
#define NEON_LOAD_STREAMS(n)                                                                       \
    do {                                                                                           \
        const int32x4x##n##_t loaded = vld##n##q_s32(from);                                        \
        UNROLLED (s, n)                                                                            \
            streams[s] = loaded.val[s];                                                            \
    } while (0)

SIMD_INLINE void v32_load_streams(v32 *streams, const void *from, int ways) {
    if (ways == 1)
        streams[0] = vreinterpretq_s32_u8(vld1q_u8(from));
    else if (ways == 2)
        NEON_LOAD_STREAMS(2);
    else if (ways == 3)
        NEON_LOAD_STREAMS(3);
    else if (ways == 4)
        NEON_LOAD_STREAMS(4);
    else
        load_streams_by_lanes(streams, from, ways);
}

SIMD_INLINE void v32_store_streams(void *to, const v32 *streams, int ways) {
    if (ways == 1)
        vst1q_u8(to, vreinterpretq_u8_s32(streams[0]));
    else if (ways == 2)
        vst2q_s32(to, ((int32x4x2_t){{streams[0], streams[1]}}));
    else if (ways == 3)
        vst3q_s32(to, ((int32x4x3_t){{streams[0], streams[1], streams[2]}}));
    else if (ways == 4)
        vst4q_s32(to, ((int32x4x4_t){{streams[0], streams[1], streams[2], streams[3]}}));
    else
        store_streams_by_lanes(to, streams, ways);
}

SIMD_INLINE v16 v16_load_strided(const uint8_t *from, size_t stride) {
    (void)stride;
    return vreinterpretq_s16_u8(vld1q_u8(from));
}

SIMD_INLINE v16 v16_pick_bytes(v16 x, v16 sources) {
    const uint8x16_t bytes = vreinterpretq_u8_s16(x), picks = vreinterpretq_u8_s16(sources);
#ifdef __aarch64__
    return vreinterpretq_s16_u8(vqtbl1q_u8(bytes, picks));
#else
    const uint8x8x2_t table = {{vget_low_u8(bytes), vget_high_u8(bytes)}};
    return vreinterpretq_s16_u8(
        vcombine_u8(vtbl2_u8(table, vget_low_u8(picks)), vtbl2_u8(table, vget_high_u8(picks))));
#endif
}

SIMD_INLINE v16 v16_times_sign(v16 x, v16 sign) {
    return v16_select(v16_less(sign, v16_zero()), v16_sub(v16_zero(), x), x);
}

SIMD_INLINE v16 v16_max_unsigned(v16 a, v16 b) {
    return neon_signed(vmaxq_u16(neon_unsigned(a), neon_unsigned(b)));
}
SIMD_INLINE v16 v16_mul_q15_floor(v16 a, v16 b) { return vqdmulhq_s16(a, b); }

SIMD_INLINE v16 v16_round_sat(vf low, vf high) {
#ifdef __aarch64__
    return v16_narrow_sat(vcvtnq_s32_f32(low), vcvtnq_s32_f32(high));
#else
    return v16_narrow_sat(limit_and_round(low), limit_and_round(high));
#endif
}
