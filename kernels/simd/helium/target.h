/* Arm's M-profile vector extension, MVE. Unlike NEON, it has eight registers and no shuffles, so
 * lanes change places on their way through memory. An access faults unless it is aligned to the
 * size of its lanes: what may lie anywhere is moved as bytes. */
#ifndef __ARM_FEATURE_MVE
#error "helium needs a CPU that has it, and the FPU's registers: -mcpu=cortex-m55 -mfloat-abi=hard"
#endif

#ifndef __clang__
/* GCC's first scheduler spills as if there were many registers, and GCC 12 reaches a spilt vector
 * from the frame pointer but not from the stack pointer. */
#pragma GCC optimize("no-schedule-insns", "no-omit-frame-pointer")
/* Without the first, GCC 12 puts one of this folder's spills on top of an array of the trellis
 * decoder that is still in use. Without the second, its FFT gives wrong values. */
#pragma GCC optimize("stack-reuse=none", "no-gcse")
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized" /* false alarms, when no scope ends */
#endif

#include <arm_mve.h>

#define V16_LANES 8
#define SIMD_REGISTERS 8
#define SIMD_SLOW_STORES false
#define SIMD_PIN(vector) __asm__("" : "+w"(vector))
#define SIMD_PIN_BOTH(a, b) __asm__("" : "+w"(a), "+w"(b))

/* Some CPUs have only the integer half. The compiler then does the floats lane by lane. */
#define HELIUM_HAS_FLOATS (__ARM_FEATURE_MVE & 2)

/* One type, of words: a load's offset reaches 127 lanes, so wider lanes reach further. */
typedef int32x4_t __attribute__((may_alias)) v128; /* kernels also read its lanes as int16 */
typedef v128 v8, v16, v32, v16_mask;
typedef mve_pred16_t v32_mask; /* a bit for each byte */
typedef float vf __attribute__((vector_size(16)));

typedef int8x16_t helium_s8;
typedef uint8x16_t helium_u8;
typedef int16x8_t helium_s16;
typedef uint16x8_t helium_u16;
typedef int32x4_t helium_s32;
typedef uint32x4_t helium_u32;

/* These define an operation that is one instruction. Unlike an intrinsic, they keep its vectors
 * words, also when GCC spills them. */
#define HELIUM_UNARY(name, instruction)                                                            \
    SIMD_INLINE v128 name(v128 x) {                                                                \
        v128 result;                                                                               \
        __asm__(instruction " %q0, %q1" : "=w"(result) : "w"(x));                                  \
        return result;                                                                             \
    }
#define HELIUM_BINARY(name, instruction)                                                           \
    SIMD_INLINE v128 name(v128 a, v128 b) {                                                        \
        v128 result;                                                                               \
        __asm__(instruction " %q0, %q1, %q2" : "=w"(result) : "w"(a), "w"(b));                     \
        return result;                                                                             \
    }

/* These define a load that widens its lanes, and a store that narrows them. GCC 12 takes those
 * intrinsics, and the ones for floats, to touch only the first value, and so reorders accesses. */
#define HELIUM_WIDENING(name, instruction, bytes)                                                  \
    SIMD_INLINE v128 name(const void *from) {                                                      \
        v128 result;                                                                               \
        __asm__(instruction " %q0, [%1]"                                                           \
                : "=w"(result)                                                                     \
                : "l"(from), "m"(*(const char(*)[bytes])from));                                    \
        return result;                                                                             \
    }
#define HELIUM_NARROWING(name, instruction, bytes)                                                 \
    SIMD_INLINE void name(void *to, v128 x) {                                                      \
        __asm__(instruction " %q2, [%1]" : "=m"(*(char(*)[bytes])to) : "l"(to), "w"(x));           \
    }
HELIUM_WIDENING(helium_load_8_to_16, "vldrb.s16", 8)
HELIUM_WIDENING(helium_load_16_to_32, "vldrh.s32", 8)
HELIUM_NARROWING(helium_store_16_to_8, "vstrb.16", 8)
HELIUM_NARROWING(helium_store_32_to_16, "vstrh.32", 8)
HELIUM_NARROWING(helium_store_32_to_8, "vstrb.32", 4)

/* Loads each lane from so many bytes after `from`, within `object`. GCC 12 takes the intrinsics to
 * touch only the 16 bytes at `from`, and drops the stores to any others. */
#define HELIUM_GATHER(instruction, result, from, offsets, object)                                  \
    __asm__(instruction " %q0, [%1, %q2]" : "=&w"(result) : "r"(from), "w"(offsets), "m"(object))
/* A gather or a scatter that may reach any memory. */
#define HELIUM_SCATTERED(instruction, constraint, vector, base, offsets)                           \
    __asm__ volatile(instruction " %q0, [%1, %q2]"                                                 \
                     : constraint(vector)                                                          \
                     : "r"(base), "w"(offsets)                                                     \
                     : "memory")

/* A vector in memory, from where a load can widen or gather its lanes. */
typedef union {
    v128 whole;
    int8_t bytes[16];
    int16_t halves[8];
} helium_spill;
