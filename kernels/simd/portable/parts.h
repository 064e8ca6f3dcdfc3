#include "simd/x86/parts.h"

SIMD_INLINE v16 v16_load_parts(const int16_t *base, const size_t offsets[V16_PARTS]) {
    return v16_load(base + offsets[0]);
}
SIMD_INLINE void v16_store_parts(int16_t *base, const size_t offsets[V16_PARTS], v16 x) {
    v16_store(base + offsets[0], x);
}

/* By lanes: SIMDe's byte shuffle would take twice the steps on a CPU without one. */
SIMD_INLINE v16 v16_reorder(v16 x, const v16_order *order) {
    int16_t lanes[V16_LANES];
    v16_store(lanes, x);
#define SOURCE(lane) lanes[order->sources[2 * (lane)] / 2]
    return simde_mm_setr_epi16(SOURCE(0), SOURCE(1), SOURCE(2), SOURCE(3), SOURCE(4), SOURCE(5),
                               SOURCE(6), SOURCE(7));
#undef SOURCE
}
