#include "io/symbol_tracker.h"

#include <math.h>
#include <softbit/ref/qam.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/sample_file.h"
#include "io/symbol_gain.h"

enum {
    SHORTEST = 32,   /* stretch */
    STRIDE = 16,     /* of the first search for a change */
    CONVINCING = 64, /* symbols: fewer can fit a wrong scale by chance */
    KEPT_BACK = 512, /* a change near the window's end is better judged from the next window */
};

#define SIGNIFICANT 30.0 /* a log-likelihood ratio that steady noise does not reach */

/* Of values that are roughly exponential, such as squared magnitudes. */
typedef struct {
    double sum, count;
} total;

struct symbol_tracker {
    const invocation *call;
    const char *name;
    tracker_settings given;
    double energy, squared_spacing; /* of the constellation */

    stretch held;            /* the estimates in use */
    total powers, distances; /* of the symbols that they came from; none at first */

    /* The window, without its zeros. */
    softbit_cf32 sent[TRACKER_WINDOW], scaled[TRACKER_WINDOW], nearest[TRACKER_WINDOW];
    uint32_t places[TRACKER_WINDOW];
    softbit_llr signs[TRACKER_WINDOW * SOFTBIT_MAX_BITS_PER_SYMBOL];
    uint8_t bits[TRACKER_WINDOW * SOFTBIT_MAX_BITS_PER_SYMBOL / 8];
    double values[TRACKER_WINDOW], before[TRACKER_WINDOW + 1], after[TRACKER_WINDOW + 1];
};

static double squared_distance(softbit_cf32 a, softbit_cf32 b) {
    const double re = (double)a.re - b.re, im = (double)a.im - b.im;
    return re * re + im * im;
}

static double power_of(softbit_cf32 symbol) { return squared_distance(symbol, (softbit_cf32){0}); }

double mean_energy(const softbit_constellation *constellation) {
    if (!constellation->points)
        return 1;
    double energy = 0;
    for (size_t i = 0; i < constellation->point_count; i++)
        energy += power_of(constellation->points[i]) / constellation->point_count;
    return energy;
}

static double squared_spacing(const symbol_tracker *self) {
    const softbit_constellation *set = &self->given.constellation;
    const size_t bits = softbit_bits_per_symbol(set);
    if (!set->points)
        return bits == 1 ? 4 : 6.0 / ((1 << bits) - 1);
    double least = INFINITY;
    for (size_t i = 0; i < set->point_count; i++)
        for (size_t j = 0; j < i; j++)
            least = fmin(least, squared_distance(set->points[i], set->points[j]));
    return least;
}

double estimate_noise(const invocation *call, const char *name, const softbit_cf32 *symbols,
                      size_t count, const softbit_constellation *constellation) {
    if (call->common.engine == ENGINE_REF) {
        double variance;
        softbit_cf64 *wide = ALLOCATE(softbit_cf64, count);
        samples_widen(wide, symbols, count);
        require_ok(softbit_ref_estimate_noise(&variance, wide, count, constellation), name);
        free(wide);
        return variance;
    }
    float variance;
    require_ok(softbit_estimate_noise_cf32(call->backend, &variance, symbols, count, constellation),
               name);
    return variance;
}

symbol_tracker *tracker_create(const invocation *call, const char *name,
                               tracker_settings settings) {
    symbol_tracker *self = ALLOCATE(symbol_tracker, 1);
    self->call = call;
    self->name = name;
    self->given = settings;
    self->energy = mean_energy(&settings.constellation);
    self->squared_spacing = squared_spacing(self);
    return self;
}

/* ---- Finding a change ---- */

static double mean_of(total of) { return of.sum / of.count; }

/* How much likelier it is that the two have means of their own than that they share one. */
static double contrast(total a, total b) {
    const double shared = (a.sum + b.sum) / (a.count + b.count);
    return a.count * log(shared / mean_of(a)) + b.count * log(shared / mean_of(b));
}

static bool continues(total held, total next) {
    return held.count > 0 && contrast(held, next) < SIGNIFICANT;
}

/* The best of the places from `first` to `last`, or 0 if none is significant. */
static size_t best_split(const symbol_tracker *self, size_t count, size_t first, size_t last,
                         size_t stride) {
    size_t best = 0;
    double most = SIGNIFICANT;
    last = min_size(last, count - SHORTEST);
    for (size_t at = max_size(first, SHORTEST); at <= last; at += stride) {
        const double found = contrast((total){self->before[at], (double)at},
                                      (total){self->after[at], (double)(count - at)});
        if (found > most) {
            most = found;
            best = at;
        }
    }
    return best;
}

/* Those of the first `count` values that come before any change in their mean. */
static total steady_start(symbol_tracker *self, size_t count) {
    for (size_t i = 0; i < count; i++)
        self->before[i + 1] = self->before[i] + self->values[i];
    while (count >= 2 * (size_t)SHORTEST) {
        self->after[count] = 0; /* a difference of the sums before would lose faint values */
        for (size_t i = count; i-- > 0;)
            self->after[i] = self->after[i + 1] + self->values[i];
        const size_t rough = best_split(self, count, 0, count, STRIDE);
        if (rough == 0)
            break;
        count = best_split(self, count, rough - STRIDE, rough + STRIDE, 1);
    }
    return (total){self->before[count], (double)count};
}

