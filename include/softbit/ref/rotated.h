/** The references of <softbit/rotated.h>. They take one frame at a time. */
#ifndef SOFTBIT_REF_ROTATED_H
#define SOFTBIT_REF_ROTATED_H

#include <softbit/ref/core.h>
#include <softbit/rotated.h>

SOFTBIT_BEGIN_DECLS

/** @param matrix [blocks][blocks] Output: V, by rows. */
SOFTBIT_API softbit_status softbit_ref_rotated_matrix(softbit_cf64 *matrix,
                                                      const softbit_rotated_code *code);

SOFTBIT_API softbit_status softbit_ref_rotated_transmit(softbit_cf64 *samples, const uint8_t *bits,
                                                        const softbit_rotated_code *code);

/** The ideal receiver: nothing is rounded, and LLRs stop only at 1e9 nats. */
SOFTBIT_API softbit_status softbit_ref_rotated_receive(
    uint8_t *bits, double *soft, const softbit_cf64 *samples, const softbit_cf64 *gains,
    const softbit_rotated_code *code, double noise_variance,
    const softbit_rotated_receiver_config *config, const softbit_rotated_options *options);

SOFTBIT_END_DECLS
#endif
