/* Max-Log in int16 lanes, for a square with one variance and no priors: three times as fast as in
 * floats. Between two decision boundaries every LLR is a straight line in |y|, so a lane looks up
 * its segment's line and computes
 *
 *     LLR = base + round(slope (|y| - knot)).
 *
 * For the first bit the knot is near the segment's middle, where the line passes closest to a whole
 * number. For the others it is where the line crosses zero, and they need no base. Of the error of
 * one unit that is allowed, the rounding takes 1/2; the knot's own rounding slope / 2, and that of
 * a float input as much again; and the slope's rounding |y - knot| / 2^16. So a plan holds up to
 * some SNR, and for parts up to some size. Floats do the rest.
 *
 * 16- and 64-QAM have a quicker way, for parts of moderate size. With s the levels' spacing and
 * ramps r_i = max(|y| - i s, 0), their LLRs are one slope times
 *
 *     16-QAM:  |y| + r_1,                s - |y|
 *     64-QAM:  |y| + r_1 + r_2 + r_3,    3 s - 2 |y| + r_1 - r_3,    |y| - s - 2 r_2 */
#ifndef SOFTBIT_QAM_LINES_H
#define SOFTBIT_QAM_LINES_H

#include "qam/kernels.h"

/* False if int16 cannot keep the error within one unit. */
bool softbit_plan_lines(line_plan *plan, const alphabet *of, float noise_variance,
                        bool from_floats);

/* Returns `count`, or the start of the first GROUP with an outlier: a part that is too large, or
 * NaN. That group's other symbols are done, and `outliers` is nonzero at each such part. */
typedef size_t (*line_kernel)(softbit_llr *llr, int16_t outliers[2 * GROUP], samples symbols,
                              size_t count, const line_plan *plan);
SIMD_DECLARE(line_kernel);

#endif
