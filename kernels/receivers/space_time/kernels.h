/* What the receiver does between the decoder and the filters. Each may read and write up to a
 * vector past the end of an array. */
#ifndef SOFTBIT_SPACE_TIME_KERNELS_H
#define SOFTBIT_SPACE_TIME_KERNELS_H

#include "core/object.h"
#include "simd/dispatch.h"

typedef struct {
    void (*scale)(softbit_llr *llr, size_t count, int16_t scale_q15);
    /* Limits true LLRs if many are certain while many others are in doubt. It writes zeros past the
     * end. */
    void (*limit_strong)(softbit_llr *llr, size_t count);
    /* |x|^2 - 1 of softbit_ci16 or softbit_cf32 values. */
    void (*excess_power)(float *excess, const void *values, size_t count, bool fixed);
    /* From [blocks][vectors][streams] to [blocks][streams]. */
    void (*block_means)(float *means, const float *values, size_t blocks, size_t vectors,
                        size_t streams);
    /* The way back, for those that are positive. */
    void (*spread_positive)(float *values, const float *means, size_t blocks, size_t vectors,
                            size_t streams);
} space_time_kernels;

SIMD_DECLARE(space_time_kernels);

object_builder softbit_space_time_transmitter_build, softbit_space_time_receiver_build;

#endif
