/* The small helpers that the tools borrow from the kernels. Apart from the vector layer, the tools
 * see nothing else of them but the public headers. */
#ifndef SOFTBIT_BASE_COMMON_H
#define SOFTBIT_BASE_COMMON_H

#include <math.h>

#include "core/common.h"

static inline uint64_t min_u64(uint64_t a, uint64_t b) { return a < b ? a : b; }
static inline double within_int16(double x) { return fmax(INT16_MIN, fmin(INT16_MAX, x)); }

#endif
