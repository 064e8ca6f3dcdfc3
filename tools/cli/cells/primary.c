#include "cli/cells/primary.h"

#include <softbit/ofdm.h>
#include <softbit/signal.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_HALVES = WINDOW / HALF_FRAME,
    MOST_PPM = 250,      /* 150 kHz at a carrier of 600 MHz */
    MOST_DRIFT = 64,     /* more than that moves the signal within a window, in samples */
    LEVEL = 4096,        /* the RMS that is correlated. MOST_HALVES powers then fit 31 bits */
    PEAKS_PER_TRIAL = 4, /* of one root at one frequency */
    PEAK_WIDTH = 5,
    GROUP = 4,
};

/* A root's symbol, as it arrives at one frequency. */
typedef struct {
    softbit_correlator *correlator;
    uint32_t root;
    double frequency;
} trial;

struct primary_search {
    trial *trials;
    size_t trial_count;
    primary_peak *peaks;
    size_t peak_count;
    softbit_ci16 levelled[WINDOW + POINTS];
    uint32_t power[WINDOW + 2 * MOST_DRIFT]; /* of one trial; zeros lie on each side */
    int32_t best[HALF_FRAME];                /* the sum at each time, for the best drift */
};

void primary_signal(const softbit_backend *backend, softbit_ci16 subcarriers[SYNC_SUBCARRIERS],
                    uint32_t root) {
    static const uint32_t roots[ROOTS] = {25, 29, 34};
    const size_t half = SYNC_SUBCARRIERS / 2;
    KERNEL(softbit_zadoff_chu(backend, subcarriers, 0, half, 63, roots[root]));
    KERNEL(softbit_zadoff_chu(backend, subcarriers + half, half + 1, half, 63, roots[root]));
}

primary_search *primary_create(double most_offset_hz, const softbit_backend *backend) {
    const softbit_isa isa = softbit_backend_isa(backend);
    const long reach = lround(ceil(most_offset_hz / FREQUENCY_STEP_HZ));
    primary_search *self = ALLOCATE(primary_search, 1);
    self->trials = ALLOCATE(trial, (size_t)(2 * reach + 1) * ROOTS);
    self->peaks = ALLOCATE(primary_peak, (size_t)(2 * reach + 1) * ROOTS * PEAKS_PER_TRIAL);

    softbit_ofdm *modulator;
    softbit_shifter *shifter;
    const softbit_ofdm_config shape = {.size = sizeof shape,
                                       .isa = isa,
                                       .points = POINTS,
                                       .subcarriers = SYNC_SUBCARRIERS,
                                       .centre = SOFTBIT_OFDM_DC_GAP};
    KERNEL(softbit_ofdm_create(&modulator, &shape));
    KERNEL(softbit_shifter_create(
        &shifter, &(softbit_shifter_config){.size = sizeof(softbit_shifter_config), .isa = isa}));
    for (uint32_t root = 0; root < ROOTS; root++) {
        softbit_ci16 subcarriers[SYNC_SUBCARRIERS], symbol[POINTS], shifted[POINTS];
        const softbit_correlator_config pattern = {sizeof pattern, isa, shifted, POINTS};
        primary_signal(backend, subcarriers, root);
        KERNEL(softbit_ofdm_modulate(modulator, symbol, NULL, subcarriers, 1, POINTS, 0, 1, 0));
        for (long step = -reach; step <= reach; step++) {
            trial *next = &self->trials[self->trial_count++];
            *next = (trial){.root = root, .frequency = (double)step * FREQUENCY_STEP_HZ};
            KERNEL(softbit_shifter_set_step(shifter,
                                            SOFTBIT_SHIFTER_STEP(next->frequency, BASE_RATE)));
            KERNEL(softbit_shift(shifter, shifted, symbol, POINTS));
            KERNEL(softbit_correlator_create(&next->correlator, &pattern));
        }
    }
    softbit_shifter_destroy(shifter);
    softbit_ofdm_destroy(modulator);
    return self;
}

void primary_destroy(primary_search *self) {
    for (size_t i = 0; i < self->trial_count; i++)
        softbit_correlator_destroy(self->trials[i].correlator);
    free(self->trials);
    free(self->peaks);
    free(self);
}

/* Divides by the RMS of the nearest POINTS samples, so that a loud burst, such as a handset's in a
 * TDD cell, correlates no better than noise. */
static void level(primary_search *self, window in) {
    double energy = 0; /* whole numbers, so exact */
    for (ptrdiff_t n = -POINTS / 2; n < (ptrdiff_t)in.count; n++) {
        energy +=
            c_power(c_of(in.samples[n + POINTS / 2])) - c_power(c_of(in.samples[n - POINTS / 2]));
        if (n >= 0)
            self->levelled[n] = c_rounded(c_of(in.samples[n]), LEVEL / sqrt(energy / POINTS + 1));
    }
    memset(self->levelled + in.count, 0, POINTS * sizeof *self->levelled);
}

