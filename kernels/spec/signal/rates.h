/* The resampler's arguments. */
#ifndef SOFTBIT_SPEC_SIGNAL_RATES_H
#define SOFTBIT_SPEC_SIGNAL_RATES_H

#include <softbit/signal.h>

#include "core/common.h"

enum { KAISER_BETA = 7 };

/* Checks the caller's configuration, and fills in its defaults. */
softbit_status softbit_read_resampler_config(softbit_resampler_config *config, const void *given);

static inline softbit_status check_drift(int32_t ppb) {
    return ppb < -SOFTBIT_RESAMPLER_MAX_DRIFT_PPB || ppb > SOFTBIT_RESAMPLER_MAX_DRIFT_PPB
               ? SOFTBIT_ERR_RANGE
               : SOFTBIT_OK;
}

#endif
