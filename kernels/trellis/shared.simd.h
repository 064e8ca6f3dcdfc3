/* The arithmetic of path metrics, for every family that walks a trellis. They are costs, -ln P, in
 * int16: the smaller, the likelier. */
#ifndef SOFTBIT_TRELLIS_SHARED_SIMD_H
#define SOFTBIT_TRELLIS_SHARED_SIMD_H

#include "simd/int16.h"

/* Log-MAP works in sixteenths of a nat: LLRs shifted left by this. */
enum { LOGMAP_SHIFT = 1 };

/* ln(1 + e^-d) is close to (2.5 - d) / 4, up to d = 2.5 nats. The 2 rounds the division. */
enum { CORRECTION_REACH = 40 + 2 };

/* What a sum over paths starts from: so far above any real cost that it adds no correction. */
enum { NO_PATH = INT16_MAX };

/* The cost of either of two paths: -ln(e^-a + e^-b) for Log-MAP, else the smaller. Pass `logmap`
 * as a constant. Adding one number to a and b adds it to the result, so normalising changes no
 * LLR. The order of a longer sum does matter to Log-MAP: it must not depend on the lane count. */
SIMD_INLINE v16 either_path(v16 a, v16 b, bool logmap) {
    const v16 least = v16_min(a, b);
    if (!logmap)
        return least;
    const v16 distance = v16_sub(v16_max(a, b), least);
    const v16 closeness = v16_sub_unsigned_sat(v16_splat(CORRECTION_REACH), distance);
    return v16_sub(least, v16_shift_right(closeness, 2));
}

#endif