/* The powers of one half frame, if the signal moves by `drift` from the first half to the last.
 * Times are those in the middle of the window. */
static const uint32_t *row_of(const primary_search *self, size_t half, size_t halves, int drift) {
    const double share = halves > 1 ? (double)half / (double)(halves - 1) : 0;
    return self->power + MOST_DRIFT + half * HALF_FRAME + lround(drift * share) - drift / 2;
}

static void sum_halves(primary_search *self, size_t halves, int drift) {
    static const uint32_t silence[HALF_FRAME];
    const uint32_t *rows[MOST_HALVES];
    for (size_t h = 0; h < MOST_HALVES; h++)
        rows[h] = h < halves ? row_of(self, h, halves, drift) : silence;
    enum { PIECE = HALF_FRAME / 10 };
    for (size_t first = 0; first < HALF_FRAME; first += PIECE) {
        uint32_t sums[PIECE] = {0};
        for (size_t h = 0; h < halves; h += GROUP)
            for (size_t t = 0; t < PIECE; t++)
                sums[t] += rows[h][first + t] + rows[h + 1][first + t] + rows[h + 2][first + t] +
                           rows[h + 3][first + t];
        int32_t *best = self->best + first;
        for (size_t t = 0; t < PIECE; t++)
            best[t] = (int32_t)sums[t] > best[t] ? (int32_t)sums[t] : best[t];
    }
}

/* Of drifts that fit equally well, it takes the least. */
static recurrence timing_at(const primary_search *self, size_t time, size_t halves, int reach) {
    uint64_t most = 0;
    int chosen = 0;
    for (int i = 0; i <= 2 * reach; i++) {
        const int drift = i % 2 ? -(i + 1) / 2 : i / 2;
        uint64_t sum = 0;
        for (size_t h = 0; h < halves; h++)
            sum += row_of(self, h, halves, drift)[time];
        if (sum > most) {
            most = sum;
            chosen = drift;
        }
    }
    const int lead = chosen / 2;
    return (recurrence){.start = (double)time - lead,
                        .period = HALF_FRAME + (halves > 1 ? chosen / (double)(halves - 1) : 0)};
}

static void run_trial(primary_search *self, const trial *which, size_t count) {
    const size_t halves = divide_up(count, HALF_FRAME);
    memset(self->power, 0, (halves * HALF_FRAME + 2 * (size_t)MOST_DRIFT) * sizeof *self->power);
    KERNEL(softbit_correlate_add_power(which->correlator, self->power + MOST_DRIFT, self->levelled,
                                       count));
    uint64_t total = 1;
    for (size_t n = 0; n < count; n++)
        total += self->power[MOST_DRIFT + n];

    /* Over many halves, a drift that is wrong by 1 moves no half by more than 1/2. */
    const int stride = halves > GROUP ? 2 : 1;
    const int reach =
        stride * (int)ceil(MOST_PPM * 1e-6 * HALF_FRAME * (double)(halves - 1) / stride);
    memset(self->best, 0, sizeof self->best);
    for (int drift = -reach; drift <= reach; drift += stride)
        sum_halves(self, halves, drift);

    /* Noise gives a gamma distribution, which passes this about once in a million times. */
    const double least = (double)halves + 5 * sqrt((double)halves) + 7;
    for (size_t i = 0; i < PEAKS_PER_TRIAL; i++) {
        int32_t most = 0;
        for (size_t t = 0; t < HALF_FRAME; t++)
            most = self->best[t] > most ? self->best[t] : most;
        const double score = most * (double)count / (double)total;
        if (score < least)
            return;
        size_t time = 0;
        while (self->best[time] < most)
            time++;
        primary_peak *peak = &self->peaks[self->peak_count++];
        *peak = (primary_peak){which->root, timing_at(self, time, halves, reach), score};
        peak->timing.frequency = which->frequency;
        for (size_t t = time + HALF_FRAME - PEAK_WIDTH; t <= time + HALF_FRAME + PEAK_WIDTH; t++)
            self->best[t % HALF_FRAME] = 0;
    }
}

static int strongest_first(const void *a, const void *b) {
    const double first = ((const primary_peak *)a)->score,
                 second = ((const primary_peak *)b)->score;
    return (first < second) - (first > second);
}

const primary_peak *primary_peaks(primary_search *self, size_t *count, window in,
                                  const double *carrier_hz) {
    level(self, in);
    self->peak_count = 0;
    for (size_t i = 0; i < self->trial_count; i++)
        if (!carrier_hz || fabs(self->trials[i].frequency - *carrier_hz) <= FREQUENCY_STEP_HZ)
            run_trial(self, &self->trials[i], in.count);
    qsort(self->peaks, self->peak_count, sizeof *self->peaks, strongest_first);
    *count = self->peak_count;
    return self->peaks;
}
