/* Float operations whose last bits differ between instruction sets. Keep them out of any kernel
 * that promises the same bits everywhere. */
#ifndef SOFTBIT_SIMD_FLOAT_H
#define SOFTBIT_SIMD_FLOAT_H

#include "simd/wide.h"

/* sum + a * b and sum - a * b, rounded once or twice. */
SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b);
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b);

#include SIMD_IMPL(float.h)

#endif
