/* From the 16 by 16 bit multiply. Lane 0 holds the lowest powers. */
#include "simd/parts.h"

#define POLY_IS_NATIVE true

SIMD_INLINE poly helium_reverse_bytes(poly a) {
    return helium_swap_halves((poly)vrev64q_u8((helium_u8)a));
}

SIMD_INLINE poly poly_load(const uint8_t *from) {
    return helium_reverse_bytes((poly)vldrbq_u8(from));
}
SIMD_INLINE void poly_store(uint8_t *to, poly a) {
    vstrbq_u8(to, (helium_u8)helium_reverse_bytes(a));
}
SIMD_INLINE poly poly_add(poly a, poly b) { return a ^ b; }

/* sum x^16, plus both halves of `products`. */
SIMD_INLINE poly helium_shift_in(poly sum, helium_u32 products) {
    const poly zero = {0};
    uint32_t carry = 0;
    return (poly)vshlcq_u32((helium_u32)sum, &carry, 16) ^ helium_low_halves((poly)products, zero) ^
           helium_high_halves((poly)products, zero);
}

SIMD_INLINE poly poly_fold(poly a, uint32_t for_high, uint32_t for_low) {
    const helium_u32 factors = {for_low, for_low, for_high, for_high};
    const helium_u16 digits = (helium_u16)a, in_place = (helium_u16)factors,
                     crossed = vrev32q_u16(in_place);
    /* Each word is two digits, so its product has terms at x^32, x^16 and 1. */
    poly sum = helium_shift_in((poly){0}, vmulltq_poly_p16(digits, in_place));
    sum =
        helium_shift_in(sum, vmulltq_poly_p16(digits, crossed) ^ vmullbq_poly_p16(digits, crossed));
    return helium_shift_in(sum, vmullbq_poly_p16(digits, in_place));
}
