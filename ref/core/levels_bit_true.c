#include "ref/core/levels.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "core/common.h"

enum { RUNS = 24, RUN = 32 };

/* All in nats. */
typedef struct {
    const double *values;
    size_t count, k;
    double least;   /* a smaller magnitude was not sent */
    double known;   /* a value from here up is a known bit */
    double ceiling; /* a larger magnitude counts as this; if infinite, known bits have both signs */
    double finest_step, coarsest_step;
} block;

static bool is_known(const block *all, double x) {
    return (isinf(all->ceiling) ? fabs(x) : x) >= all->known;
}

static double magnitude(const block *all, double x) {
    return fabs(x) < all->least ? 0 : fmin(is_known(all, x) ? INFINITY : fabs(x), all->ceiling);
}

/* How many magnitudes are positive, at least `from`, and below `to` unless that is infinite. */
static size_t count_between(const block *all, double from, double to) {
    size_t count = 0;
    for (size_t i = 0; i < all->count; i++) {
        const double x = magnitude(all, all->values[i]);
        count += x > 0 && x >= from && (x < to || isinf(to));
    }
    return count;
}

static bool piles_up(const block *all, double level) {
    return count_between(all, 0, level) > count_between(all, level, 6 * level) + 4;
}

static bool clipping_costs(const block *all, double step) {
    const size_t body = count_between(all, 24 * step, 64 * step);
    const bool noisy = 128 * body > count_between(all, 0, INFINITY) &&
                       2 * count_between(all, 160 * step, 320 * step) >= body;
    return noisy && (count_between(all, 24 * step, INFINITY) >= all->k || !piles_up(all, 2 * step));
}

static int by_size(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static ref_survey survey(const block *all) {
    const size_t sampled = min_size(all->count, RUNS * RUN);
    const size_t stride = max_size(all->count / RUNS, RUN);
    double sorted[RUNS * RUN];
    size_t sent = 0;
    for (size_t i = 0; i < sampled; i++) {
        const double x = all->values[i / RUN * stride + i % RUN];
        if (magnitude(all, x) > 0 && !is_known(all, x))
            sorted[sent++] = magnitude(all, x);
    }
    qsort(sorted, sent, sizeof *sorted, by_size);

    const size_t upper = all->count > 4 * all->k ? 7 * sent / 8 : 3 * sent / 4;
    double step = all->coarsest_step;
    while (sent > 0 && step > all->finest_step && sorted[sent / 2] < 64 * (step / 2) &&
           sorted[upper] < 256 * (step / 2))
        step /= 2;

    bool piled = false;
    while (piles_up(all, 6 * step) || piles_up(all, step)) {
        piled = true;
        if (step == all->finest_step || clipping_costs(all, step))
            break;
        step /= 2;
    }
    size_t useless = 0;
    while (piled && useless < sent && sorted[useless] < 2 * step)
        useless++;
    return (ref_survey){step, sampled, sent - useless};
}

ref_survey softbit_ref_survey(const double *llr, size_t count, size_t k) {
    const double unit = 1.0 / SOFTBIT_LLR_PER_NAT, most = INT16_MAX * unit;
    return survey(&(block){llr, count, k, 0, most, most, unit / 64, unit * 512});
}

int softbit_ref_block_exponent(const double *values, size_t count, size_t k) {
    const double unit = 1.0 / SOFTBIT_LLR_PER_NAT;
    block all = {values, count, k, FLT_MIN, 0x1p128, INFINITY, 0x1p-112 * unit, 0x1p112 * unit};
    const bool placeholders =
        count_between(&all, 0x1p-50, 0x1p-46) == 0 && count_between(&all, 0x1p-50, 0x1p64) > 0;
    if (count_between(&all, 0x1p60, 0x1p64) == 0 && count_between(&all, 0, 0x1p64) > 0)
        all.known = 0x1p64;
    if (placeholders)
        all.least = 0x1p-50;
    if (count_between(&all, 0, DBL_MAX) == 0)
        return 0;
    const int shift = ilogb(unit / survey(&all).step);
    return shift >= -6 && shift <= 3 && (shift <= 0 || !piles_up(&all, 2 * unit)) ? 0 : shift + 3;
}
