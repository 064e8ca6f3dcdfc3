SIMD_INLINE v8 v8_exchange(v8 x, int distance) {
    return distance == 8   ? vextq_s8(x, x, 8)
           : distance == 4 ? vreinterpretq_s8_s32(vrev64q_s32(vreinterpretq_s32_s8(x)))
           : distance == 2 ? v8_of_pairs(vrev32q_s16(v16_of_bytes(x)))
                           : vrev16q_s8(x);
}

SIMD_INLINE v8 v8_where_equal(v8 a, v8 b, v8 if_equal, v8 otherwise) {
    return vbslq_s8(vceqq_s8(a, b), if_equal, otherwise);
}
