#ifdef SOFTBIT_EMULATE_AVX512
#include "simd/avx512/emulation.h"
#define SIMD_PIN(vector) (void)(vector)
#define SIMD_PIN_BOTH(a, b) ((void)(a), (void)(b))
#else
#include <immintrin.h>
#define SIMD_PIN(vector) __asm__("" : "+v"(vector))
#define SIMD_PIN_BOTH(a, b) __asm__("" : "+v"(a), "+v"(b))
#endif

#define V16_LANES 32
#define SIMD_REGISTERS 32
#define SIMD_SLOW_STORES true

#define X86(name) _mm512_##name
#define X86_SI(name) _mm512_##name##_si512
#define X86_FROM_SI(name) _mm512_##name##si512_ps

typedef __m512i v8, v16, v32;
typedef __mmask32 v16_mask;
typedef __mmask16 v32_mask;
typedef __m512 vf;
typedef __m128i v128, x86_128;
#define X86_128(name) _mm_##name
