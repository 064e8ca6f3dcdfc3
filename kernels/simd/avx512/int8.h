#include "simd/x86/int8.h"

SIMD_INLINE v8 v8_load_table(const int8_t *entries) {
    return _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)entries));
}
