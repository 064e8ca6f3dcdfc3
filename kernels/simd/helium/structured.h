/* Loads and stores that interleave two or four vectors, in as many instructions. They need aligned
 * words and consecutive registers. GCC 12 builds the intrinsics' tuples on the stack, so these name
 * the registers. */
#ifndef SOFTBIT_SIMD_HELIUM_STRUCTURED_H
#define SOFTBIT_SIMD_HELIUM_STRUCTURED_H

#define HELIUM_TWO(name, size)                                                                     \
    name "20." size " {q0, q1}, [%[at]]\n\t" name "21." size " {q0, q1}, [%[at]]"
#define HELIUM_STAGE(name, n) name "4" #n ".32 {q0, q1, q2, q3}, [%[at]]\n\t"
#define HELIUM_FOUR(name)                                                                          \
    HELIUM_STAGE(name, 0) HELIUM_STAGE(name, 1) HELIUM_STAGE(name, 2) HELIUM_STAGE(name, 3)

#define HELIUM_STORE_TWO(name, size)                                                               \
    SIMD_INLINE void name(void *to, v128 first, v128 second) {                                     \
        register v128 a __asm__("q0") = first, b __asm__("q1") = second;                           \
        __asm__(HELIUM_TWO("vst", size)                                                            \
                : "=m"(*(char(*)[2 * sizeof a]) to)                                                \
                : [at] "r"(to), "w"(a), "w"(b));                                                   \
    }
HELIUM_STORE_TWO(helium_store_two, "32")
HELIUM_STORE_TWO(helium_store_two_by_halves, "16")

SIMD_INLINE void helium_store_four(void *to, const v32 from[4]) {
    register v32 a __asm__("q0") = from[0], b __asm__("q1") = from[1];
    register v32 c __asm__("q2") = from[2], d __asm__("q3") = from[3];
    __asm__(HELIUM_FOUR("vst")
            : "=m"(*(char(*)[4 * sizeof a]) to)
            : [at] "r"(to), "w"(a), "w"(b), "w"(c), "w"(d));
}

SIMD_INLINE void helium_load_two(v32 to[2], const void *from) {
    register v32 a __asm__("q0"), b __asm__("q1");
    __asm__(HELIUM_TWO("vld", "32")
            : "=w"(a), "=w"(b)
            : [at] "r"(from), "m"(*(const char(*)[2 * sizeof a]) from));
    to[0] = a;
    to[1] = b;
}

SIMD_INLINE void helium_load_four(v32 to[4], const void *from) {
    register v32 a __asm__("q0"), b __asm__("q1"), c __asm__("q2"), d __asm__("q3");
    __asm__(HELIUM_FOUR("vld")
            : "=w"(a), "=w"(b), "=w"(c), "=w"(d)
            : [at] "r"(from), "m"(*(const char(*)[4 * sizeof a]) from));
    to[0] = a;
    to[1] = b;
    to[2] = c;
    to[3] = d;
}

#endif
