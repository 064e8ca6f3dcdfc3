#include "simd/x86/int16.h"

SIMD_INLINE v16 v16_load_int8(const int8_t *from) {
    return _mm256_cvtepi8_epi16(_mm_loadu_si128((const void *)from));
}
SIMD_INLINE void v16_store_int8_sat(int8_t *to, v16 x) {
    _mm_storeu_si128((void *)to,
                     _mm_packs_epi16(_mm256_castsi256_si128(x), _mm256_extracti128_si256(x, 1)));
}
