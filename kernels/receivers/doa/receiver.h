#ifndef SOFTBIT_DOA_RECEIVER_H
#define SOFTBIT_DOA_RECEIVER_H

#include "array/shared.h"
#include "core/object.h"
#include "receivers/doa/search.h"

enum { BEAM_ORDERS = 3 };

struct softbit_doa_receiver {
    doa_search search;
    const softbit_backend *backend;
    softbit_turbo_decoder *decoder; /* or NULL */

    /* Arrays by snapshot are padded to a BLOCK. */
    softbit_ci16 *samples;
    snapshot_rows rows; /* of those samples */
    double unit;        /* the value of their last bit */
    softbit_cf32 *covariance, *beams[BEAM_ORDERS];
    softbit_llr *llr, *given, *decoded;
    softbit_cf32 *weights;
    float *scan_room;
};

/* The search's engine, on the vector kernels. */
extern const doa_engine softbit_doa_kernel_engine;

object_builder softbit_doa_receiver_build;

#endif