/* ---- What is measured ---- */

static total steady_powers(symbol_tracker *self, size_t count) {
    for (size_t i = 0; i < count; i++)
        self->values[i] = power_of(self->sent[i]);
    return steady_start(self, count);
}

static void apply_scale(symbol_tracker *self, size_t count, double scale) {
    memcpy(self->scaled, self->sent, count * sizeof *self->sent);
    scale_symbols(self->scaled, count, scale);
}

/* Leaves each symbol's squared distance to its nearest point in `values`, and returns their mean.
 */
static double measure_distances(symbol_tracker *self, size_t count, double scale) {
    const softbit_backend *backend = self->call->backend;
    const softbit_constellation *set = &self->given.constellation;
    apply_scale(self, count, scale);
    require_ok(softbit_demap_cf32(backend, self->signs, self->scaled, count, set, 0, NULL),
               self->name);
    const size_t bits = count * softbit_bits_per_symbol(set);
    for (size_t i = 0; i < bits; i++)
        set_bit(self->bits, i, self->signs[i] < 0);
    require_ok(softbit_map_cf32(backend, self->nearest, self->bits, count, set), self->name);
    const double floor = 1e-9 * self->energy; /* above the rounding of exact symbols */
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += self->values[i] = squared_distance(self->scaled[i], self->nearest[i]) + floor;
    return sum / (double)count;
}

/* ---- The scale ---- */

static bool look_normalised(symbol_tracker *self, size_t count) {
    apply_scale(self, count, 1 / sqrt(self->energy));
    double power = 0;
    for (size_t i = 0; i < count; i++)
        power += power_of(self->scaled[i]) / (double)count;
    return count < CONVINCING || (power > 0.6 && symbols_may_be_normalised(self->scaled, count));
}

/* A cloud that shows no points lies a sixth of the squared spacing from them, on average. */
static double choose_scale(symbol_tracker *self, size_t count) {
    const tracker_settings *given = &self->given;
    if (!isnan(given->scale))
        return given->scale;
    const double sharp = self->squared_spacing / 24, distinct = self->squared_spacing / 10;
    const bool has_held = self->powers.count > 0;
    const double held = has_held ? self->held.scale : 1;
    const double held_distance =
        has_held || given->may_be_normalised ? measure_distances(self, count, held) : INFINITY;
    if (held_distance < sharp) /* whatever the power, which also depends on the data */
        return held;

    const double fitted =
        sqrt(self->energy) * symbol_gain(self->sent, count, given->constellation.modulation,
                                         given->noise_variance / self->energy);
    const double distance = measure_distances(self, count, fitted);
    if (held_distance < distinct && held_distance < 1.5 * distance)
        return held;
    const bool is_convincing = distance < distinct && count >= CONVINCING;
    return given->may_be_normalised && !is_convincing && look_normalised(self, count) ? 1 : fitted;
}

/* ---- Stretches ---- */

/* How many of the symbols that were sent are described well by the estimates in use. Estimates from
 * few symbols give way to those from many. */
static size_t continuing(symbol_tracker *self, total powers) {
    if (!continues(self->powers, powers))
        return 0;
    measure_distances(self, (size_t)powers.count, self->held.scale);
    const total distances = steady_start(self, (size_t)powers.count);
    return continues(self->distances, distances) && distances.count < 2 * self->distances.count
               ? (size_t)distances.count
               : 0;
}

/* Makes new estimates, and returns how many of the symbols they are for. */
static size_t estimate(symbol_tracker *self, total powers) {
    double scale;
    for (;;) {
        const size_t count = (size_t)powers.count;
        scale = choose_scale(self, count);
        measure_distances(self, count, scale);
        self->distances = steady_start(self, count);
        if (self->distances.count == powers.count)
            break;
        powers = steady_powers(self, (size_t)self->distances.count);
    }
    const size_t count = (size_t)powers.count;
    self->powers = powers;
    self->held.scale = scale;
    self->held.noise_variance = isnan(self->given.noise_variance)
                                    ? estimate_noise(self->call, self->name, self->scaled, count,
                                                     &self->given.constellation)
                                    : self->given.noise_variance;
    return count;
}

stretch tracker_next(symbol_tracker *self, const softbit_cf32 *symbols, size_t count) {
    count = min_size(count, TRACKER_WINDOW);
    size_t sent = 0;
    for (size_t i = 0; i < count; i++) {
        self->sent[sent] = symbols[i];
        self->places[sent] = (uint32_t)i;
        sent += !is_silent(symbols[i]);
    }
    /* Silence goes first, so that the symbols after it get a whole window. */
    if (sent == 0 || self->places[0] > 0)
        return (stretch){sent > 0 ? self->places[0] : count, 1, INFINITY, false};

    const total powers = steady_powers(self, sent);
    size_t steady = continuing(self, powers);
    self->held.is_new = steady == 0;
    if (steady == 0)
        steady = estimate(self, powers);
    self->held.count = min_size(steady < sent ? self->places[steady] : count,
                                count == TRACKER_WINDOW ? count - KEPT_BACK : count);
    return self->held;
}
