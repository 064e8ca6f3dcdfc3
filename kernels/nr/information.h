/* About how many bits of information some true LLRs carry. Each counts in proportion to where its
 * magnitude lies from half a nat to four. */
#ifndef SOFTBIT_NR_INFORMATION_H
#define SOFTBIT_NR_INFORMATION_H

#include "simd/dispatch.h"

typedef struct {
    size_t bits;
    size_t sent; /* the LLRs that are not 0 */
} llr_information;

typedef llr_information (*nr_information_kernel)(const softbit_llr *llr, size_t count);
SIMD_DECLARE(nr_information_kernel);

#endif
