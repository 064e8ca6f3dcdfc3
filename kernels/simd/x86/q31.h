/* The even lanes' products, then the odd ones', each in 64 bits. */
SIMD_INLINE v32 v32_mul_q31(v32 a, v32 b) {
    const v32 half = X86(srli_epi64)(v32_splat(1 << 30), 32);
    const v32 even = X86(mul_epi32)(a, b);
    const v32 odd = X86(mul_epi32)(v32_swap_neighbours(a), v32_swap_neighbours(b));
    return x86_even_and_odd(X86(srli_epi64)(X86(add_epi64)(even, half), 31),
                            X86(slli_epi64)(X86(add_epi64)(odd, half), 1));
}

SIMD_INLINE v32 v32_shift_left_by(v32 x, v32 bits) { return X86(sllv_epi32)(x, bits); }
SIMD_INLINE v32 v32_shift_right_by(v32 x, v32 bits) { return X86(srav_epi32)(x, bits); }

/* From a float's exponent. With the second bit cleared, rounding cannot carry into it. */
SIMD_INLINE v32 v32_bit_length(v32 x) {
    const vf rounded = vf_from_v32(X86_SI(andnot)(v32_shift_right(x, 1), x));
    return v32_sub(v32_shift_right(vf_bits(rounded), 23), v32_splat(126));
}
