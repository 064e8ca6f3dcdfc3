#include "ref/receivers/doa/search.h"

#include "ref/array/response.h"

static double middle_of(const doa_plan *plan) { return (plan->first_angle + plan->last_angle) / 2; }

static double in_sector(const doa_plan *plan, double angle) {
    return plan->full_turn ? middle_of(plan) + remainder(angle - middle_of(plan), TURN)
                           : fmax(plan->first_angle, fmin(angle, plan->last_angle));
}

/* ---- The top of a hill, in one parameter ---- */

typedef enum { ANGLE, PHASE, GAIN } parameter;
typedef double objective(const ref_doa_frame *frame, const ref_doa_channel *channel);

typedef struct {
    const ref_doa_frame *frame;
    objective *function;
    ref_doa_channel origin;
    parameter along;
} line;

/* A smaller rise may be rounding alone, and must not move an estimate over a flat likelihood. */
static bool is_higher(double height, double than) { return height > than + 1e-10; }

/* A distance is in radians, or for the gain in nepers. */
static ref_doa_channel point_on(const line *path, double distance) {
    ref_doa_channel at = path->origin;
    if (path->along == ANGLE)
        at.angle = in_sector(&path->frame->plan, at.angle + distance);
    else if (path->along == PHASE)
        at.phase += distance;
    else
        at.gain = fmax(at.gain * exp(distance), sqrt(LEAST_SIGNAL * path->frame->power));
    return at;
}

static double height_at(const line *path, double distance) {
    const ref_doa_channel at = point_on(path, distance);
    return path->function(path->frame, &at);
}

/* Walks uphill, in strides that start at `step` and double, until the top lies between two lower
 * points. Golden sections then narrow those to `precision`. Moves `channel`, and returns the rise.
 */
static double maximise(const ref_doa_frame *frame, objective *function, ref_doa_channel *channel,
                       parameter along, double step, double precision) {
    const line path = {frame, function, *channel, along};
    const double start = height_at(&path, 0), golden = (3 - sqrt(5)) / 2;
    const double way = is_higher(height_at(&path, step), start) ? 1 : -1;
    double behind = -way * step, best = 0, ahead = way * step, top = start;
    while (fabs(ahead) < TURN) {
        const double height = height_at(&path, ahead);
        if (!is_higher(height, top))
            break;
        top = height;
        behind = best;
        best = ahead;
        ahead += 2 * (best - behind);
    }
    while (fabs(ahead - behind) > precision) {
        double *farther = fabs(ahead - best) > fabs(behind - best) ? &ahead : &behind;
        double *nearer = farther == &ahead ? &behind : &ahead;
        const double probe = best + golden * (*farther - best), height = height_at(&path, probe);
        if (is_higher(height, top)) {
            top = height;
            *nearer = best;
            best = probe;
        } else {
            *farther = probe;
        }
    }
    *channel = point_on(&path, best);
    return top - start;
}

/* ---- The beam's power ---- */

typedef struct {
    double angle, power; /* a negative power is no peak */
} peak;

static double relative_power(const ref_doa_frame *frame, const ref_doa_channel *channel) {
    return softbit_ref_doa_beam_power(frame, channel->angle) / frame->power;
}

/* Of two equal peaks, the one nearer the sector's middle. */
static bool comes_before(peak a, peak b, const doa_plan *plan) {
    if (fabs(a.power - b.power) > EQUAL_POWERS * b.power)
        return a.power > b.power;
    return fabs(a.angle - middle_of(plan)) < fabs(b.angle - middle_of(plan));
}

static double power_on_grid(const ref_doa_frame *frame, long i, long intervals) {
    const doa_plan *plan = &frame->plan;
    if (plan->full_turn)
        i = (i + intervals) % intervals;
    else if (i < 0 || i > intervals)
        return -1;
    const double width = plan->last_angle - plan->first_angle;
    return softbit_ref_doa_beam_power(frame,
                                      plan->first_angle + width * (double)i / (double)intervals);
}

