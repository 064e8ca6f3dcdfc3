WORD_INLINE uint32_t word_widen(uint32_t x, int half) {
    return (uint32_t)(half ? word_high(x) : word_low(x));
}
SIMD_INLINE v32 v32_widen_low(v16 x) { RETURN_WORDS(word_widen(x.of[i / 2], i % 2)); }
SIMD_INLINE v32 v32_widen_high(v16 x) { RETURN_WORDS(word_widen(x.of[2 + i / 2], i % 2)); }

WORD_INLINE uint32_t word_of_two_sat(uint32_t low, uint32_t high) {
    __asm__("ssat %0, #16, %0\n\tssat %1, #16, %1" : "+r"(low), "+r"(high));
    return word_lows(low, high);
}
SIMD_INLINE v16 v16_narrow_sat(v32 low, v32 high) {
    return WORDS(word_of_two_sat(low.of[0], low.of[1]), word_of_two_sat(low.of[2], low.of[3]),
                 word_of_two_sat(high.of[0], high.of[1]), word_of_two_sat(high.of[2], high.of[3]));
}
SIMD_INLINE v32 v32_from_pairs(v16 x) { return x; }
SIMD_INLINE v16 v32_pairs(v32 x) { return x; }

SIMD_INLINE v32 v32_splat(int32_t x) { RETURN_WORDS(x); }
SIMD_INLINE v32 v32_load(const int32_t *from) { RETURN_WORDS(word_load(from, i)); }
SIMD_INLINE void v32_store(int32_t *to, v32 x) { EACH_WORD(i, word_store(to, i, x.of[i])); }
SIMD_INLINE v32 v32_add(v32 a, v32 b) { RETURN_WORDS(a.of[i] + b.of[i]); }
SIMD_INLINE v32 v32_sub(v32 a, v32 b) { RETURN_WORDS(a.of[i] - b.of[i]); }
SIMD_INLINE v32 v32_min(v32 a, v32 b) { return v32_select(v32_less(a, b), a, b); }
SIMD_INLINE v32 v32_max(v32 a, v32 b) { return v32_select(v32_less(a, b), b, a); }
SIMD_INLINE v32 v32_shift_left(v32 x, int bits) { RETURN_WORDS(x.of[i] << bits); }
SIMD_INLINE v32 v32_shift_right(v32 x, int bits) { RETURN_WORDS((int32_t)x.of[i] >> bits); }
SIMD_INLINE v32 v32_shift_right_unsigned(v32 x, int bits) { RETURN_WORDS(x.of[i] >> bits); }
SIMD_INLINE v32_mask v32_less(v32 a, v32 b) { RETURN_WORDS((int32_t)a.of[i] < (int32_t)b.of[i]); }
SIMD_INLINE v32 v32_select(v32_mask mask, v32 if_true, v32 if_false) {
    RETURN_WORDS(mask.of[i] ? if_true.of[i] : if_false.of[i]);
}
SIMD_INLINE bool v32_any(v32_mask mask) {
    return mask.of[0] | mask.of[1] | mask.of[2] | mask.of[3];
}

SIMD_INLINE vf vf_splat(float x) { RETURN_FLOATS(x); }
SIMD_INLINE vf vf_load(const float *from) { RETURN_FLOATS(from[i]); }
SIMD_INLINE void vf_store(float *to, vf x) { EACH_WORD(i, to[i] = x.of[i]); }
SIMD_INLINE vf vf_add(vf a, vf b) { RETURN_FLOATS(a.of[i] + b.of[i]); }
SIMD_INLINE vf vf_sub(vf a, vf b) { RETURN_FLOATS(a.of[i] - b.of[i]); }
SIMD_INLINE vf vf_mul(vf a, vf b) { RETURN_FLOATS(a.of[i] * b.of[i]); }
SIMD_INLINE vf vf_min(vf a, vf b) { RETURN_FLOATS(a.of[i] < b.of[i] ? a.of[i] : b.of[i]); }
SIMD_INLINE vf vf_max(vf a, vf b) { RETURN_FLOATS(a.of[i] > b.of[i] ? a.of[i] : b.of[i]); }
SIMD_INLINE v32_mask vf_less(vf a, vf b) { RETURN_WORDS(a.of[i] < b.of[i]); }
SIMD_INLINE vf vf_from_v32(v32 x) { RETURN_FLOATS((float)(int32_t)x.of[i]); }

typedef union {
    float value;
    uint32_t bits;
} float_word;

SIMD_INLINE v32 vf_bits(vf x) { RETURN_WORDS((float_word){.value = x.of[i]}.bits); }
SIMD_INLINE vf vf_from_bits(v32 x) { RETURN_FLOATS((float_word){.bits = x.of[i]}.value); }

#include "simd/portable/round.h"
