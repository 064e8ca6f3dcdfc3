#ifndef SOFTBIT_SPEC_TURBO_PERMUTATIONS_H
#define SOFTBIT_SPEC_TURBO_PERMUTATIONS_H

#include <softbit/interleaver.h>

#include "core/common.h"

static inline softbit_status check_list(const uint32_t *permutation, size_t count) {
    if (!permutation)
        return SOFTBIT_ERR_NULL;
    return count > SOFTBIT_INTERLEAVER_MAX_SIZE ? SOFTBIT_ERR_TOO_LARGE : SOFTBIT_OK;
}

#endif
