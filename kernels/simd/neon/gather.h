SIMD_INLINE v16 v16_gather(const int16_t *from, const uint32_t *sources) {
    v16 x = vld1q_dup_s16(from + sources[0]);
    x = vld1q_lane_s16(from + sources[1], x, 1);
    x = vld1q_lane_s16(from + sources[2], x, 2);
    x = vld1q_lane_s16(from + sources[3], x, 3);
    x = vld1q_lane_s16(from + sources[4], x, 4);
    x = vld1q_lane_s16(from + sources[5], x, 5);
    x = vld1q_lane_s16(from + sources[6], x, 6);
    return vld1q_lane_s16(from + sources[7], x, 7);
}
