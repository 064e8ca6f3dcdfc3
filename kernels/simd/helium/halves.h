SIMD_INLINE v16 v16_join_halves(v16 low, v16 high) {
    __asm__("vmov.f64 %f0, %f1" : "+w"(low) : "w"(high));
    return low;
}
SIMD_INLINE v16 v16_swap_halves(v16 x) { return helium_swap_halves(x); }
SIMD_INLINE v16 v16_load_halves(const int16_t *low, const int16_t *high) {
    helium_spill spill;
    helium_store_32_to_16(spill.halves, helium_load_16_to_32(low));
    helium_store_32_to_16(spill.halves + HALF_LANES, helium_load_16_to_32(high));
    return v16_load(spill.halves);
}