/* Between the grid's points, no antenna's phase moves by over 0.2 radians. */
static void find_two_peaks(const ref_doa_frame *frame, peak peaks[2]) {
    const doa_plan *plan = &frame->plan;
    const double width = plan->last_angle - plan->first_angle;
    const long intervals = (long)ceil(width * fmax(TURN * plan->radius, 4) / 0.2);
    const double step = width / (double)intervals;
    peaks[0] = peaks[1] = (peak){middle_of(plan), -1};
    double before = power_on_grid(frame, -1, intervals), here = power_on_grid(frame, 0, intervals);
    for (long i = 0; i < intervals + !plan->full_turn; i++) {
        const double after = power_on_grid(frame, i + 1, intervals);
        if (here >= before && here > after) {
            ref_doa_channel top = {.angle = plan->first_angle + (double)i * step};
            maximise(frame, relative_power, &top, ANGLE, step, 1e-4 * step);
            const peak found = {top.angle, softbit_ref_doa_beam_power(frame, top.angle)};
            if (comes_before(found, peaks[0], plan)) {
                peaks[1] = peaks[0];
                peaks[0] = found;
            } else if (comes_before(found, peaks[1], plan)) {
                peaks[1] = found;
            }
        }
        before = here;
        here = after;
    }
}

/* How much likelier, in nats, a beam is with a Gaussian source of the best power in it than with
 * noise alone. With r its power over the noise's, a snapshot gives r - 1 - ln r. */
static double evidence_of_source(const ref_doa_frame *frame, double power, double noise) {
    const double r = fmax(power / noise, 1);
    return (double)frame->count * (r - 1 - log(r));
}

/* With N antennas, the snapshots hold N (gain^2 + noise), and the beam N gain^2 + noise. */
ref_doa_channel softbit_ref_doa_scan(const ref_doa_frame *frame, softbit_doa_result *result) {
    const softbit_doa_options *given = &frame->options;
    const double antennas = (double)frame->plan.antennas;
    peak peaks[2];
    find_two_peaks(frame, peaks);
    ref_doa_channel channel = {peaks[0].angle, given->phase, given->gain, given->noise_variance};
    if (given->noise_variance == 0)
        channel.noise_variance = (antennas * frame->power - peaks[0].power) / (antennas - 1);
    if (given->gain == 0)
        channel.gain = sqrt(fmax(peaks[0].power - channel.noise_variance, 0) / antennas);
    channel.gain = fmax(channel.gain, sqrt(LEAST_SIGNAL * frame->power));
    channel.noise_variance =
        fmax(channel.noise_variance, LEAST_NOISE * fmax(frame->power, channel.gain * channel.gain));

    const double rival = peaks[1].power * RIVAL_ALLOWANCE, noise = channel.noise_variance;
    result->ambiguous = evidence_of_source(frame, peaks[0].power, noise) <
                        evidence_of_source(frame, rival, noise) + AMBIGUOUS_NATS;
    result->alternative = peaks[1].power >= 0 ? (float)peaks[1].angle : NAN;
    return channel;
}

/* ---- The likelihood ---- */

/* The standard deviation that a parameter would have if the symbols were known, but at most 0.1.
 * The response changes with it at a rate whose mean square over the antennas is given. */
static double deviation(const ref_doa_frame *frame, double snr, double rate_squared) {
    return fmin(1 / sqrt(2 * (double)frame->count * snr * rate_squared), 0.1);
}

static double angle_deviation(const ref_doa_frame *frame, const ref_doa_channel *channel) {
    const doa_plan *plan = &frame->plan;
    return deviation(frame, snr_of(frame, channel),
                     squared_rate(plan->positions, plan->antennas, frame->pivot, channel->angle));
}

