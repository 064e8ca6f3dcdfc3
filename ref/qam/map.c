#include <math.h>

#include "ref/qam/points.h"

softbit_status softbit_ref_map(softbit_cf64 *symbols, const uint8_t *bits, size_t count,
                               const softbit_constellation *constellation) {
    if (!symbols || !bits)
        return SOFTBIT_ERR_NULL;
    point_set set;
    TRY(softbit_ref_list_points(&set, constellation));
    for (size_t i = 0; i < count; i++) {
        double complex symbol = 0;
        for (int component = 0; component < set.components; component++) {
            unsigned label = 0;
            for (int bit = 0; bit < set.bits; bit++)
                label = 2 * label + get_bit(bits, bit_position(&set, i, component, bit));
            symbol += set.points[component][label];
        }
        symbols[i] = from_complex(symbol * turn_of(constellation, i));
    }
    return SOFTBIT_OK;
}

/* A point's chance is the product of its bits', and P(0) = 1 / (1 + e^-LLR). */
static void list_chances(double *chances, const point_set *set, const double *llr, size_t symbol,
                         int component) {
    for (int label = 0; label < set->point_count; label++)
        chances[label] = 1;
    for (int bit = 0; bit < set->bits; bit++) {
        const double nats = llr[bit_position(set, symbol, component, bit)];
        const double of_bit[2] = {1 / (1 + exp(-nats)), 1 / (1 + exp(nats))};
        for (int label = 0; label < set->point_count; label++)
            chances[label] *= of_bit[label_bit(set, label, bit)];
    }
}

softbit_status softbit_ref_soft_map(softbit_cf64 *means, double *variances, const double *llr,
                                    size_t count, const softbit_constellation *constellation) {
    if (!means || !llr)
        return SOFTBIT_ERR_NULL;
    point_set set;
    TRY(softbit_ref_list_points(&set, constellation));
    for (size_t i = 0; i < count; i++) {
        double complex mean = 0;
        double variance = 0;
        for (int component = 0; component < set.components; component++) {
            double chances[SOFTBIT_MAX_TABLE_POINTS];
            list_chances(chances, &set, llr, i, component);
            double complex own_mean = 0;
            for (int label = 0; label < set.point_count; label++)
                own_mean += chances[label] * set.points[component][label];
            for (int label = 0; label < set.point_count; label++)
                variance += chances[label] * energy(set.points[component][label] - own_mean);
            mean += own_mean;
        }
        if (isnan(variance))
            return SOFTBIT_ERR_NAN;
        means[i] = from_complex(mean * turn_of(constellation, i));
        if (variances)
            variances[i] = variance;
    }
    return SOFTBIT_OK;
}
