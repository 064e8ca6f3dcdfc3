/* One block, with a list of up to 8. */
#define SPAN 8
#define WIDTH 8
#include "polar/list-inl.h"

SIMD_DEFINE(polar_list8_kernel) = {run};
