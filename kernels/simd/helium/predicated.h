/* A comparison, and an instruction in the lanes where it holds. GCC 12 would pass the intrinsics'
 * predicate through a core register, and Clang cannot be told that assembly changes it. */
#ifndef SOFTBIT_SIMD_HELIUM_PREDICATED_H
#define SOFTBIT_SIMD_HELIUM_PREDICATED_H

#ifdef __clang__
#define HELIUM_SIGNED_AS(name, lanes)                                                              \
    SIMD_INLINE v128 name(v128 x, v128 sign) {                                                     \
        return (v128)vnegq_m((helium_##lanes)x, (helium_##lanes)x,                                 \
                             vcmpltq((helium_##lanes)sign, 0));                                    \
    }

SIMD_INLINE v8 helium_where_below(v8 x, v8 size, uint8_t bound) {
    return (v8)vdupq_m_n_s8((helium_s8)x, 0, vcmpcsq_n_u8((helium_u8)size, bound));
}

SIMD_INLINE v8 helium_where_equal(v8 a, v8 b, v8 if_equal, v8 otherwise) {
    return vpselq_s32(if_equal, otherwise, vcmpeqq_s8((helium_s8)a, (helium_s8)b));
}
#else
#define HELIUM_SIGNED_AS(name, lanes)                                                              \
    SIMD_INLINE v128 name(v128 x, v128 sign) {                                                     \
        __asm__("vpt." #lanes " lt, %q1, zr\n\tvnegt." #lanes " %q0, %q0"                          \
                : "+w"(x)                                                                          \
                : "w"(sign)                                                                        \
                : "p0");                                                                           \
        return x;                                                                                  \
    }

SIMD_INLINE v8 helium_where_below(v8 x, v8 size, uint8_t bound) {
    __asm__("vpt.u8 cs, %q1, %2\n\tvmovt.i8 %q0, #0" : "+w"(x) : "w"(size), "r"(bound) : "p0");
    return x;
}

SIMD_INLINE v8 helium_where_equal(v8 a, v8 b, v8 if_equal, v8 otherwise) {
    v8 result;
    __asm__("vcmp.i8 eq, %q1, %q2\n\tvpsel %q0, %q3, %q4"
            : "=w"(result)
            : "w"(a), "w"(b), "w"(if_equal), "w"(otherwise)
            : "p0");
    return result;
}
#endif

#endif
