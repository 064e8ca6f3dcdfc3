SIMD_INLINE v16 v16_load_parts(const int16_t *base, const size_t offsets[V16_PARTS]) {
    return v16_load(base + offsets[0]);
}
SIMD_INLINE void v16_store_parts(int16_t *base, const size_t offsets[V16_PARTS], v16 x) {
    v16_store(base + offsets[0], x);
}

SIMD_INLINE v16 v16_zip_low(v16 a, v16 b) { return vzipq_s16(a, b).val[0]; }
SIMD_INLINE v16 v16_zip_high(v16 a, v16 b) { return vzipq_s16(a, b).val[1]; }

SIMD_INLINE v16 v16_reorder(v16 x, const v16_order *order) {
    const uint8x16_t bytes = vreinterpretq_u8_s16(x), sources = vld1q_u8(order->sources);
#ifdef __aarch64__
    return vreinterpretq_s16_u8(vqtbl1q_u8(bytes, sources));
#else
    const uint8x8x2_t table = {{vget_low_u8(bytes), vget_high_u8(bytes)}};
    return vreinterpretq_s16_u8(
        vcombine_u8(vtbl2_u8(table, vget_low_u8(sources)), vtbl2_u8(table, vget_high_u8(sources))));
#endif
}
