#include "ref/qam/points.h"

#include <math.h>

/* TS 36.211 7.1, with t = 1 - 2 bit. For 64-QAM: t0 (4 - t2 (2 - t4)) / sqrt(42). */
static double axis_level(const point_set *set, int label) {
    double level = 0;
    for (int bit = set->bits - 1; bit >= 0; bit--)
        level = (1 - 2 * label_bit(set, label, bit)) * ((1 << (set->bits - 1 - bit)) - level);
    return level / sqrt(2 * (set->point_count * set->point_count - 1) / 3.0);
}

static double complex point_of(const point_set *set, const softbit_constellation *constellation,
                               int label) {
    switch (constellation->modulation) {
    case SOFTBIT_TABLE:
        return constellation->points[label].re + constellation->points[label].im * I;
    case SOFTBIT_BPSK:
    case SOFTBIT_PI2_BPSK:
        return (1 - 2 * label) * (1 + I) / sqrt(2);
    case SOFTBIT_BPSK_REAL:
        return 1 - 2 * label;
    default:
        return axis_level(set, label);
    }
}

softbit_status softbit_ref_list_points(point_set *set, const softbit_constellation *constellation) {
    int bits;
    TRY(check_constellation(&bits, constellation));
    set->components = constellation->modulation != SOFTBIT_TABLE && bits > 1 ? 2 : 1;
    set->bits = bits / set->components;
    set->point_count = 1 << set->bits;
    for (int label = 0; label < set->point_count; label++) {
        set->points[0][label] = point_of(set, constellation, label);
        set->points[1][label] = set->points[0][label] * I;
    }
    return SOFTBIT_OK;
}
