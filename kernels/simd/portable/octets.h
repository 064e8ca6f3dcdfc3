#include "simd/x86/octets.h"

#define SIMD_FAST_PICKS false

SIMD_INLINE v16 v16_splat_part(const int16_t *from) { return v16_load(from); }

SIMD_INLINE v16 v16_pick_lanes(v16 x, v16 picks) {
    v16_order order;
    memcpy(order.sources, &picks, sizeof picks);
    return v16_reorder(x, &order);
}
