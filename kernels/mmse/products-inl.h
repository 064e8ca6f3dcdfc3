/* Complex arithmetic in floats. For Q12 no multiply-add is fused, so each rounds alike everywhere.
 */
#ifndef SOFTBIT_MMSE_PRODUCTS_INL_H
#define SOFTBIT_MMSE_PRODUCTS_INL_H

#include "mmse/group-inl.h"
#include "simd/float.h"

/* Sums that advance side by side, to share their loads and hide each other's latency. */
enum { TOGETHER = 4 };

/* sum + sign (a b + turn c d), where `sign` and `turn` are constants of +-1. */
SIMD_INLINE vf add_products(const group *g, vf sum, int sign, vf a, vf b, int turn, vf c, vf d) {
    if (g->shape.fixed) {
        const vf ab = vf_mul(a, b), cd = vf_mul(c, d);
        const vf both = turn > 0 ? vf_add(ab, cd) : vf_sub(ab, cd);
        return sign > 0 ? vf_add(sum, both) : vf_sub(sum, both);
    }
    sum = sign > 0 ? vf_add_product(sum, a, b) : vf_sub_product(sum, a, b);
    return sign * turn > 0 ? vf_add_product(sum, c, d) : vf_sub_product(sum, c, d);
}

/* sum + sign a b */
SIMD_INLINE vf_pair add_product(const group *g, vf_pair sum, int sign, vf_pair a, vf_pair b) {
    return (vf_pair){add_products(g, sum.re, sign, a.re, b.re, -1, a.im, b.im),
                     add_products(g, sum.im, sign, a.re, b.im, +1, a.im, b.re)};
}

/* sum + sign conj(a) b */
SIMD_INLINE vf_pair add_conj_product(const group *g, vf_pair sum, int sign, vf_pair a, vf_pair b) {
    return (vf_pair){add_products(g, sum.re, sign, a.re, b.re, +1, a.im, b.im),
                     add_products(g, sum.im, sign, a.re, b.im, -1, a.im, b.re)};
}

SIMD_INLINE vf add_scaled(const group *g, vf sum, vf a, vf b) {
    return g->shape.fixed ? vf_add(sum, vf_mul(a, b)) : vf_add_product(sum, a, b);
}

SIMD_INLINE vf norm(const group *g, vf_pair a) {
    return add_scaled(g, vf_mul(a.re, a.re), a.im, a.im);
}

SIMD_INLINE vf_pair scaled(vf_pair a, vf by) {
    return (vf_pair){vf_mul(a.re, by), vf_mul(a.im, by)};
}
SIMD_INLINE vf_pair conjugate(vf_pair a) { return (vf_pair){a.re, vf_negate(a.im)}; }
SIMD_INLINE vf_pair real(vf re) { return (vf_pair){re, vf_splat(0)}; }

#endif
