/** The reference of <softbit/space_time.h>. */
#ifndef SOFTBIT_REF_SPACE_TIME_H
#define SOFTBIT_REF_SPACE_TIME_H

#include <softbit/ref/core.h>
#include <softbit/space_time.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_space_time_transmit(softbit_cf64 *samples,
                                                           const uint8_t *bits,
                                                           const softbit_turbo_code *code,
                                                           const softbit_space_time_config *config);

typedef struct softbit_ref_space_time_receiver softbit_ref_space_time_receiver;

SOFTBIT_API softbit_status softbit_ref_space_time_receiver_create(
    softbit_ref_space_time_receiver **receiver, const softbit_turbo_code *code,
    const softbit_space_time_config *config);
SOFTBIT_API void softbit_ref_space_time_receiver_destroy(softbit_ref_space_time_receiver *receiver);

SOFTBIT_API softbit_status softbit_ref_space_time_receive(
    softbit_ref_space_time_receiver *receiver, uint8_t *bits, double *soft,
    softbit_space_time_result *result, const softbit_cf64 *samples, const softbit_cf64 *channels,
    double noise_variance, const softbit_space_time_options *options);

SOFTBIT_END_DECLS
#endif
