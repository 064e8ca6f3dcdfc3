#include "simd/helium/predicated.h"

HELIUM_UNARY(helium_swap_bytes, "vrev16.8")
HELIUM_UNARY(helium_swap_pairs, "vrev32.16")

SIMD_INLINE v8 v8_exchange(v8 x, int distance) {
    return distance == 8   ? helium_swap_halves(x)
           : distance == 4 ? (v8)vrev64q_s32(x)
           : distance == 2 ? helium_swap_pairs(x)
                           : helium_swap_bytes(x);
}

SIMD_INLINE v8 v8_where_equal(v8 a, v8 b, v8 if_equal, v8 otherwise) {
    return helium_where_equal(a, b, if_equal, otherwise);
}
