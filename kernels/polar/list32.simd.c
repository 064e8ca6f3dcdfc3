/* One block, with a list of 17 to 32. */
#define SPAN 32
#define WIDTH 32
#include "polar/list-inl.h"

SIMD_DEFINE(polar_list32_kernel) = {run};
