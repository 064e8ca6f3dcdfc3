SIMD_INLINE v16 v16_gather(const int16_t *from, const uint32_t *sources) {
    RETURN_WORDS((uint16_t)from[sources[2 * i]] | (uint32_t)from[sources[2 * i + 1]] << 16);
}
