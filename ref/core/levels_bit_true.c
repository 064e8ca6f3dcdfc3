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
    bool stretches;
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

static bool has_weak_stretch(const block *all, double level) {
    size_t run = 0;
    for (size_t i = 0; i < all->count && run < 10; i++) {
        const double x = magnitude(all, all->values[i]);
        if (x > 0)
            run = x < level ? run + 1 : x < all->ceiling ? 0 : run;
    }
    return run == 10;
}

static bool needs_gain(const block *all, double step) {
    return piles_up(all, 6 * step) || piles_up(all, step) ||
           (all->stretches && has_weak_stretch(all, 6 * step));
}

static bool neighbours_differ(const block *all, double step) {
    size_t pairs = 0, unlike = 0;
    for (size_t i = 1; i < all->count; i++) {
        const double x = magnitude(all, all->values[i]);
        if (magnitude(all, all->values[i - 1]) >= 160 * step && x >= 24 * step) {
            pairs++;
            unlike += x < 64 * step;
        }
    }
    return unlike >= pairs / 32;
}

static bool tail_nears_certain_values(const block *all, double step) {
    const size_t body = count_between(all, 24 * step, 64 * step);
    const size_t tail = count_between(all, 64 * step, 256 * step);
    return count_between(all, 512 * step, INFINITY) >= all->k && 128 * tail > all->count &&
           body > tail && count_between(all, 6 * step, 24 * step) > body;
}

static double corrected_step(const block *all, double step) {
    while (needs_gain(all, step)) {
        const size_t strong = count_between(all, 24 * step, INFINITY);
        const size_t body = count_between(all, 24 * step, 64 * step);
        const size_t top = count_between(all, 256 * step, 320 * step);
        const bool noisy = 128 * body > strong && 4 * top >= body && neighbours_differ(all, step);
        if (noisy && strong >= all->k) {
            if (12 * body > strong)
                step *= strong >= 2 * all->k ? 4 : 2;
            return fmin(step, all->coarsest_step);
        }
        if (step == all->finest_step || (noisy && !piles_up(all, 2 * step)) ||
            tail_nears_certain_values(all, step))
            break;
        step /= 2;
    }
    return step;
}

static bool weak_in_every_third_run(const block *all, double level) {
    bool any = false;
    for (size_t i = 0; i < all->count / RUN * RUN; i++) {
        const double x = fabs(all->values[i]);
        any |= i / RUN % 3 == 0 && x > 0 && x < level;
    }
    return any;
}

static double step_for_high_rate(const block *all, double step) {
    const double sent = (double)count_between(all, 0, INFINITY);
    const double allowed = fmax((sent - (double)all->k) / 3, sent / 32);
    const double finest = fmax(step / 8, all->finest_step);
    while (sent >= (double)all->k && step > finest &&
           (double)count_between(all, 0, 6 * step) > allowed)
        step /= 2;
    return step;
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

    size_t saturated = 0;
    while (saturated < sent && sorted[sent - 1 - saturated] == all->ceiling)
        saturated++;
    const size_t upper =
        min_size((all->count > 4 * all->k ? 7 * sent / 8 : 3 * sent / 4) + saturated, sent - 1);
    double step = all->coarsest_step;
    while (sent > 0 && step > all->finest_step && sorted[sent / 2] < 64 * (step / 2) &&
           sorted[upper] < 256 * (step / 2))
        step /= 2;

    size_t weak = 0, middle = 0;
    for (size_t i = 0; i < sent; i++) {
        weak += sorted[i] < 6 * step;
        middle += sorted[i] >= 6 * step && sorted[i] < 32 * step;
    }
    const bool ordinary =
        middle > 2 * weak + sent / 32 || (weak == 0 && !weak_in_every_third_run(all, 6 * step));
    const bool plain = ordinary && !(all->stretches && has_weak_stretch(all, 6 * step));
    if (plain || !needs_gain(all, step))
        return (ref_survey){16 * weak > sent &&
                                    sent < 2 * weak + all->k * sampled / max_size(all->count, 1)
                                ? step_for_high_rate(all, step)
                                : step,
                            sampled, sent, plain};
    return (ref_survey){corrected_step(all, step), sampled, sent - weak, false};
}

static bool sample_has_full_scale(const block *all) {
    const size_t stride = max_size(all->count / RUNS, RUN);
    bool any = false;
    for (size_t i = 0; i < min_size(all->count, RUNS * RUN); i++)
        any |= fabs(all->values[i / RUN * stride + i % RUN]) >= all->ceiling;
    return any;
}

/* Known bits, and at a low rate strong values too. None if the signal itself saturates. */
static size_t count_certain(const block *all, double step) {
    const size_t known = count_between(all, all->ceiling, INFINITY);
    if (known > 0 && 32 * count_between(all, all->ceiling / 4, all->ceiling) > known)
        return 0;
    if (all->count > 4 * all->k)
        return count_between(all, 512 * step, INFINITY);
    return sample_has_full_scale(all) ? known : 0;
}

static bool crowds_the_limit(const block *all, double step) {
    const size_t high = count_between(all, 96 * step, 256 * step);
    return 128 * high > all->count && high <= 4 * count_between(all, 24 * step, 64 * step);
}

ref_survey softbit_ref_survey(const double *llr, size_t count, size_t k) {
    const double unit = 1.0 / SOFTBIT_LLR_PER_NAT, most = INT16_MAX * unit;
    const block all = {llr, count, k, 0, most, most, unit / 64, unit * 512, false};
    ref_survey found = survey(&all);
    for (size_t eighths = 3; eighths <= 7; eighths += 2)
        if (found.step < 64 * unit && 8 * count_certain(&all, found.step) > eighths * k &&
            crowds_the_limit(&all, found.step))
            found.step *= 2;
    return found;
}

ref_survey softbit_ref_survey_uninterleaved(const double *llr, size_t count, size_t k) {
    const double unit = 1.0 / SOFTBIT_LLR_PER_NAT, most = INT16_MAX * unit;
    return survey(&(block){llr, count, k, 0, most, most, unit / 64, unit * 512, true});
}

double softbit_ref_finer_step(const double *llr, size_t count, size_t k, double step,
                              double finest) {
    const double most = (double)INT16_MAX / SOFTBIT_LLR_PER_NAT;
    return corrected_step(&(block){llr, count, k, 0, most, most, finest, step, true}, step);
}

int softbit_ref_block_exponent(const double *values, size_t count, size_t k) {
    const double unit = 1.0 / SOFTBIT_LLR_PER_NAT;
    block all = {values,          count,          k,   FLT_MIN, 0x1p128, INFINITY,
                 0x1p-112 * unit, 0x1p112 * unit, true};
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
