/* A conversion that rounds may call libm. Adding 1.5 * 2^23 rounds x into the low mantissa bits. */
SIMD_INLINE v32 vf_round(vf x) {
    const vf shifter = vf_splat(0x1.8p23F);
    return v32_sub(vf_bits(vf_add(x, shifter)), vf_bits(shifter));
}
