#include <math.h>

#include "core/config.h"
#include "ref/qam/points.h"

/* Only differences matter. Counting from the best keeps a prior from being rounded away. */
static void list_log_likelihoods(double *metrics, const double complex *points, int count,
                                 double complex y, double complex h, double variance) {
    const double complex matched = y * conj(h);
    double best = -INFINITY;
    for (int label = 0; label < count; label++) { /* -|y - h p|^2 + |y|^2 */
        metrics[label] =
            2 * creal(matched * conj(points[label])) - energy(h) * energy(points[label]);
        best = fmax(best, metrics[label]);
    }
    for (int label = 0; label < count; label++)
        metrics[label] = (metrics[label] - best) / fmax(variance, LEAST_VARIANCE);
}

/* ln of the sum of e^metric over the labels whose bit has this value; or the largest metric. */
static double log_sum(const point_set *set, const double *metrics, int bit, bool value,
                      bool exact) {
    double best = -INFINITY, sum = 0;
    for (int label = 0; label < set->point_count; label++)
        if (label_bit(set, label, bit) == value && metrics[label] > best)
            best = metrics[label];
    if (!exact)
        return best;
    for (int label = 0; label < set->point_count; label++)
        if (label_bit(set, label, bit) == value)
            sum += exp(metrics[label] - best);
    return best + log(sum);
}

/* Turns priors into extrinsic LLRs: each bit's own prior is left out of its sums. A prior only ever
 * lowers a metric, so a certain one drowns nothing. */
static void marginalise(double *llrs, const point_set *set, const double *likelihoods, bool exact) {
    double priors[SOFTBIT_MAX_BITS_PER_SYMBOL], metrics[SOFTBIT_MAX_TABLE_POINTS];
    for (int bit = 0; bit < set->bits; bit++)
        priors[bit] = llrs[bit];
    for (int bit = 0; bit < set->bits; bit++) {
        for (int label = 0; label < set->point_count; label++)
            metrics[label] = likelihoods[label];
        for (int other = 0; other < set->bits; other++)
            for (int label = 0; other != bit && priors[other] != 0 && label < set->point_count;
                 label++)
                if (label_bit(set, label, other) == (priors[other] > 0))
                    metrics[label] -= fabs(priors[other]);
        llrs[bit] = log_sum(set, metrics, bit, 0, exact) - log_sum(set, metrics, bit, 1, exact);
    }
}

softbit_status softbit_ref_demap(double *llr, const softbit_cf64 *symbols, size_t count,
                                 const softbit_constellation *constellation, double noise_variance,
                                 const softbit_ref_demap_options *options) {
    if (!llr || !symbols)
        return SOFTBIT_ERR_NULL;
    point_set set;
    softbit_ref_demap_options known;
    TRY(softbit_ref_list_points(&set, constellation));
    TRY(READ_CONFIG(known, options));
    if ((unsigned)known.algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;

    for (size_t i = 0; i < count; i++) {
        const double variance = known.variances ? known.variances[i] : noise_variance;
        const softbit_cf64 gain = known.gains ? known.gains[i] : (softbit_cf64){1, 0};
        if (!(variance >= 0))
            return SOFTBIT_ERR_NOISE_VARIANCE;
        if (is_nan(symbols[i]) || is_nan(gain))
            return SOFTBIT_ERR_NAN;
        for (int component = 0; component < set.components; component++) {
            double likelihoods[SOFTBIT_MAX_TABLE_POINTS], llrs[SOFTBIT_MAX_BITS_PER_SYMBOL];
            list_log_likelihoods(likelihoods, set.points[component], set.point_count,
                                 limited(symbols[i]), limited(gain) * turn_of(constellation, i),
                                 variance);
            for (int bit = 0; bit < set.bits; bit++)
                llrs[bit] = known.priors ? known.priors[bit_position(&set, i, component, bit)] : 0;
            marginalise(llrs, &set, likelihoods, known.algorithm == SOFTBIT_LOGMAP);
            for (int bit = 0; bit < set.bits; bit++)
                llr[bit_position(&set, i, component, bit)] = llrs[bit];
        }
    }
    return SOFTBIT_OK;
}
