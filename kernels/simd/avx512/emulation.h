/* For -Demulate_avx512 test builds: SIMDe under Intel's names, and the calls that it lacks. */
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#include <simde/x86/clmul.h>
#include <simde/x86/fma.h>

typedef simde__mmask8 __mmask8;
typedef simde__mmask16 __mmask16;
typedef simde__mmask32 __mmask32;
typedef simde__mmask64 __mmask64;

/* A vector whose `count` lanes of `type` are `expression`, written in terms of the lane i. */
#define EMULATE_LANES(vector_type, type, count, expression)                                        \
    __extension__({                                                                                \
        type emulated_lanes[count];                                                                \
        for (int i = 0; i < (count); i++)                                                          \
            emulated_lanes[i] = (type)(expression);                                                \
        vector_type emulated;                                                                      \
        memcpy(&emulated, emulated_lanes, sizeof emulated);                                        \
        emulated;                                                                                  \
    })

/* Lane i of a vector, read as `type`. */
#define LANE(type, vector, i)                                                                      \
    __extension__({                                                                                \
        type lane;                                                                                 \
        memcpy(&lane, (const char *)&(vector) + (i) * sizeof lane, sizeof lane);                   \
        lane;                                                                                      \
    })

/* Each stand-in replaces SIMDe's own, in a later version that has one. */
#undef _mm512_cmpeq_epi16_mask
static inline __mmask32 _mm512_cmpeq_epi16_mask(__m512i a, __m512i b) {
    return _mm512_movepi16_mask(
        EMULATE_LANES(__m512i, int16_t, 32, -(LANE(int16_t, a, i) == LANE(int16_t, b, i))));
}
#undef _mm512_cmplt_epi16_mask
static inline __mmask32 _mm512_cmplt_epi16_mask(__m512i a, __m512i b) {
    return _mm512_movepi16_mask(
        EMULATE_LANES(__m512i, int16_t, 32, -(LANE(int16_t, a, i) < LANE(int16_t, b, i))));
}
#undef _mm512_cvtepi16_epi32
static inline __m512i _mm512_cvtepi16_epi32(__m256i x) {
    return EMULATE_LANES(__m512i, int32_t, 16, LANE(int16_t, x, i));
}
#undef _mm512_cvtepi32_ps
static inline __m512 _mm512_cvtepi32_ps(__m512i x) {
    return EMULATE_LANES(__m512, float, 16, LANE(int32_t, x, i));
}
#undef _mm512_cvtps_epi32
static inline __m512i _mm512_cvtps_epi32(__m512 x) {
    return EMULATE_LANES(__m512i, int32_t, 16,
                         _mm_cvtsi128_si32(_mm_cvtps_epi32(_mm_set1_ps(LANE(float, x, i)))));
}
#undef _mm512_sra_epi32
static inline __m512i _mm512_sra_epi32(__m512i x, __m128i count) {
    return EMULATE_LANES(__m512i, int32_t, 16, LANE(int32_t, x, i) >> LANE(int32_t, count, 0));
}
#undef _mm512_srav_epi32
static inline __m512i _mm512_srav_epi32(__m512i x, __m512i bits) {
    return EMULATE_LANES(__m512i, int32_t, 16, LANE(int32_t, x, i) >> LANE(int32_t, bits, i));
}
#undef _mm512_mulhi_epu16
static inline __m512i _mm512_mulhi_epu16(__m512i a, __m512i b) {
    return EMULATE_LANES(__m512i, uint16_t, 32,
                         (uint32_t)LANE(uint16_t, a, i) * LANE(uint16_t, b, i) >> 16);
}
#undef _mm512_madd_epi16 /* SIMDe 0.7.4 gives this name the wrong parameters */
#define _mm512_madd_epi16 simde_mm512_madd_epi16
