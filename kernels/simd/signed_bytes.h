/* Signs and magnitudes of int8 lanes, apart and together again. */
#ifndef SOFTBIT_SIMD_SIGNED_BYTES_H
#define SOFTBIT_SIMD_SIGNED_BYTES_H

#include "simd/int8.h"

/* With both read as unsigned. The second is max(a - b, 0). */
SIMD_INLINE v8 v8_max_unsigned(v8 a, v8 b);
SIMD_INLINE v8 v8_sub_unsigned_sat(v8 a, v8 b);

/* -128 for a negative x, and otherwise 127. */
SIMD_INLINE v8 v8_full_scale(v8 x);
/* x + size where `sign` is positive, x - size where it is negative, and x where it is 0. `size` is
 * not negative. */
SIMD_INLINE v8 v8_add_signed_sat(v8 x, v8 size, v8 sign);

/* The lanes of `first`, then those of `second`. */
SIMD_INLINE v8 v8_narrow_sat(v16 first, v16 second);
/* V8_LANES / 8 bytes of sign bits, with the first lane's in the top of the first byte. */
SIMD_INLINE void v8_store_signs(uint8_t *to, v8 x);

#include SIMD_IMPL(signed_bytes.h)

SIMD_INLINE v8 v8_xor(v8 a, v8 b) { return v8_of_pairs(v16_xor(v16_of_bytes(a), v16_of_bytes(b))); }

#endif
