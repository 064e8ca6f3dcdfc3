/* The real parts, then the imaginary ones. */
SIMD_INLINE v16 v16_complex(v32 pairs) {
#ifdef __aarch64__
    static const uint8_t sources[] = {0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15};
    return vreinterpretq_s16_u8(vqtbl1q_u8(vreinterpretq_u8_s32(pairs), vld1q_u8(sources)));
#else
    return vcombine_s16(vmovn_s32(pairs), vshrn_n_s32(pairs, 16));
#endif
}

SIMD_INLINE v32 v32_add_dot(v32 sum, v16 a, v16 b) {
    sum = vmlal_s16(sum, vget_low_s16(a), vget_low_s16(b));
#ifdef __aarch64__
    return vmlal_high_s16(sum, a, b);
#else
    return vmlal_s16(sum, vget_high_s16(a), vget_high_s16(b));
#endif
}

SIMD_INLINE v32 v32_zip_low(v32 a, v32 b) { return vzipq_s32(a, b).val[0]; }
SIMD_INLINE v32 v32_zip_high(v32 a, v32 b) { return vzipq_s32(a, b).val[1]; }
SIMD_INLINE v32 v32_swap_neighbours(v32 x) { return vrev64q_s32(x); }

SIMD_INLINE vf vf_exact_reciprocal(vf x) {
#ifdef __aarch64__
    return vdivq_f32(vf_splat(1), x);
#else /* Armv7 divides only scalars. */
    return (vf){1 / x[0], 1 / x[1], 1 / x[2], 1 / x[3]};
#endif
}
