/* The steps of a search. */
#ifndef SOFTBIT_DOA_STEPS_H
#define SOFTBIT_DOA_STEPS_H

#include "receivers/doa/search.h"

/* As fractions of the received power. Below the first, a variance is lost in rounding. */
#define LEAST_NOISE 1e-5
#define LEAST_SIGNAL 1e-6

#define NO_LIKELIHOOD (-0x1p200) /* a logarithm below any other */

static inline bool knows_channel(const doa_search *search) { return search->options.gain > 0; }

static inline double into_sector(const doa_plan *plan, double angle) {
    const double middle = (plan->first_angle + plan->last_angle) / 2;
    return plan->full_turn ? middle + principal(angle - middle)
                           : within(angle, plan->first_angle, plan->last_angle);
}

/* ---- peaks.c ---- */

typedef struct {
    double angle, power;
} beam_peak;

/* The two strongest peaks of the beam's power in the sector. A second that is missing has a
 * negative power. */
void softbit_doa_find_peaks(doa_search *search, beam_peak peaks[2]);

/* ---- climb.c ---- */

enum { ENOUGH_STEPS = 30 };

typedef enum { MOVE_ALL, HOLD_ANGLE } climb_freedom;

/* As they were before a climb's last step. */
typedef struct {
    double curvature; /* of the likelihood, in the angle */
    bool settled;     /* at the top, with the symbols as good as known: no prior can move it */
} climb_end;

/* Newton's method on the angle and on whatever else is unknown. */
climb_end softbit_doa_climb(doa_search *search, doa_guess *guess, doa_priors priors,
                            climb_freedom freedom, int most_steps);

/* From the beam's peak to the likelihood's highest hill: in the angle if the channel is known, and
 * otherwise in the phase. */
void softbit_doa_try_grid(doa_search *search, doa_guess *guess, doa_priors priors);

/* ---- acquire.c ---- */

/* Runs the turbo loop from `guess`, which it moves. Sets the result's iterations and flags. */
softbit_status softbit_doa_decode(doa_search *search, softbit_doa_result *result, doa_guess *guess);

#endif
