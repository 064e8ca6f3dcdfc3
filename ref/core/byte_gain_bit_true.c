/* The gain that the 8-bit kernels choose for a block, as docs/arithmetic.md states it. */
#include "ref/core/byte_gain.h"

#include <math.h>

#include "core/common.h"

enum { RUN = 32, WHOLE_BIT = 224 };

typedef struct {
    const double *llr;
    size_t runs, stride;
    int shift;
} sample;

/* How much of the band from `low` to `high` the magnitudes fill, in units of WHOLE_BIT each. */
static double filling(const sample *of, double low, double high) {
    double sum = 0;
    for (size_t i = 0; i < of->runs * RUN; i++) {
        const double eighths = fabs(of->llr[i / RUN * of->stride + i % RUN]) * SOFTBIT_LLR_PER_NAT;
        const double magnitude = floor(ldexp(fmin(eighths, INT16_MAX), of->shift));
        sum += fmin(fmax(magnitude, low), high) - low;
    }
    return floor(sum * WHOLE_BIT / (high - low));
}

ref_byte_gain softbit_ref_byte_gain(const double *llr, size_t count, size_t k, int shift) {
    const size_t runs = min_size(count / RUN, 24);
    const sample values = {llr, runs, runs > 0 ? count / runs : 0, shift};
    const double bits = floor(1024 * fmin((double)k / (double)count, 1)) * 7 * (double)runs;
    const double useful = filling(&values, 2, 4), certain = filling(&values, 128, 256);

    double wanted = bits + fmin(trunc(bits / 8), trunc(7 * (useful - bits) / 16));
    wanted = fmin(wanted, useful - trunc(useful / 32));
    wanted = fmax(wanted, certain + trunc(3 * (useful - certain) / 16));

    double t = 16;
    while (t <= 256 && filling(&values, t / 8, t) > wanted)
        t *= 2;
    if (t > 16 && t <= 256) {
        const double at = filling(&values, t / 8, t), before = filling(&values, t / 16, t / 2);
        t = floor(t * (before - at) / (before + wanted - 2 * at));
    }

    ref_byte_gain gain = {.shift = shift + 5, .divisor = 2 * (int)fmin(fmax(t, 24), 192)};
    for (; gain.divisor > 64; gain.shift--)
        gain.divisor = (gain.divisor + 1) / 2;
    return gain;
}
