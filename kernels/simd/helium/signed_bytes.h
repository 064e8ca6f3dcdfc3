#include "simd/helium/predicated.h"

HELIUM_BINARY(v8_max_unsigned, "vmax.u8")
HELIUM_BINARY(v8_sub_unsigned_sat, "vqsub.u8")

SIMD_INLINE v8 v8_full_scale(v8 x) { return helium_signs(x) ^ v8_splat(INT8_MAX); }

SIMD_INLINE v8 v8_where_below(v8 x, v8 size, int8_t bound) {
    return helium_where_below(x, size, (uint8_t)bound);
}

HELIUM_SIGNED_AS(v8_signed_as, s8)

/* -128 stays because it is pushed down either way. */
SIMD_INLINE v8 v8_push_sat(v8 x, v8 size, v8 way) {
    return v8_add_sat(x, v8_signed_as(size, v8_add_sat(x ^ way, helium_signs(way))));
}

SIMD_INLINE v8 v8_narrow_sat(v16 first, v16 second) {
    helium_spill spill;
    v16_store_int8_sat(spill.bytes, first);
    v16_store_int8_sat(spill.bytes + V16_LANES, second);
    return v8_load(spill.bytes);
}

/* A predicate has the first lane in its lowest bit. */
SIMD_INLINE void v8_store_signs(uint8_t *to, v8 x) {
    const uint16_t signs = vcmpltq_n_s8(vrev64q_s8((helium_s8)x), 0);
    memcpy(to, &signs, sizeof signs);
}
