#include <immintrin.h>

#define V16_LANES 16
#define SIMD_REGISTERS 16
#define SIMD_SLOW_STORES false
#define SIMD_PIN(vector) __asm__("" : "+x"(vector))
#define SIMD_PIN_BOTH(a, b) __asm__("" : "+x"(a), "+x"(b))

#define X86(name) _mm256_##name
#define X86_SI(name) _mm256_##name##_si256
#define X86_FROM_SI(name) _mm256_##name##si256_ps

typedef __m256i v8, v16, v32, v16_mask, v32_mask;
typedef __m256 vf;
typedef __m128i v128, x86_128;
#define X86_128(name) _mm_##name
