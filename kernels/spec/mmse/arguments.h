/* The checks that the kernel and the reference share. */
#ifndef SOFTBIT_SPEC_MMSE_ARGUMENTS_H
#define SOFTBIT_SPEC_MMSE_ARGUMENTS_H

#include <softbit/mmse.h>

#include "core/common.h"
#include "core/config.h"

static inline softbit_status read_mmse_config(softbit_mmse_config *known,
                                              const softbit_mmse_config *given) {
    TRY(READ_CONFIG(*known, given));
    known->streams = known->streams ? known->streams : 1;
    known->antennas = known->antennas ? known->antennas : known->streams;
    known->max_filters = known->max_filters ? known->max_filters : 1;
    if (known->antennas > SOFTBIT_MMSE_MAX_ANTENNAS || known->streams > SOFTBIT_MMSE_MAX_STREAMS)
        return SOFTBIT_ERR_DIMENSIONS;
    return SOFTBIT_OK;
}

static inline softbit_status check_mmse_priors(const void *means, const void *prior_variances) {
    return !means == !prior_variances ? SOFTBIT_OK : SOFTBIT_ERR_PRIORS;
}

#endif
