SIMD_INLINE v16_pair v16_interleave(v16 a, v16 b) {
    const int16x8x2_t zipped = vzipq_s16(a, b);
    return (v16_pair){zipped.val[0], zipped.val[1]};
}

SIMD_INLINE v16 v16_splat_least(v16 x) {
#ifdef __aarch64__
    return vdupq_n_s16(vminvq_s16(x));
#else
    int16x4_t least = vmin_s16(vget_low_s16(x), vget_high_s16(x));
    least = vpmin_s16(least, least);
    return vdupq_lane_s16(vpmin_s16(least, least), 0);
#endif
}
