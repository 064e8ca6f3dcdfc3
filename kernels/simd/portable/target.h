#define V16_LANES 8
#define SIMD_REGISTERS 16
#define SIMD_SLOW_STORES false
#define SIMD_PIN(vector) (void)(vector)
#define SIMD_PIN_BOTH(a, b) ((void)(a), (void)(b))

#if defined(__ARM_FEATURE_SIMD32) && !defined(__ARM_NEON) && !defined(SOFTBIT_NO_DSP)
#undef SIMD_IMPL
#define SIMD_IMPL(file) SIMD_PATH(dsp, file)
#include SIMD_IMPL(target.h)
#else
/* SSE4.1 through SIMDe, which maps it to whatever the compiler's target has. */
#include <simde/x86/sse4.1.h>

#define X86(name) simde_mm_##name
#define X86_SI(name) simde_mm_##name##_si128
#define X86_FROM_SI(name) simde_mm_##name##si128_ps

typedef simde__m128i v8, v16, v32, v16_mask, v32_mask;
typedef simde__m128 vf;
typedef simde__m128i v128, x86_128;
#define X86_128(name) simde_mm_##name
#endif
