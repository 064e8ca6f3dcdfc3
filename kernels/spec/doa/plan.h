/* A direction finder's configuration, checked, with what follows from its geometry. */
#ifndef SOFTBIT_SPEC_DOA_PLAN_H
#define SOFTBIT_SPEC_DOA_PLAN_H

#include <softbit/doa.h>

#include "spec/array/geometry.h"

#define LARGEST_SAMPLE 0x1p40F /* so that a variance fits a float */
#define LEAST_POWER 0x1p-100   /* of a frame, even a silent one */
/* As fractions of that power. Below the first, a variance is lost in rounding. */
#define LEAST_NOISE 1e-5
#define LEAST_SIGNAL 1e-6
#define EQUAL_POWERS 1e-5 /* two peaks of the beam that differ by less than this fraction */
/* A direction is ambiguous if the second peak, with its power raised by more than any rounding
 * error, is within so many nats of the first. */
#define RIVAL_ALLOWANCE 1.0001
#define AMBIGUOUS_NATS 10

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

/* Checks that a call's frame suits the plan and those options. */
softbit_status softbit_check_doa_frame(const doa_plan *plan, const softbit_doa_options *options,
                                       bool wants_bits, bool has_priors, size_t channels,
                                       size_t count);

#endif
