/** The reference of <softbit/coloured_noise.h>. */
#ifndef SOFTBIT_REF_COLOURED_NOISE_H
#define SOFTBIT_REF_COLOURED_NOISE_H

#include <softbit/coloured_noise.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_noise_model_design(softbit_noise_model *model,
                                                          const softbit_cf64 *autocorrelation,
                                                          size_t order);

SOFTBIT_API softbit_status softbit_ref_coloured_noise_encode(
    uint8_t *codeword, const uint8_t *bits, const softbit_coloured_noise_config *config);

SOFTBIT_API softbit_status
softbit_ref_coloured_noise_estimate(softbit_noise_model *model, const softbit_cf64 *samples,
                                    const softbit_coloured_noise_config *config);

/** The ideal receiver. `soft`, `result` and `model` may be NULL. */
SOFTBIT_API softbit_status softbit_ref_coloured_noise_receive(
    uint8_t *bits, double *soft, softbit_turbo_result *result, const softbit_cf64 *samples,
    const softbit_noise_model *model, const softbit_coloured_noise_config *config,
    const softbit_turbo_options *options);

SOFTBIT_END_DECLS
#endif
