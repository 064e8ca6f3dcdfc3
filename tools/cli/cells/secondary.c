#include "cli/cells/secondary.h"

#include <softbit/ofdm.h>
#include <softbit/signal.h>
#include <stdlib.h>
#include <string.h>

enum {
    GROUPS_OF_CELLS = 168,
    M_LENGTH = 31,
    ADVANCE = 3,    /* into the prefix */
    SMOOTHING = 3,  /* subcarriers on each side that share in a channel estimate */
    FARTHEST = 480, /* of the distances below */
    SPAN = FARTHEST + ADVANCE + POINTS,
    LEAST_SCORE = 11, /* noise passes this at one peak in fifty */
};

/* Where the primary symbol starts: after the secondary one, and after subframe 0 or 5. */
static const struct {
    bool tdd, extended;
    int distance, position;
} layouts[] = {
    {false, false, 137, 832},
    {false, true, 160, 832},
    {true, false, 412, 2204},
    {true, true, FARTHEST, 2272},
};
enum { LAYOUTS = COUNT_OF(layouts) };

struct secondary_search {
    softbit_shifter *shifter;
    softbit_ofdm *demodulator;
    softbit_ci16 primary[ROOTS][SYNC_SUBCARRIERS];
    float signs[ROOTS][2][SYNC_SUBCARRIERS][GROUPS_OF_CELLS]; /* in subframes 0 and 5 */
};

/* x[i + 5] is the sum of the x[i + j] whose bit j is set. */
static void m_sequence(float signs[M_LENGTH], unsigned feedback) {
    unsigned state = 0x10;
    for (size_t i = 0; i < M_LENGTH; i++) {
        signs[i] = state & 1 ? -1 : 1;
        state = state >> 1 | (unsigned)__builtin_parity(state & feedback) << 4;
    }
}

/* TS 36.211 6.11.2.1 */
static void make_signs(secondary_search *self) {
    float s[M_LENGTH], c[M_LENGTH], z[M_LENGTH];
    m_sequence(s, 0x05);
    m_sequence(c, 0x09);
    m_sequence(z, 0x17);
    for (size_t group = 0; group < GROUPS_OF_CELLS; group++) {
        const size_t rough = group / 30, q = (group + rough * (rough + 1) / 2) / 30;
        const size_t index = group + q * (q + 1) / 2;
        const size_t m[2] = {index % M_LENGTH, (index + index / M_LENGTH + 1) % M_LENGTH};
        for (size_t root = 0; root < ROOTS; root++)
            for (size_t half = 0; half < 2; half++)
                for (size_t n = 0; n < M_LENGTH; n++) {
                    self->signs[root][half][2 * n][group] =
                        s[(n + m[half]) % M_LENGTH] * c[(n + root) % M_LENGTH];
                    self->signs[root][half][2 * n + 1][group] = s[(n + m[!half]) % M_LENGTH] *
                                                                c[(n + root + 3) % M_LENGTH] *
                                                                z[(n + m[half] % 8) % M_LENGTH];
                }
    }
}

secondary_search *secondary_create(const softbit_backend *backend) {
    secondary_search *self = ALLOCATE(secondary_search, 1);
    const softbit_isa isa = softbit_backend_isa(backend);
    const softbit_shifter_config shift = {.size = sizeof shift, .isa = isa};
    const softbit_ofdm_config shape = {.size = sizeof shape,
                                       .isa = isa,
                                       .points = POINTS,
                                       .subcarriers = SYNC_SUBCARRIERS,
                                       .centre = SOFTBIT_OFDM_DC_GAP,
                                       .prefix = ADVANCE,
                                       .advance = ADVANCE};
    KERNEL(softbit_shifter_create(&self->shifter, &shift));
    KERNEL(softbit_ofdm_create(&self->demodulator, &shape));
    for (uint32_t root = 0; root < ROOTS; root++)
        primary_signal(backend, self->primary[root], root);
    make_signs(self);
    return self;
}

void secondary_destroy(secondary_search *self) {
    softbit_shifter_destroy(self->shifter);
    softbit_ofdm_destroy(self->demodulator);
    free(self);
}

typedef softbit_cf64 sync_symbol[SYNC_SUBCARRIERS];

/* At an energy of 1, or 0. */
static void demodulate(secondary_search *self, sync_symbol symbol, const softbit_ci16 *body) {
    softbit_ci16 grid[SYNC_SUBCARRIERS];
    int exponent;
    KERNEL(softbit_ofdm_demodulate(self->demodulator, grid, &exponent, body - ADVANCE, 1, SPAN, 0,
                                   1, SOFTBIT_EXPONENT_AUTO));
    double energy = 1;
    for (size_t k = 0; k < SYNC_SUBCARRIERS; k++)
        energy += c_power(c_of(grid[k]));
    const double gain = 1 / sqrt(energy);
    for (size_t k = 0; k < SYNC_SUBCARRIERS; k++)
        symbol[k] = c_scale(c_of(grid[k]), gain);
}

