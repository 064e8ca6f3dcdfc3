/* Finding a NaN or an infinity among many floats, with one test at the end. */
#ifndef SOFTBIT_MMSE_FINITE_H
#define SOFTBIT_MMSE_FINITE_H

#include "mmse/kernels.h"
#include "simd/wide.h"

/* Its magnitude, as bits: that of a NaN or an infinity is above FLT_MAX's. */
SIMD_INLINE v32 magnitude_bits(vf x) { return vf_bits(vf_abs(x)); }
SIMD_INLINE unsigned fault_unless_finite(v32 magnitudes) {
    return v32_any(v32_less(v32_splat(0x7F7FFFFF), magnitudes)) ? FAULT_NAN : 0;
}

#endif
