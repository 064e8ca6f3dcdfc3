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

static double size_of(const sample *of, size_t run, size_t i) {
    const double eighths = fabs(of->llr[run * of->stride + i]) * SOFTBIT_LLR_PER_NAT;
    return floor(ldexp(fmin(eighths, INT16_MAX), of->shift));
}

static bool has_weak_run(const sample *of) {
    for (size_t run = 0; run < of->runs; run++) {
        double largest = 0;
        for (size_t i = 0; i < RUN; i++)
            largest = fmax(largest, size_of(of, run, i));
        if (largest > 2 && largest <= 128)
            return true;
    }
    return false;
}

static bool is_clean(const sample *of) {
    size_t pairs = 0, alike = 0;
    for (size_t run = 0; of->runs == 24 && run < 24; run += 2)
        for (size_t i = 0; i < RUN; i++) {
            const double a = size_of(of, run, i), b = size_of(of, run, i + 1);
            pairs += a > 0 && b > 0;
            alike += a > 0 && b > 0 && fmin(fmax(a, b), 256) <= 2 * fmin(a, b);
        }
    return 4 * alike > 3 * pairs;
}

/* How much of the band from `low` to `high` the magnitudes fill, in units of WHOLE_BIT each. */
static double filling(const sample *of, double low, double high) {
    double sum = 0;
    for (size_t i = 0; i < of->runs * RUN; i++)
        sum += fmin(fmax(size_of(of, i / RUN, i % RUN), low), high) - low;
    return floor(sum * WHOLE_BIT / (high - low));
}

ref_byte_gain softbit_ref_byte_gain(const double *llr, size_t count, size_t k, int shift) {
    const size_t runs = min_size(count / RUN, 24);
    const sample values = {llr, runs, runs > 0 ? count / runs : 0, shift};
    const double bits = floor(1024 * fmin((double)k / (double)count, 1)) * 7 * (double)runs;
    const double useful = filling(&values, 2, 4), certain = filling(&values, 128, 256);

    double wanted = bits + fmin(trunc(bits / 8), trunc(7 * (useful - bits) / 16));
    wanted = fmin(wanted, useful - trunc(useful / 32));
    if (has_weak_run(&values))
        wanted = fmax(wanted, certain + trunc((useful - certain) / 10));

    if (certain < bits && is_clean(&values))
        wanted = INFINITY;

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
