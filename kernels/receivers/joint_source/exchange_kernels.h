/* The work between half-iterations. Every array has JOINT_PADDING values after its `count`. */
#ifndef SOFTBIT_JOINT_SOURCE_EXCHANGE_KERNELS_H
#define SOFTBIT_JOINT_SOURCE_EXCHANGE_KERNELS_H

#include "simd/dispatch.h"
#include "spec/joint_source/frame.h"

enum { JOINT_PADDING = 256 };

typedef struct {
    /* It saturates at +-32767. */
    void (*add)(softbit_llr *sum, const softbit_llr *a, const softbit_llr *b, size_t count);
    /* Also packs the decisions. It overwrites the padding of all three. */
    joint_verdict (*judge)(uint8_t *bits, softbit_llr *posterior, softbit_llr *extrinsic,
                           size_t count);
    void (*scale)(softbit_llr *extrinsic, size_t count, int16_t scale_q15);
} joint_exchange_kernels;

SIMD_DECLARE(joint_exchange_kernels);

#endif
