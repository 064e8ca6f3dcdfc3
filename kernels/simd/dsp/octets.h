SIMD_INLINE v16 v16_low_halves(v16 a, v16 b) { RETURN_WORDS(i < 2 ? a.of[i % 2] : b.of[i % 2]); }
SIMD_INLINE v16 v16_high_halves(v16 a, v16 b) {
    RETURN_WORDS(i < 2 ? a.of[2 + i % 2] : b.of[2 + i % 2]);
}

#include "simd/portable/picks.h"
