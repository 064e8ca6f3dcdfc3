/* The work between half-iterations. Every array has JOINT_PADDING values after its `count`. */
#ifndef SOFTBIT_JOINT_SOURCE_KERNELS_H
#define SOFTBIT_JOINT_SOURCE_KERNELS_H

#include "core/object.h"
#include "simd/dispatch.h"
#include "spec/joint_source/frame.h"

enum { JOINT_PADDING = 256 };

/* The outcome of a half-iteration. */
typedef struct {
    /* Of 2 k: a bit gives 2 if its extrinsic and posterior have one sign, and 1 if either is 0.
     * Those ties are common in fixed point, and counting them in full would overrate the
     * extrinsics. */
    size_t agreement;
    softbit_llr weakest;
} joint_verdict;

typedef struct {
    /* It saturates at +-32767. */
    void (*add)(softbit_llr *sum, const softbit_llr *a, const softbit_llr *b, size_t count);
    /* Also packs the decisions. It overwrites the padding of all three. */
    joint_verdict (*judge)(uint8_t *bits, softbit_llr *posterior, softbit_llr *extrinsic,
                           size_t count);
    void (*scale)(softbit_llr *extrinsic, size_t count, int16_t scale_q15);
} joint_exchange_kernels;

SIMD_DECLARE(joint_exchange_kernels);

object_builder softbit_joint_source_receiver_build, softbit_joint_source_transmitter_build;

#endif
