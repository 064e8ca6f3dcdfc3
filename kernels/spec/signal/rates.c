#include "spec/signal/rates.h"

#include "core/config.h"

enum { LEAST_TAPS = 8, MOST_TAPS = 64 };

softbit_status softbit_read_resampler_config(softbit_resampler_config *config, const void *given) {
    TRY(READ_CONFIG(*config, given));
    const size_t lower = min_size(config->input_rate, config->output_rate);
    const size_t higher = max_size(config->input_rate, config->output_rate);
    if (!config->bandwidth)
        config->bandwidth = (uint32_t)lower;
    if (!config->taps)
        config->taps = SOFTBIT_RESAMPLER_DEFAULT_TAPS;
    if (lower == 0 || config->bandwidth > lower ||
        higher > (uint64_t)config->bandwidth * SOFTBIT_RESAMPLER_MAX_RATIO)
        return SOFTBIT_ERR_RATES;
    return config->taps < LEAST_TAPS || config->taps > MOST_TAPS ? SOFTBIT_ERR_FILTER_TAPS
                                                                 : SOFTBIT_OK;
}
