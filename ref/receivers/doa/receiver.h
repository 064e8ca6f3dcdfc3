#ifndef SOFTBIT_REF_DOA_RECEIVER_H
#define SOFTBIT_REF_DOA_RECEIVER_H

#include <softbit/ref/doa.h>
#include <softbit/ref/turbo.h>

#include "receivers/doa/search.h"
#include "ref/qam/points.h"

struct softbit_ref_doa_receiver {
    doa_search search;
    point_set axis;
    softbit_ref_turbo_decoder *decoder; /* or NULL */
    softbit_cf64 *snapshots, *beams[3];
    double *llr, *given, *decoded;
    double complex covariance[SOFTBIT_ARRAY_MAX_ANTENNAS][SOFTBIT_ARRAY_MAX_ANTENNAS];
};

/* The search's engine, in double precision. */
extern const doa_engine softbit_ref_doa_engine;

#endif
