/* A direction finder's configuration, checked, with what follows from its geometry. */
#ifndef SOFTBIT_SPEC_DOA_PLAN_H
#define SOFTBIT_SPEC_DOA_PLAN_H

#include <softbit/doa.h>

#include "spec/array/geometry.h"

typedef struct {
    softbit_position positions[SOFTBIT_ARRAY_MAX_ANTENNAS]; /* padded with 0 */
    size_t antennas, max_snapshots;
    softbit_constellation constellation;
    size_t symbol_bits;
    size_t k, code_snapshots; /* 0 without a code */

    softbit_position centre; /* the mean position */
    double radius, reach;    /* of the farthest antenna: from the centre, and from the origin */
    double first_angle, last_angle;
    bool full_turn;
} doa_plan;

/* `config` receives the caller's, at this library's size. */
softbit_status softbit_plan_doa(doa_plan *plan, softbit_doa_receiver_config *config,
                                const softbit_doa_receiver_config *given);

/* Checks the options, and fills in the defaults. */
softbit_status softbit_read_doa_options(softbit_doa_options *options, const doa_plan *plan,
                                        const softbit_doa_options *given);

/* The sum over the antennas of the squared rate at which their phases part from the pivot's, as the
 * angle turns. Times 2 SNR, it is a known symbol's Fisher information. */
double softbit_doa_aperture(const doa_plan *plan, softbit_position pivot, double angle);

#endif
