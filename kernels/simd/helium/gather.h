SIMD_INLINE v16 v16_gather(const int16_t *from, const uint32_t *sources) {
    helium_spill spill;
    UNROLLED (half, 2) {
        const v32 indices = (v32)vldrwq_u32(sources + half * V32_LANES);
        v32 lanes;
        HELIUM_SCATTERED("vldrh.u32", "=&w", lanes, from, indices + indices);
        helium_store_32_to_16(spill.halves + half * V32_LANES, lanes);
    }
    return v16_load(spill.halves);
}

SIMD_INLINE void gather_bytes(int8_t *to, const int8_t *from, size_t spacing,
                              const uint32_t *sources) {
    UNROLLED (quarter, GATHERED_BYTES / V32_LANES) {
        const helium_u32 indices = vldrwq_u32(sources + quarter * V32_LANES);
        v32 lanes;
        HELIUM_SCATTERED("vldrb.u32", "=&w", lanes, from, vmulq_n_u32(indices, spacing));
        helium_store_32_to_8(to + quarter * V32_LANES, lanes);
    }
}