/* One parameter at a time. About the array's centre they hardly interact, so few rounds do. */
void softbit_ref_doa_refine(const ref_doa_frame *frame, ref_doa_channel *channel, bool move_angle) {
    enum { MOST_ROUNDS = 20 };
    objective *function = softbit_ref_doa_log_likelihood;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (move_angle) {
            const double step = angle_deviation(frame, channel);
            maximise(frame, function, channel, ANGLE, step, step / 100);
        }
        if (frame->options.gain > 0)
            return;
        const double step = deviation(frame, snr_of(frame, channel), 1);
        double rise = maximise(frame, function, channel, PHASE, step, step / 100);
        rise += maximise(frame, function, channel, GAIN, step, step / 100);
        if (rise < 0.01)
            return;
    }
}

typedef struct {
    ref_doa_channel channel;
    double height;
} candidate;

static void consider(candidate *best, const ref_doa_frame *frame, ref_doa_channel channel) {
    const double height = softbit_ref_doa_log_likelihood(frame, &channel);
    if (is_higher(height, best->height))
        *best = (candidate){channel, height};
}

/* If the phase is known, a turn of the angle turns the constellation, and the likelihood has many
 * hills. The grid reaches three standard deviations of the beam's peak to each side of it. */
static void try_angles(candidate *best, const ref_doa_frame *frame) {
    enum { EACH_SIDE = 12 };
    const doa_plan *plan = &frame->plan;
    const ref_doa_channel start = best->channel;
    const double snr = snr_of(frame, &start);
    const double spread = squared_rate(plan->positions, plan->antennas, plan->centre, start.angle);
    const double step = 3 * deviation(frame, snr * snr / (1 + snr), spread) / EACH_SIDE;
    for (int i = -EACH_SIDE; i <= EACH_SIDE; i++) {
        ref_doa_channel at = start;
        at.angle = in_sector(plan, start.angle + i * step);
        consider(best, frame, at);
    }
}

/* Steps of the phase and of the gain move a corner point by under a third of the points' spacing.
 * Without priors, a quarter turn has every phase. The frame's mean power gives the gain with a
 * standard deviation of up to 0.32 / sqrt(count), and the grid reaches three of those. */
static void try_phases_and_gains(candidate *best, const ref_doa_frame *frame) {
    const ref_doa_channel start = best->channel;
    const int levels = frame->axis.point_count, per_quarter = 4 * levels;
    const int quarters = frame->options.estimator == SOFTBIT_DOA_DATA_AIDED ? 4 : 1;
    const double gain_step = 0.5 / levels;
    const int gains = (int)(3 * 0.32 / sqrt((double)frame->count) / gain_step);
    for (int i = 0; i < quarters * per_quarter; i++)
        for (int j = -gains; j <= gains; j++) {
            ref_doa_channel at = start;
            at.phase = TURN / 4 * i / per_quarter - TURN / 8;
            at.gain *= exp(j * gain_step);
            consider(best, frame, at);
        }
}

void softbit_ref_doa_estimate(const ref_doa_frame *frame, ref_doa_channel *channel) {
    candidate best = {*channel, softbit_ref_doa_log_likelihood(frame, channel)};
    if (frame->options.gain > 0)
        try_angles(&best, frame);
    else
        try_phases_and_gains(&best, frame);
    *channel = best.channel;
    softbit_ref_doa_refine(frame, channel, true);
}

double softbit_ref_doa_small_angle(const ref_doa_frame *frame, const ref_doa_channel *channel) {
    return fmin(angle_deviation(frame, channel) / 4, 1e-3);
}

double softbit_ref_doa_variance(const ref_doa_frame *frame, const ref_doa_channel *channel) {
    const double step = softbit_ref_doa_small_angle(frame, channel);
    ref_doa_channel above = *channel, below = *channel;
    above.angle += step;
    below.angle -= step;
    const double drop = 2 * softbit_ref_doa_log_likelihood(frame, channel) -
                        softbit_ref_doa_log_likelihood(frame, &above) -
                        softbit_ref_doa_log_likelihood(frame, &below);
    return drop > 0 ? step * step / drop : INFINITY;
}
