#include "simd/x86/parts.h"

/* Unlike a load, this does not wait for the lanes to reach memory. */
SIMD_INLINE v16 v16_of_lanes(const int16_t lanes[V16_LANES]) {
    return simde_mm_setr_epi16(lanes[0], lanes[1], lanes[2], lanes[3], lanes[4], lanes[5], lanes[6],
                               lanes[7]);
}

#include "simd/portable/reorder.h"
