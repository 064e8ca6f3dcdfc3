#include "simd/x86/gather.h"

SIMD_INLINE v16 v16_gather(const int16_t *from, const uint32_t *sources) {
    return x86_gather_part(from, sources);
}
