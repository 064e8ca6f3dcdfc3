SIMD_INLINE v8 v8_splat(int8_t x) { return (v8)vdupq_n_s8(x); }
SIMD_INLINE v8 v8_load(const int8_t *from) { return (v8)vldrbq_s8(from); }
SIMD_INLINE void v8_store(int8_t *to, v8 x) { vstrbq_s8(to, (helium_s8)x); }

HELIUM_BINARY(v8_add, "vadd.i8")
HELIUM_BINARY(v8_sub, "vsub.i8")
HELIUM_BINARY(v8_add_sat, "vqadd.s8")
HELIUM_BINARY(v8_sub_sat, "vqsub.s8")
HELIUM_BINARY(v8_min, "vmin.s8")
HELIUM_BINARY(v8_max, "vmax.s8")
HELIUM_BINARY(v8_add_unsigned_sat, "vqadd.u8")
HELIUM_BINARY(v8_min_unsigned, "vmin.u8")
HELIUM_UNARY(v8_abs, "vabs.s8")

SIMD_INLINE v8 helium_entry_in(const int8_t entries[V8_TABLE], v8 index) {
    v8 found;
    HELIUM_GATHER("vldrb.u8", found, entries, index, *(const int8_t(*)[V8_TABLE])entries);
    return found;
}
SIMD_INLINE v8 helium_pick_bytes(v8 x, v8 sources) {
    const helium_spill spill = {x};
    return helium_entry_in(spill.bytes, sources);
}
/* All ones in a negative lane. */
SIMD_INLINE v8 helium_signs(v8 x) { return (v8)((helium_s8)x >> 7); }

SIMD_INLINE v8 v8_load_table(const int8_t *entries) { return v8_load(entries); }
SIMD_INLINE v8 v8_look_up_low(v8 table, v8 x) {
    return helium_pick_bytes(table, x & v8_splat(V8_TABLE - 1)) & ~helium_signs(x);
}
SIMD_INLINE v8 v8_look_up_high(v8 table, v8 x) {
    return helium_pick_bytes(table, (v8)((helium_u8)x >> 4));
}

SIMD_INLINE v8 v8_of_pairs(v16 x) { return x; }
SIMD_INLINE v16 v16_of_bytes(v8 x) { return x; }
SIMD_INLINE v8 v8_pair_sat(v16 low, v16 high) {
    return (v8)vqmovntq_s16((helium_s8)helium_saturate_halves(low), (helium_s16)high);
}
