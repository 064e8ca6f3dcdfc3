/* A turn of the angle does two things. It spreads the antennas' phases about their centre's, which
 * shows outside the beam, in proportion to the energy 1 - e of the soft symbols. And it turns the
 * whole beam, if the centre is off the phase reference. With g the beam's SNR, a snapshot tells
 *
 *     2 SNR (spread (1 - e) + turn (1 - e (1 + g))),
 *
 * where e is the soft symbols' mean squared error: 0 if they are known. */
#include <softbit/ref/doa.h>

#include "ref/array/response.h"
#include "ref/receivers/doa/likelihood.h"

/* The levels' variance, given the level sent plus this noise. */
static double variance_given(const point_set *axis, double v, double snr) {
    double chances[MOST_LEVELS], sum = 0, mean = 0, variance = 0;
    for (int label = 0; label < axis->point_count; label++) {
        sum += chances[label] = exp(-snr * energy(v - axis->points[0][label]));
        mean += chances[label] * creal(axis->points[0][label]);
    }
    for (int label = 0; label < axis->point_count; label++)
        variance += chances[label] / sum * energy(axis->points[0][label] - mean / sum);
    return variance;
}

/* The trapezium rule over the noise, out to 8 deviations, for each level of both axes. */
static double soft_symbol_error(const point_set *axis, double snr) {
    enum { PER_DEVIATION = 16 };
    double error = 0;
    for (int label = 0; label < axis->point_count; label++)
        for (int i = -8 * PER_DEVIATION; i <= 8 * PER_DEVIATION; i++) {
            const double u = (double)i / PER_DEVIATION;
            const double v = creal(axis->points[0][label]) + u / sqrt(2 * snr);
            error += exp(-u * u / 2) / sqrt(TURN) / PER_DEVIATION * variance_given(axis, v, snr);
        }
    return 2 * error / axis->point_count;
}

softbit_status softbit_ref_doa_bound(double *variance, const softbit_doa_receiver_config *config,
                                     double angle, double snr, const softbit_doa_options *options) {
    if (!variance)
        return SOFTBIT_ERR_NULL;
    doa_plan plan;
    softbit_doa_receiver_config known;
    softbit_doa_options asked;
    point_set axis;
    TRY(softbit_plan_doa(&plan, &known, config));
    TRY(softbit_read_doa_options(&asked, &plan, options));
    TRY(softbit_ref_list_points(&axis, &plan.constellation));
    TRY(check_angle(angle));
    if (asked.estimator == SOFTBIT_DOA_CODE_AIDED || snr <= 0 || !isfinite(snr))
        return SOFTBIT_ERR_RANGE;

    const double beam = snr * (double)plan.antennas;
    const double error =
        asked.estimator == SOFTBIT_DOA_DATA_AIDED ? 0 : soft_symbol_error(&axis, beam);
    const double spread =
        (double)plan.antennas * squared_rate(plan.positions, plan.antennas, plan.centre, angle);
    const double rate = phase_at(plan.centre, (softbit_position){0, 0}, angle + TURN / 4);
    const double turn = asked.gain > 0 ? (double)plan.antennas * rate * rate : 0;
    const double information = 2 * snr * (spread * (1 - error) + turn * (1 - error * (1 + beam)));
    *variance = 1 / (information * (double)plan.max_snapshots);
    return SOFTBIT_OK;
}
