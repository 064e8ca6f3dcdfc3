#include "simd/x86/int8.h"

SIMD_INLINE v8 v8_load_table(const int8_t *entries) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)entries));
}
