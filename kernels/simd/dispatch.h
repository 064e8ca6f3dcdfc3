/* Run-time dispatch. Each *.simd.c file defines one constant table of its kernels per instruction
 * set, so a program links only the tables that it calls through. */
#ifndef SOFTBIT_SIMD_DISPATCH_H
#define SOFTBIT_SIMD_DISPATCH_H

#include <softbit/core.h>

struct softbit_backend {
    softbit_isa isa;
};

/* In the header that defines the table's type. */
#define SIMD_DECLARE(type)                                                                         \
    extern const type softbit_##type##_portable, softbit_##type##_neon, softbit_##type##_avx2,     \
        softbit_##type##_avx512

/* The backend's table of this type. A backend exists only for an instruction set that is built. */
#define SIMD_PICK(type, backend)                                                                   \
    ((void)(backend), SIMD_IF_AVX512(type, backend) SIMD_IF_AVX2(type, backend)                    \
                          SIMD_IF_NEON(type, backend) SIMD_OTHERWISE(type))

/* NOLINTBEGIN(bugprone-macro-parentheses): each is a part of one expression. */
#ifdef SOFTBIT_WITH_AVX512
#define SIMD_IF_AVX512(type, on) (on)->isa == SOFTBIT_ISA_AVX512 ? &softbit_##type##_avx512:
#else
#define SIMD_IF_AVX512(type, on)
#endif
#ifdef SOFTBIT_WITH_AVX2
#define SIMD_IF_AVX2(type, on) (on)->isa == SOFTBIT_ISA_AVX2 ? &softbit_##type##_avx2:
#else
#define SIMD_IF_AVX2(type, on)
#endif
#ifdef SOFTBIT_WITH_NEON
#define SIMD_IF_NEON(type, on) (on)->isa == SOFTBIT_ISA_NEON ? &softbit_##type##_neon:
#else
#define SIMD_IF_NEON(type, on)
#endif
#ifdef SOFTBIT_WITH_PORTABLE
#define SIMD_OTHERWISE(type) &softbit_##type##_portable
#else
#define SIMD_OTHERWISE(type) (const type *)NULL
#endif
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
