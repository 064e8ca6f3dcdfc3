/* The one list of instruction sets. Of two that one CPU runs, the later is the faster.
 *
 * A row has the set's name, which is also its folder; the same in capitals, for SOFTBIT_ISA_,
 * SOFTBIT_WITH_ and SOFTBIT_TARGET_; its CPU families, as Meson names them; its compiler flags; and
 * any further flags for a 32-bit CPU. `a` and `b` are passed on to SET unchanged.
 *
 * Meson, CMake and the scripts read the rows as text, so each stays on one line. */
#ifndef SOFTBIT_SIMD_ISAS_H
#define SOFTBIT_SIMD_ISAS_H

/* clang-format off */
#define SIMD_ISAS(SET, a, b) \
    SET(a, b, portable, PORTABLE, "any", "-Wno-psabi") \
    SET(a, b, avx2, AVX2, "x86_64", "-mavx2 -mfma -mbmi2 -mpclmul") \
    SET(a, b, avx512, AVX512, "x86_64", "-mavx512bw -mavx512dq -mavx512vl -mfma -mbmi2 -mpclmul") \
    SET(a, b, neon, NEON, "aarch64 arm", "", "-mfpu=neon") \
    SET(a, b, helium, HELIUM, "arm", "")
/* clang-format on */

/* `text` if the macro `flag` is defined, as 1 or as nothing; otherwise nothing. A defined flag is
 * pasted into a comma, which makes `text` the second argument. */
#define SIMD_IF(flag, text) SIMD_IF_VALUE(flag, text)
#define SIMD_IF_VALUE(value, text) SIMD_SECOND(SIMD_COMMA_##value text, , )
#define SIMD_COMMA_1 ,
#define SIMD_COMMA_ ,
#define SIMD_SECOND(...) SIMD_SECOND_OF(__VA_ARGS__)
#define SIMD_SECOND_OF(first, second, ...) second

#endif
