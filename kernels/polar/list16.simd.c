/* One block, with a list of 9 to 16. */
#define SPAN 16
#define WIDTH 16
#include "polar/list-inl.h"

SIMD_DEFINE(polar_list16_kernel) = {run};
