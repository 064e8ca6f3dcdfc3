/* The steps of a search. */
#ifndef SOFTBIT_DOA_STEPS_H
#define SOFTBIT_DOA_STEPS_H

#include "receivers/doa/state.h"

#define NO_LIKELIHOOD (-0x1p200) /* a logarithm below any other */

static inline bool knows_channel(const doa_search *search) { return search->options.gain > 0; }

static inline double beam_snr(const doa_search *search, const doa_guess *at) {
    return (double)search->plan.antennas * at->gain * at->gain / at->noise_variance;
}

static inline double into_sector(const doa_plan *plan, double angle) {
    const double middle = (plan->first_angle + plan->last_angle) / 2;
    return plan->full_turn ? middle + principal(angle - middle)
                           : within(angle, plan->first_angle, plan->last_angle);
}

/* ---- beam.c ---- */

/* The mean of |a^H y|^2 / antennas, at angles `step` apart. */
void softbit_doa_scan(doa_search *search, double powers[SCAN_ANGLES], double first, double step);

likelihood_value softbit_doa_value(doa_search *search, const doa_guess *at, doa_priors priors);
void softbit_doa_slopes(doa_search *search, likelihood_slopes *sums, const doa_guess *at,
                        doa_priors priors);

/* `llr` has room for snapshots up to a multiple of BLOCK. */
softbit_status softbit_doa_demap(doa_search *search, softbit_llr *llr, const doa_guess *at);

/* ---- peaks.c ---- */

typedef struct {
    double angle, power;
} beam_peak;

/* The two strongest peaks of the beam's power in the sector. A second that is missing has a
 * negative power. */
void softbit_doa_find_peaks(doa_search *search, beam_peak peaks[2]);

/* ---- maximise.c ---- */

enum { ENOUGH_STEPS = 30 };

typedef enum { MOVE_ALL, HOLD_ANGLE } newton_freedom;

/* The state of Newton's method before its last step. */
typedef struct {
    double curvature; /* of the likelihood, in the angle */
    bool settled;     /* at the top, with the symbols as good as known: no prior can move it */
} newton_end;

/* Newton's method on the angle and on whatever else is unknown. */
newton_end softbit_doa_newton(doa_search *search, doa_guess *guess, doa_priors priors,
                              newton_freedom freedom, int most_steps);

/* Moves the guess to the likeliest point of a coarse grid: of angles if the channel is known, and
 * otherwise of phases. */
void softbit_doa_try_grid(doa_search *search, doa_guess *guess, doa_priors priors);

/* ---- decode.c ---- */

/* Runs the turbo loop from `guess`, which it moves. Sets the result's iterations and flags. */
softbit_status softbit_doa_decode(doa_search *search, softbit_doa_result *result, doa_guess *guess);

#endif
