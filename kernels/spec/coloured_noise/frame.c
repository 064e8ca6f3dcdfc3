#include "spec/coloured_noise/frame.h"

softbit_status softbit_coloured_read_config(softbit_coloured_noise_config *config,
                                            const softbit_coloured_noise_config *given) {
    TRY(READ_CONFIG(*config, given));
    if (!config->interleaver)
        return SOFTBIT_ERR_NULL;
    if (config->k < SOFTBIT_COLOURED_NOISE_MIN_K)
        return SOFTBIT_ERR_BLOCK_SIZE;
    if (config->k > SOFTBIT_COLOURED_NOISE_MAX_K)
        return SOFTBIT_ERR_TOO_LARGE;
    if (config->order > MOST_ORDER)
        return SOFTBIT_ERR_PREDICTOR_ORDER;
    if (config->reserved || config->reserved_too)
        return SOFTBIT_ERR_RANGE;
    TRY(read_metric_bits(&config->metric_bits));
    if (config->modulation == 0)
        config->modulation = SOFTBIT_BPSK_REAL;
    const bool known = config->modulation == SOFTBIT_BPSK_REAL ||
                       config->modulation == SOFTBIT_BPSK || config->modulation == SOFTBIT_QPSK;
    return known ? SOFTBIT_OK : SOFTBIT_ERR_MODULATION;
}

softbit_status softbit_coloured_read_model(softbit_noise_model *model,
                                           const softbit_noise_model *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(*model, given));
    if (model->order > MOST_ORDER)
        return SOFTBIT_ERR_PREDICTOR_ORDER;
    for (size_t l = model->order; l < MOST_ORDER; l++)
        model->taps[l] = (softbit_cf32){0, 0};
    return model->noise_variance >= 0 ? SOFTBIT_OK : SOFTBIT_ERR_NOISE_VARIANCE;
}
