#include "receivers/doa/search.h"

#include "receivers/doa/steps.h"

softbit_status softbit_doa_open_frame(doa_search *search, bool wants_bits, bool has_priors,
                                      size_t channels, size_t count,
                                      const softbit_doa_options *options) {
    const doa_plan *plan = &search->plan;
    search->finished = false;
    TRY(softbit_read_doa_options(&search->options, plan, options));
    TRY(softbit_check_doa_frame(plan, &search->options, wants_bits, has_priors, channels, count));
    search->count = count;
    search->pivot = knows_channel(search) ? (softbit_position){0, 0} : plan->centre;
    search->priors = has_priors ? PRIORS_GIVEN : PRIORS_UNIFORM;
    return SOFTBIT_OK;
}

/* With N antennas, the snapshots have the power N (signal + noise), and the beam at its peak
 * N signal + noise. These two equations give whichever of the two is unknown. */
static doa_guess first_guess(const doa_search *search, beam_peak peak) {
    const softbit_doa_options *given = &search->options;
    const double antennas = (double)search->plan.antennas, power = search->power;
    const double noise = given->noise_variance > 0
                             ? given->noise_variance
                             : (antennas * power - peak.power) / (antennas - 1);
    const double signal =
        knows_channel(search) ? (double)given->gain * given->gain : (peak.power - noise) / antennas;
    return (doa_guess){.angle = peak.angle,
                       .phase = knows_channel(search) ? given->phase : 0,
                       .gain = square_root(larger(signal, LEAST_SIGNAL * power)),
                       .noise_variance = larger(noise, LEAST_NOISE * larger(power, signal))};
}

/* In nats: how much likelier a beam of this power is with a Gaussian source in it than without.
 * With r its power over the noise's, a snapshot gives r - 1 - ln r, which this is close to. */
static double evidence_of(const doa_search *search, double power, const doa_guess *at) {
    const double r = larger(power / at->noise_variance, 1);
    return (double)search->count * (r - 1) * (r - 1) / (r + 1);
}

/* If there is no second peak, the first is compared with noise alone. */
static bool is_ambiguous(const doa_search *search, const beam_peak peaks[2], const doa_guess *at) {
    return evidence_of(search, peaks[0].power, at) <
           evidence_of(search, RIVAL_ALLOWANCE * peaks[1].power, at) + AMBIGUOUS_NATS;
}

double softbit_doa_estimate(doa_search *search, softbit_doa_result *result) {
    beam_peak peaks[2];
    softbit_doa_find_peaks(search, peaks);
    doa_guess *guess = &search->found;
    *guess = first_guess(search, peaks[0]);
    const bool ambiguous = is_ambiguous(search, peaks, guess), has_rival = peaks[1].power >= 0;
    *result = (softbit_doa_result){.ambiguous = ambiguous,
                                   .alternative = ambiguous && has_rival ? (float)peaks[1].angle
                                                                         : __builtin_nanf("")};
    softbit_doa_try_grid(search, guess, search->priors);
    return softbit_doa_newton(search, guess, search->priors, MOVE_ALL, ENOUGH_STEPS).curvature;
}

void softbit_doa_report(doa_search *search, softbit_doa_result *result, double curvature) {
    const doa_guess *found = &search->found;
    const plane_vector u = direction_of(found->angle);
    const double pivot_phase = TURN * (search->pivot.x * u.x + search->pivot.y * u.y);
    result->angle = (float)found->angle;
    result->variance = curvature < -1e-30 ? (float)(-1 / curvature) : __builtin_inff();
    result->first_angle = (float)search->plan.first_angle;
    result->last_angle = (float)search->plan.last_angle;
    result->gain = (float)found->gain;
    result->phase = (float)principal(found->phase - pivot_phase);
    result->noise_variance = (float)found->noise_variance;
    if (__builtin_isnan(result->alternative))
        result->alternative = result->angle;
    search->finished = true;
}

softbit_status softbit_doa_search(doa_search *search, uint8_t *bits, softbit_doa_result *result) {
    const bool code_aided = search->options.estimator == SOFTBIT_DOA_CODE_AIDED;
    softbit_doa_result made;
    double curvature = softbit_doa_estimate(search, &made);
    if (bits || code_aided) {
        TRY(softbit_doa_decode(search, &made, &search->found));
        TRY(softbit_turbo_read(receiver_of(search)->decoder, bits, NULL, NULL));
    }
    if (code_aided) {
        search->priors = PRIORS_DECODED;
        curvature =
            softbit_doa_newton(search, &search->found, search->priors, MOVE_ALL, ENOUGH_STEPS)
                .curvature;
    }
    softbit_doa_report(search, &made, curvature);
    *result = made;
    return SOFTBIT_OK;
}

softbit_status softbit_doa_probe(doa_search *search, double *nats, double *information,
                                 double angle) {
    if (!search->finished)
        return SOFTBIT_ERR_NO_BLOCK;
    TRY(check_angle(angle));
    doa_guess at = search->found;
    at.angle = angle;
    const double snr = beam_snr(search, &at);
    if (nats) {
        const likelihood_value top = softbit_doa_value(search, &search->found, search->priors);
        const likelihood_value own = softbit_doa_value(search, &at, search->priors);
        *nats = own.fit - top.fit + snr * (own.energy - top.energy);
    }
    if (information) {
        likelihood_slopes sums;
        softbit_doa_slopes(search, &sums, &at, search->priors);
        *information = 4 * snr * snr * sums.squared_slopes;
    }
    return SOFTBIT_OK;
}
