/* Four blocks, with lists of up to 8. One block's forks wait on each other; four fill the gaps. */
#define SPAN 8
#define WIDTH 32
#include "polar/list-inl.h"

SIMD_DEFINE(polar_list_batch_kernel) = {run};
