#include <math.h>

#include "ref/qam/points.h"

static const double pi = 3.14159265358979323846;

static double squared_distance_to_nearest(const point_set *set, double complex y) {
    for (int component = 0; component < set->components; component++) {
        const double complex *points = set->points[component];
        double complex rest = y - points[0];
        for (int label = 1; label < set->point_count; label++)
            if (energy(y - points[label]) < energy(rest))
                rest = y - points[label];
        y = rest;
    }
    return energy(y);
}

/* E max(n - threshold, 0) for Gaussian n. */
static double mean_excess(double threshold, double deviation) {
    const double u = threshold / deviation;
    return deviation * (exp(-u * u / 2) / sqrt(2 * pi) - u * erfc(u / sqrt(2)) / 2);
}

/* Evenly spaced levels. Noise that carries a value past a boundary by e shortens its squared
 * distance by 2 spacing e. Of L levels, L - 1 - i have a boundary i + 1/2 spacings away on each
 * side. */
static double expect_on_levels(const point_set *set, double variance) {
    const int levels = set->point_count;
    const double spacing = sqrt(12.0 / set->components / (levels * levels - 1));
    double shortening = 0;
    for (int i = 0; i < levels - 1; i++)
        shortening += 2.0 * (levels - 1 - i) / levels * 2 * spacing *
                      mean_excess((i + 0.5) * spacing, sqrt(variance / 2));
    return variance - set->components * shortening;
}

/* Quadrature: noise values of equal probability, a golden angle apart, around each point. */
static double expect_on_table(const point_set *set, double variance) {
    const int rings = set->point_count < 32 ? 8192 / set->point_count : 256;
    const double complex golden = cexp(I * pi * (3 - sqrt(5)));
    double complex turn = 1;
    double sum = 0;
    for (int label = 0; label < set->point_count; label++)
        for (int ring = 0; ring < rings; ring++, turn *= golden) {
            const double radius = sqrt(-variance * log((ring + 0.5) / rings));
            sum += squared_distance_to_nearest(set, set->points[0][label] + radius * turn);
        }
    return sum / rings / set->point_count;
}

softbit_status softbit_ref_estimate_noise(double *noise_variance, const softbit_cf64 *symbols,
                                          size_t count,
                                          const softbit_constellation *constellation) {
    if (!noise_variance || !symbols)
        return SOFTBIT_ERR_NULL;
    point_set set;
    TRY(softbit_ref_list_points(&set, constellation));

    double sum = 0;
    size_t sent = 0;
    for (size_t i = 0; i < count; i++) {
        if (is_nan(symbols[i]))
            return SOFTBIT_ERR_NAN;
        if (symbols[i].re != 0 || symbols[i].im != 0) {
            sum += squared_distance_to_nearest(&set, limited(symbols[i]) *
                                                         conj(turn_of(constellation, i)));
            sent++;
        }
    }
    if (sum == 0) {
        *noise_variance = sent > 0 ? 0 : INFINITY;
        return SOFTBIT_OK;
    }

    /* The nearest point is no farther than the one sent, so the variance is at least `observed`. */
    const bool table = constellation->modulation == SOFTBIT_TABLE;
    const double observed = sum / (double)sent;
    double low = observed, high = 400 * observed;
    while (high > low * (table ? 1.002 : 1.000001)) {
        const double middle = sqrt(low) * sqrt(high);
        if ((table ? expect_on_table(&set, middle) : expect_on_levels(&set, middle)) < observed)
            low = middle;
        else
            high = middle;
    }
    *noise_variance = low;
    return SOFTBIT_OK;
}