/* Adds each layout's secondary symbol, with the channel of the primary one taken out. What remains
 * of the frequency offset turns it by the same angle in every half frame. */
static void add_half(secondary_search *self, sync_symbol sums[LAYOUTS], const softbit_ci16 *start,
                     uint32_t root) {
    softbit_ci16 shifted[SPAN];
    const softbit_ci16 *primary = shifted + SPAN - POINTS;
    KERNEL(softbit_shift(self->shifter, shifted, start + POINTS - SPAN, SPAN));
    sync_symbol symbol, channel = {{0}};
    demodulate(self, symbol, primary);
    for (size_t k = 0; k < SYNC_SUBCARRIERS; k++) {
        const softbit_cf64 gain = c_mul_conj(symbol[k], c_of(self->primary[root][k]));
        for (size_t j = k - min_size(k, SMOOTHING); j <= k + SMOOTHING && j < SYNC_SUBCARRIERS; j++)
            channel[j] = c_add(channel[j], gain);
    }
    for (size_t layout = 0; layout < LAYOUTS; layout++) {
        demodulate(self, symbol, primary - layouts[layout].distance);
        for (size_t k = 0; k < SYNC_SUBCARRIERS; k++)
            sums[layout][k] = c_add(sums[layout][k], c_mul_conj(symbol[k], channel[k]));
    }
}

typedef struct {
    float re[GROUPS_OF_CELLS], im[GROUPS_OF_CELLS];
    double energy;
} correlations;

static void correlate(correlations *sums, const sync_symbol symbol, const float *signs) {
    for (size_t k = 0; k < SYNC_SUBCARRIERS; k++, signs += GROUPS_OF_CELLS) {
        const softbit_cf32 value = c_narrow(symbol[k]);
        for (size_t group = 0; group < GROUPS_OF_CELLS; group++) {
            sums->re[group] += signs[group] * value.re;
            sums->im[group] += signs[group] * value.im;
        }
        sums->energy += c_power(symbol[k]);
    }
}

static size_t insert(secondary_match matches[MOST_MATCHES], size_t count, secondary_match match) {
    size_t place = count;
    for (; place > 0 && matches[place - 1].score < match.score; place--)
        if (place < MOST_MATCHES)
            matches[place] = matches[place - 1];
    if (place < MOST_MATCHES)
        matches[place] = match;
    return min_size(count + 1, MOST_MATCHES);
}

size_t secondary_matches(secondary_search *self, secondary_match matches[MOST_MATCHES], window in,
                         const primary_peak *peak) {
    sync_symbol sums[2][LAYOUTS]; /* of the even and the odd half frames */
    memset(sums, 0, sizeof sums);
    KERNEL(softbit_shifter_set_step(self->shifter,
                                    SOFTBIT_SHIFTER_STEP(-peak->timing.frequency, BASE_RATE)));
    for (ptrdiff_t half = 0; start_of_half(peak->timing, half) < (ptrdiff_t)in.count; half++)
        add_half(self, sums[half % 2], in.samples + start_of_half(peak->timing, half), peak->root);

    size_t count = 0;
    for (size_t guess = 0; guess < 2 * (size_t)LAYOUTS; guess++) {
        const size_t layout = guess / 2, late = guess % 2; /* the first half is a frame's second */
        correlations found = {.energy = 1e-9};
        for (size_t odd = 0; odd < 2; odd++)
            correlate(&found, sums[odd][layout], &self->signs[peak->root][odd ^ late][0][0]);
        for (uint32_t group = 0; group < GROUPS_OF_CELLS; group++) {
            const softbit_cf64 sum = {found.re[group], found.im[group]};
            if (c_power(sum) < LEAST_SCORE * found.energy)
                continue;
            secondary_match match = {{ROOTS * group + peak->root, layouts[layout].tdd,
                                      layouts[layout].extended, peak->timing},
                                     (double)BASE_RATE / layouts[layout].distance,
                                     c_power(sum) / found.energy};
            match.sync.timing.start -=
                layouts[layout].position + (double)late * peak->timing.period;
            match.sync.timing.frequency -= atan2(sum.im, sum.re) / TURN * match.ambiguity_hz;
            count = insert(matches, count, match);
        }
    }
    return count;
}
