#include "io/symbol_gain.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/common.h"

enum {
    BINS = 512,
    REACH = 6, /* of the bins, in typical magnitudes */
    MOST_LEVELS = 32,
    MOST_ROUNDS = 60,
};

/* The median of each symbol's larger part, to an eighth of an octave; 0 if all are 0. */
static double typical_magnitude(const softbit_cf32 *symbols, size_t count) {
    enum { SHIFT = 20 }; /* leaves a float's exponent and three more bits */
    size_t counts[1 << (31 - SHIFT)] = {0}, sent = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t re, im;
        memcpy(&re, &symbols[i].re, sizeof re);
        memcpy(&im, &symbols[i].im, sizeof im);
        counts[max_size(re & INT32_MAX, im & INT32_MAX) >> SHIFT] += !is_silent(symbols[i]);
        sent += !is_silent(symbols[i]);
    }
    uint32_t bin = 0;
    for (size_t below = counts[0]; 2 * below < sent;)
        below += counts[++bin];
    const uint32_t bits = bin << SHIFT;
    float median;
    memcpy(&median, &bits, sizeof median);
    return fminf(median, FLT_MAX);
}

bool symbols_may_be_normalised(const softbit_cf32 *symbols, size_t count) {
    const double typical = typical_magnitude(symbols, count);
    return typical == 0 || (typical >= 0.5 && typical <= 8);
}

/* The magnitudes of the real and imaginary parts, in typical magnitudes. */
typedef struct {
    double shares[BINS], means[BINS];
    double power; /* per part */
} histogram;

static void fill(histogram *seen, const softbit_cf32 *symbols, size_t count, double typical) {
    *seen = (histogram){0};
    double total = 0;
    for (size_t i = 0; i < 2 * count; i++) {
        const double part = fabsf(i % 2 ? symbols[i / 2].im : symbols[i / 2].re) / typical;
        if (is_silent(symbols[i / 2]) || !(part < REACH))
            continue;
        const size_t bin = min_size((size_t)(part * BINS / REACH), BINS - 1);
        seen->shares[bin]++;
        seen->means[bin] += part;
        seen->power += part * part;
        total++;
    }
    for (size_t bin = 0; bin < BINS; bin++) {
        seen->means[bin] /= fmax(seen->shares[bin], 1);
        seen->shares[bin] /= total;
    }
    seen->power /= total;
}

/* Each part is `step` times an odd number, plus Gaussian noise. */
typedef struct {
    double step, variance;
    double log_likelihood; /* before the last round */
} model;

/* One round of expectation and maximisation. */
static model refined(model old, const histogram *seen, int levels) {
    double correlation = 0, energy = 0, log_likelihood = -log(old.variance) / 2;
    for (size_t bin = 0; bin < BINS; bin++) {
        if (seen->shares[bin] == 0)
            continue;
        const double part = seen->means[bin];
        double costs[MOST_LEVELS], least = INFINITY, sum = 0, first = 0, second = 0;
        for (int i = 0; i < levels; i++) {
            const double error = part - old.step * (2 * i + 1 - levels);
            costs[i] = error * error / (2 * old.variance);
            least = costs[i] < least ? costs[i] : least;
        }
        for (int i = 0; i < levels; i++) {
            const double level = 2 * i + 1 - levels;
            const double weight = costs[i] - least < 20 ? exp(least - costs[i]) : 0;
            sum += weight;
            first += weight * level;
            second += weight * level * level;
        }
        correlation += seen->shares[bin] * part * first / sum;
        energy += seen->shares[bin] * second / sum;
        log_likelihood += seen->shares[bin] * (log(sum) - least);
    }
    const double step = correlation / energy;
    return (model){step, fmax(seen->power - step * correlation, 1e-6), log_likelihood};
}

static double mean_square_level(int levels) { return (levels * levels - 1) / 3.0; }

/* From a guess of the noise variance, which stays if it is known. `trim` moves the first step. */
static model fitted(const histogram *seen, int levels, double noise, bool is_known, double trim) {
    const double signal = seen->power / (1 + noise), variance = fmax(signal * noise, 1e-4);
    model fit = {trim * sqrt(signal / mean_square_level(levels)), variance, 0};
    for (int round = 0; round < MOST_ROUNDS; round++) {
        const double before = fit.step;
        fit = refined(fit, seen, levels);
        if (is_known)
            fit.variance = variance;
        if (round > 2 && fabs(fit.step - before) < 1e-4 * before)
            break;
    }
    return fit;
}

double symbol_gain(const softbit_cf32 *symbols, size_t count, softbit_modulation modulation,
                   double noise_variance) {
    const double typical = typical_magnitude(symbols, count);
    if (typical == 0 || typical == FLT_MAX || isinf(noise_variance))
        return 1;
    histogram seen;
    fill(&seen, symbols, count, typical);
    const bool is_known = !isnan(noise_variance);
    if (modulation > SOFTBIT_QAM1024 || modulation % 2 != 0)
        return sqrt((1 + (is_known ? noise_variance : 0)) / (2 * seen.power)) / typical;

    /* A few symbols need not have the constellation's mean energy, so several steps are tried. The
     * first guess of the noise is what the constellation would just bear. */
    static const double trims[] = {1, 0.96, 1.04, 0.92, 1.08, 0.87, 1.14};
    const int levels = 1 << modulation / 2;
    const double noise = is_known ? noise_variance : 0.3 / mean_square_level(levels);
    model best = fitted(&seen, levels, noise, is_known, trims[0]);
    for (size_t i = 1; i < COUNT_OF(trims) && levels > 2; i++) {
        const model other = fitted(&seen, levels, noise, is_known, trims[i]);
        if (other.log_likelihood > best.log_likelihood)
            best = other;
    }
    const double amplitude = best.step * sqrt(2 * mean_square_level(levels));
    /* Below -9 dB the shape of real noise outweighs that of the signal. */
    const double least = sqrt(2 * seen.power / (is_known ? 2 + 2 * noise_variance : 9));
    return 1 / (fmax(amplitude, least) * typical);
}

void scale_symbols(softbit_cf32 *symbols, size_t count, double gain) {
    for (size_t i = 0; i < count; i++)
        symbols[i] = (softbit_cf32){(float)(symbols[i].re * gain), (float)(symbols[i].im * gain)};
}
