/* The decision-feedback equaliser: the soft mapper, the MMSE kernel and the demapper in a row. */
#ifndef SOFTBIT_ROTATED_FILTER_H
#define SOFTBIT_ROTATED_FILTER_H

#include "core/arena.h"
#include "receivers/rotated/kernels.h"

/* Each array holds a group's frames, one after another. Samples are in the group's format. */
typedef struct {
    const softbit_backend *backend;
    const rotated_shape *shape;
    const softbit_cf32 *rotation;
    bool widely_linear;

    softbit_mmse_config mmse_config;
    size_t mmse_bytes;
    void *mmse_memory;
    softbit_mmse *mmse;
    float *rows; /* [2][antennas][blocks][2] H for gains of 1, and for gains of i */

    softbit_llr *llr;        /* [length] the feedback, and then the output */
    float *matrices;         /* [antennas][blocks][2] H, as floats */
    void *channels;          /* the same in Q12 */
    void *split;             /* [2 symbols] for the widely linear filter */
    void *means, *estimates; /* [symbols] */
    float *variances;        /* [symbols] */
    float *stream_variances; /* [blocks] */
} rotated_filter;

/* Sets the rest from the first four fields. */
softbit_status softbit_rotated_filter_lay_out(rotated_filter *filter, arena *from, size_t frames);

/* Once it is laid out, and the rotation is filled in. */
softbit_status softbit_rotated_filter_init(rotated_filter *filter);

/* From `llr`, unless it is the group's `first` pass, to `llr`. */
softbit_status softbit_rotated_filter_run(const rotated_filter *filter, const rotated_group *group,
                                          bool first);

#endif
