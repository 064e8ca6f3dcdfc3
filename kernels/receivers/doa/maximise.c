/* The maximum of the likelihood: a coarse grid finds the highest of its local maxima, and Newton's
 * method refines that. array/shared.h has the formulas. */
#include "receivers/doa/steps.h"

/* Turning the constellation passes many local maxima, so a step may turn no antenna's phase by more
 * than this many radians. */
static const double most_turn = 0.1;

/* The likelihood's second derivative, over twice the SNR. */
static double curvature_of(parameter_sums sums, double snr) {
    return sums.bend + 2 * snr * sums.spread;
}

/* Where the curvature is not negative, it is a step up the gradient, of the length that would be
 * right if the symbols were known. */
static double newton_step(parameter_sums sums, double snr, double limit) {
    const double curvature = curvature_of(sums, snr);
    const double divisor = curvature < 0 ? -curvature : absolute(sums.bend);
    return divisor > 0 ? within(sums.slope / divisor, -limit, limit) : 0;
}

/* Returns the rise of the likelihood, in nats, that the moves' slopes promise. */
static double move_channel(const doa_search *search, doa_guess *guess,
                           const likelihood_slopes *sums, double snr) {
    const double turn = newton_step(sums->phase, snr, most_turn);
    const double ratio = within(-sums->phase.bend / sums->symbol_energy, 0.5, 2);
    guess->phase = principal(guess->phase + turn);
    guess->gain *= ratio; /* least squares on the soft symbols */
    if (guess->gain * guess->gain < LEAST_SIGNAL * search->power)
        guess->gain /= ratio;
    return 2 * snr * (turn * sums->phase.slope + (ratio - 1) * (ratio - 1) * sums->symbol_energy);
}

newton_end softbit_doa_newton(doa_search *search, doa_guess *guess, doa_priors priors,
                              newton_freedom freedom, int most_steps) {
    const doa_plan *plan = &search->plan;
    const double limit =
        smaller(most_turn / (TURN * (knows_channel(search) ? plan->reach : plan->radius)), 0.1);
    for (int steps = 1;; steps++) {
        const double snr = beam_snr(search, guess), angle = guess->angle;
        likelihood_slopes sums;
        softbit_doa_slopes(search, &sums, guess, priors);
        if (freedom == MOVE_ALL)
            guess->angle = into_sector(plan, angle + newton_step(sums.angle, snr, limit));
        double rise = 2 * snr * principal(guess->angle - angle) * sums.angle.slope;
        if (!knows_channel(search))
            rise += move_channel(search, guess, &sums, snr);
        /* This is a step of a tenth of a standard deviation. The next would be far smaller. */
        const bool at_top = rise < 0.01;
        if (at_top || steps == most_steps) {
            const bool certain = curvature_of(sums.phase, snr) < 0.99 * sums.phase.bend;
            return (newton_end){2 * snr * curvature_of(sums.angle, snr), at_top && certain};
        }
    }
}

typedef struct {
    doa_guess guess;
    double likelihood;
} best_guess;

static void try_guess(doa_search *search, best_guess *best, doa_guess guess, doa_priors priors) {
    const likelihood_value value = softbit_doa_value(search, &guess, priors);
    const double likelihood = value.fit + beam_snr(search, &guess) * value.energy;
    if (likelihood > best->likelihood)
        *best = (best_guess){guess, likelihood};
}

/* The sum over the antennas of the squared derivative, in the angle, of their phase relative to
 * the centre's. */
static double aperture(const doa_plan *plan, double angle) {
    const plane_vector u = direction_of(angle);
    double sum = 0;
    for (size_t i = 0; i < plan->antennas; i++) {
        const plane_vector own = from_to(plan->centre, plan->positions[i]);
        const double rate = TURN * (own.x * u.y - own.y * u.x);
        sum += rate * rate;
    }
    return sum;
}

/* The grid's step is the standard deviation of the angle at which the beam's power peaks. */
static void try_angles(doa_search *search, best_guess *best, doa_guess guess, doa_priors priors) {
    const doa_plan *plan = &search->plan;
    const double peak = guess.angle, snr = beam_snr(search, &guess);
    const double information = 2 * (double)search->count * snr * snr / (1 + snr) *
                               aperture(plan, peak) / (double)plan->antennas;
    const double step = 1 / square_root(information + 100);
    for (int i = -2; i <= 2; i++) {
        guess.angle = into_sector(plan, peak + i * step);
        try_guess(search, best, guess, priors);
    }
}

/* Without priors every quarter turn looks the same. Noise of a quarter of the levels' spacing is
 * assumed at least, which makes the maxima wider than the grid's step. */
static void try_phases(doa_search *search, best_guess *best, doa_guess guess, doa_priors priors) {
    const int levels = 1 << search->plan.symbol_bits / 2, per_quarter = 3 * levels;
    const double most_snr = 8 * (levels * levels - 1) / 6.0;
    guess.noise_variance *= larger(beam_snr(search, &guess) / most_snr, 1);
    for (int i = 0; i < (priors == PRIORS_UNIFORM ? 1 : 4) * per_quarter; i++) {
        guess.phase = principal(TURN / 4 * i / per_quarter - TURN / 8);
        try_guess(search, best, guess, priors);
    }
}

void softbit_doa_try_grid(doa_search *search, doa_guess *guess, doa_priors priors) {
    best_guess best = {*guess, NO_LIKELIHOOD};
    if (knows_channel(search))
        try_angles(search, &best, *guess, priors);
    else
        try_phases(search, &best, *guess, priors);
    guess->angle = best.guess.angle;
    guess->phase = best.guess.phase;
}
