SIMD_INLINE v8 x86_exchange_in_parts(v8 x, int distance) {
    return v8_entry(x,
                    v16_xor(v16_and(v8_lane_numbers(), v8_splat(15)), v8_splat((int8_t)distance)));
}
