#include "simd/helium/predicated.h"
#include "simd/helium/structured.h"
#include "simd/int8.h"

/* The structured accesses need aligned words. For any others, these are one stream's bytes. */
SIMD_INLINE helium_u8 helium_stream_offsets(int ways) {
    const helium_u32 words = {0, 1, 2, 3};
    return (helium_u8)(words * (0x04040404U * (uint32_t)ways) + 0x03020100U);
}

SIMD_INLINE bool helium_has_structure(const void *at, int ways) {
    return (ways == 2 || ways == 4) && __builtin_expect((uintptr_t)at % sizeof(int32_t) == 0, 1);
}

SIMD_INLINE void v32_load_streams(v32 *streams, const void *from, int ways) {
    if (ways == 1) {
        streams[0] = v8_load(from);
    } else if (!helium_has_structure(from, ways)) {
        UNROLLED (s, ways)
            HELIUM_SCATTERED("vldrb.u8", "=&w", streams[s],
                             (const char *)from + s * sizeof(int32_t), helium_stream_offsets(ways));
    } else if (ways == 2) {
        helium_load_two(streams, from);
    } else {
        helium_load_four(streams, from);
    }
}

SIMD_INLINE void v32_store_streams(void *to, const v32 *streams, int ways) {
    if (ways == 1) {
        v8_store(to, streams[0]);
    } else if (!helium_has_structure(to, ways)) {
        UNROLLED (s, ways) {
            v32 stream = streams[s];
            HELIUM_SCATTERED("vstrb.8", "+w", stream, (char *)to + s * sizeof(int32_t),
                             helium_stream_offsets(ways));
        }
    } else if (ways == 2) {
        helium_store_two(to, streams[0], streams[1]);
    } else {
        helium_store_four(to, streams);
    }
}

SIMD_INLINE v16 v16_load_strided(const uint8_t *from, size_t stride) {
    (void)stride;
    return (v16)vldrbq_u8(from);
}

SIMD_INLINE v16 v16_pick_bytes(v16 x, v16 sources) { return helium_pick_bytes(x, sources); }

HELIUM_SIGNED_AS(v16_times_sign, s16)
HELIUM_BINARY(v16_max_unsigned, "vmax.u16")
HELIUM_BINARY(v16_mul_q15_floor, "vqdmulh.s16")

SIMD_INLINE v16 v16_round_sat(vf low, vf high) {
    return HELIUM_HAS_FLOATS ? v16_narrow_sat(vf_round(low), vf_round(high)) /* which saturates */
                             : v16_narrow_sat(limit_and_round(low), limit_and_round(high));
}
