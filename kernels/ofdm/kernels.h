/* What the files of this family share. */
#ifndef SOFTBIT_OFDM_KERNELS_H
#define SOFTBIT_OFDM_KERNELS_H

#include "core/object.h"
#include "simd/dispatch.h"
#include "transport/shared_gold.h"

typedef struct {
    void (*gold_qpsk)(softbit_ci16 *pilots, size_t count, gold sequence);
} pilot_kernels;
SIMD_DECLARE(pilot_kernels);

object_builder softbit_ofdm_build;

#endif
