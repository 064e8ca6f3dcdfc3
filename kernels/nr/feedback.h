#ifndef SOFTBIT_NR_FEEDBACK_H
#define SOFTBIT_NR_FEEDBACK_H

#include "nr/interleaver.h"

/* The inverse of the interleaver's `split`. */
typedef void (*nr_join_kernel)(softbit_llr *llr, const softbit_llr *const rows[], size_t symbols,
                               size_t symbol_bits);
SIMD_DECLARE(nr_join_kernel);

#endif
