#include <arm_neon.h>

#define V16_LANES 8
#ifdef __aarch64__
#define SIMD_REGISTERS 32
#else
#define SIMD_REGISTERS 16
#endif
#define SIMD_SLOW_STORES false
#define SIMD_PIN(vector) __asm__("" : "+w"(vector))
#define SIMD_PIN_BOTH(a, b) __asm__("" : "+w"(a), "+w"(b))

typedef int8x16_t v8;
typedef int16x8_t v16;
typedef int32x4_t v32;
typedef uint8x16_t v128;
typedef uint16x8_t v16_mask;
typedef uint32x4_t v32_mask;
typedef float32x4_t vf;
