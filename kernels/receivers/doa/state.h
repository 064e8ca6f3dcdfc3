/* A direction finder's state. Its files call downwards only:
 *
 *     chain.c      the loop around an LTE or NR transport block
 *     receiver.c   the life cycle, and taking in a frame
 *     search.c     the steps below in their order, and the report
 *     decode.c     the turbo loop, and the search for a phase at which it decodes
 *     maximise.c   the top of the likelihood
 *     peaks.c      the peaks of the beam's power
 *     beam.c       sums over the snapshots, by the vector kernels of array/
 */
#ifndef SOFTBIT_DOA_STATE_H
#define SOFTBIT_DOA_STATE_H

#include "array/shared.h"
#include "core/object.h"
#include "spec/doa/plan.h"

enum { BEAM_ORDERS = 3 }; /* the beam, and its first two derivatives in the angle */

typedef struct {
    double angle, phase; /* the phase is that at the search's pivot */
    double gain, noise_variance;
} doa_guess;

typedef enum { PRIORS_UNIFORM, PRIORS_GIVEN, PRIORS_DECODED } doa_priors;

typedef struct {
    doa_plan plan;

    /* Of the latest frame. */
    softbit_doa_options options;
    size_t count;
    double power; /* the mean at one antenna */
    /* The origin, if the phase there is known. Otherwise the centre, about which the errors of the
     * angle and of the phase are independent. */
    softbit_position pivot;
    doa_priors priors; /* the estimator's */
    doa_guess found;
    bool finished;
} doa_search;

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

object_builder softbit_doa_receiver_build;

/* A search is the first member of its receiver. */
static inline softbit_doa_receiver *receiver_of(doa_search *search) {
    return (softbit_doa_receiver *)search;
}

#endif
