/* Signs and magnitudes of int8 lanes, apart and together again. */
#ifndef SOFTBIT_SIMD_SIGNED_BYTES_H
#define SOFTBIT_SIMD_SIGNED_BYTES_H

#include "simd/int8.h"

/* With both read as unsigned. The second is max(a - b, 0). */
SIMD_INLINE v8 v8_max_unsigned(v8 a, v8 b);
SIMD_INLINE v8 v8_sub_unsigned_sat(v8 a, v8 b);

/* -128 for a negative x, and otherwise 127. */
SIMD_INLINE v8 v8_full_scale(v8 x);
/* x where `size`, read as unsigned, is below `bound`; and otherwise 0. `bound` is positive. */
SIMD_INLINE v8 v8_where_below(v8 x, v8 size, int8_t bound);
/* `size`, negated where `sign` is negative. Where `sign` is 0, `size` must be 0 too. */
SIMD_INLINE v8 v8_signed_as(v8 size, v8 sign);
/* Moves x by `size`, which is not negative: away from 0 where `way` is 127, and the other way where
 * it is -128. An x of 0 counts as positive, and one of -128 stays. */
SIMD_INLINE v8 v8_push_sat(v8 x, v8 size, v8 way);

/* The lanes of `first`, then those of `second`. */
SIMD_INLINE v8 v8_narrow_sat(v16 first, v16 second);
/* V8_LANES / 8 bytes of sign bits, with the first lane's in the top of the first byte. */
SIMD_INLINE void v8_store_signs(uint8_t *to, v8 x);

#include SIMD_IMPL(signed_bytes.h)

SIMD_INLINE v8 v8_and(v8 a, v8 b) { return v8_of_pairs(v16_and(v16_of_bytes(a), v16_of_bytes(b))); }
SIMD_INLINE v8 v8_xor(v8 a, v8 b) { return v8_of_pairs(v16_xor(v16_of_bytes(a), v16_of_bytes(b))); }

#endif
