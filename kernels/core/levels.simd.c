#include "core/levels.h"

#include "core/common.h"
#include "simd/wide.h"

enum { SAMPLE_RUNS = 24, SAMPLE_RUN = 32 }; /* a run meets all 32 columns of LTE's puncturing */

/* Levels, in steps of the working scale. */
enum { MEDIAN_BELOW = 64, QUARTILE_BELOW = 256 };
enum { LOST = 1, COARSE = 2, WEAK = 6 };
enum { BODY_FROM = 24, BODY_TO = 64, TOP_FROM = 160, TOP_TO = 320 };

enum { PILE_REACH = 6, PILE_MARGIN = 4 };

/* ---- Counting ---- */

/* A float's key is the top 16 bits of its magnitude. Keys are in the order of the magnitudes, so
 * the same counting serves LLRs and floats. */
enum { KEY_PER_OCTAVE = 128, KEY_OF_ONE = 127 * KEY_PER_OCTAVE };

typedef struct {
    const int16_t *values; /* 0 is not sent, and SOFTBIT_LLR_KNOWN_ZERO is a known bit */
    size_t count, k;
    bool keys; /* of floats in nats */
    int least_shift, most_shift;
} block;

/* The largest magnitude that stays under `level` after the shift. */
SIMD_INLINE int16_t just_under(const block *all, int32_t level, int shift) {
    if (all->keys) {
        const float nats = (float)level / SOFTBIT_LLR_PER_NAT;
        int32_t bits;
        memcpy(&bits, &nats, sizeof bits);
        return (int16_t)((bits >> 16) - shift * KEY_PER_OCTAVE - 1);
    }
    const int32_t under = shift >= 0 ? (level - 1) >> shift : (level << -shift) - 1;
    return (int16_t)(under < INT16_MAX ? under : INT16_MAX);
}

SIMD_INLINE v16 magnitude(v16 x) { return v16_abs(v16_max(x, v16_splat(-INT16_MAX))); }

/* Adds 1 where a magnitude is above the bound. */
SIMD_INLINE v16 tally_above(v16 tally, v16 magnitudes, int16_t bound) {
    return v16_sub(tally, v16_shift_right(v16_sub(v16_splat(bound), magnitudes), 15));
}

/* The values from `at` on, which do not fill a vector, in some lanes; and 0 in the others. */
SIMD_INLINE v16 last_values(const block *all, size_t at) {
    if (all->count < V16_LANES)
        return v16_load_first(all->values, all->count);
    const v16_mask seen =
        v16_less(v16_lane_numbers(), v16_splat((int16_t)(at + V16_LANES - all->count)));
    return v16_select(seen, v16_zero(), v16_load(all->values + all->count - V16_LANES));
}

/* How many of the block's magnitudes are above the bound. */
static size_t count_above(const block *all, int16_t bound) {
    enum { PIECE = 16384 }; /* whose tally fits 16 bits */
    const size_t body = all->count - all->count % V16_LANES;
    v16 tally = tally_above(v16_zero(), magnitude(last_values(all, body)), bound);
    size_t total = 0, at = 0;
    do {
        for (const size_t end = min_size(at + PIECE, body); at < end; at += V16_LANES)
            tally = tally_above(tally, magnitude(v16_load(all->values + at)), bound);
        total += (size_t)v16_sum(tally);
        tally = v16_zero();
    } while (at < body);
    return total;
}

SIMD_INLINE size_t count_from(const block *all, int32_t level, int shift) {
    return count_above(all, just_under(all, level, shift));
}

/* ---- The first shift, from a sample ---- */

typedef struct {
    v16 magnitudes[SAMPLE_RUNS * SAMPLE_RUN / V16_LANES]; /* with 0 for a known bit */
    size_t vectors, sampled, sent;
} block_sample;

SIMD_INLINE size_t sample_above(const block_sample *sample, int16_t bound) {
    v16 tally = v16_zero();
    for (size_t i = 0; i < sample->vectors; i++)
        tally = tally_above(tally, sample->magnitudes[i], bound);
    return (size_t)v16_sum(tally);
}

SIMD_INLINE size_t sample_from(const block_sample *sample, const block *all, int32_t level,
                               int shift) {
    return sample_above(sample, just_under(all, level, shift));
}

SIMD_INLINE v16 unless_known(v16 x) {
    const v16_mask known = v16_equal(x, v16_splat(SOFTBIT_LLR_KNOWN_ZERO));
    return v16_select(known, v16_zero(), magnitude(x));
}

SIMD_INLINE void take_sample(block_sample *sample, const block *all) {
    const size_t sampled = min_size(all->count, SAMPLE_RUNS * SAMPLE_RUN);
    const size_t stride = max_size(all->count / SAMPLE_RUNS, SAMPLE_RUN);
    size_t i = 0;
    for (size_t run = 0; run < sampled / SAMPLE_RUN; run++)
        UNROLLED (part, SAMPLE_RUN / V16_LANES)
            sample->magnitudes[i++] =
                unless_known(v16_load(all->values + run * stride + part * V16_LANES));
    for (; i * V16_LANES < sampled; i++) {
        const size_t at = i * V16_LANES;
        sample->magnitudes[i] = unless_known(
            at + V16_LANES <= all->count ? v16_load(all->values + at) : last_values(all, at));
    }
    sample->vectors = i;
    sample->sampled = sampled;
    sample->sent = sample_above(sample, 0);
}

/* Under rate 1/4 a block can decode from less than a quarter of its values. */
SIMD_INLINE bool shift_fits(const block_sample *sample, const block *all, int shift) {
    const size_t parts = all->count > 4 * all->k ? 8 : 4;
    return 2 * sample_from(sample, all, MEDIAN_BELOW, shift) < sample->sent &&
           parts * sample_from(sample, all, QUARTILE_BELOW, shift) < sample->sent;
}

SIMD_INLINE int first_shift(const block_sample *sample, const block *all, int guess) {
    int shift = guess;
    while (shift < all->most_shift && shift_fits(sample, all, shift + 1))
        shift++;
    while (shift <= guess && shift > all->least_shift && !shift_fits(sample, all, shift))
        shift--;
    return shift;
}

/* ---- The correction, from the whole block ---- */

/* Noise spreads LLRs evenly around 0, so a band five times as wide holds more of them. If it holds
 * fewer, the values under `level` are a weaker population. */
SIMD_INLINE bool piles_up(const block *all, size_t sent, int32_t level, int shift) {
    const size_t from = count_from(all, level, shift), under = sent - from;
    return under > PILE_MARGIN &&
           under > from - count_from(all, PILE_REACH * level, shift) + PILE_MARGIN;
}

/* Whether doubling would clip values that are not certain, and gain too little for it. */
SIMD_INLINE bool clipping_costs(const block *all, size_t sent, int shift) {
    const size_t strong = count_from(all, BODY_FROM, shift);
    const size_t body = strong - count_from(all, BODY_TO, shift);
    const size_t top = count_from(all, TOP_FROM, shift) - count_from(all, TOP_TO, shift);
    const bool noisy = body > sent / 128 && 2 * top >= body;
    return noisy && (strong >= all->k || !piles_up(all, sent, COARSE, shift));
}

SIMD_INLINE block_survey survey_values(const block *all, int guess) {
    block_sample sample;
    take_sample(&sample, all);
    block_survey survey = {first_shift(&sample, all, guess), sample.sampled, sample.sent};

    const size_t sent = count_above(all, 0);
    bool piled = false;
    while (piles_up(all, sent, WEAK, survey.shift) || piles_up(all, sent, LOST, survey.shift)) {
        piled = true;
        if (survey.shift == all->most_shift || clipping_costs(all, sent, survey.shift))
            break;
        survey.shift++;
    }
    if (piled)
        survey.sent = sample_from(&sample, all, COARSE, survey.shift);
    return survey;
}

static block_survey survey(const softbit_llr *llr, size_t count, size_t k, int guess) {
    const block all = {llr, count, k, false, -MOST_DOWN, MOST_UP};
    return survey_values(&all, guess);
}

/* ---- Floats ---- */

enum { FLOAT_SHIFTS = 112 }; /* either way: every level is then a normal float */
enum { SPARE_BITS = 3 };     /* below the working step, for sums and for soft output */

/* No signal spans these gaps and leaves them empty. */
enum { GAP_OCTAVES = 4, PLACEHOLDER_BELOW = -50, KNOWN_FROM = 64 };

SIMD_INLINE int16_t key_under(int octave) {
    return (int16_t)(KEY_OF_ONE + octave * KEY_PER_OCTAVE - 1);
}

SIMD_INLINE v16 load_keys(const float *values) {
    v32 halves[2];
    UNROLLED (half, 2)
        halves[half] = v32_shift_right(vf_bits(vf_abs(vf_load(values + half * V32_LANES))), 16);
    return v16_narrow_sat(halves[0], halves[1]);
}

/* Keys up to `unsent` become 0, and those above `finite` become known bits. */
SIMD_INLINE v16 marked(v16 keys, int16_t unsent, int16_t finite) {
    keys = v16_select(v16_less(v16_splat(unsent), keys), keys, v16_zero());
    return v16_select(v16_less(v16_splat(finite), keys), v16_splat(SOFTBIT_LLR_KNOWN_ZERO), keys);
}

static void write_keys(int16_t *keys, const float *values, size_t count, int16_t unsent,
                       int16_t finite) {
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(keys + i, marked(load_keys(values + i), unsent, finite));
    float last[V16_LANES] = {0};
    memcpy(last, values + body, rest * sizeof *values);
    v16_store_first(keys + body, marked(load_keys(last), unsent, finite), rest);
}

/* Placeholders and known bits lie beyond an empty gap from the signal. With no signal between the
 * gaps, the small values are the signal; failing those, the large ones are. */
static void write_signal_keys(int16_t *keys, const block *all, const float *values) {
    const int16_t subnormal = key_under(-126), finite = key_under(128);
    const int16_t tiny = key_under(PLACEHOLDER_BELOW), large = key_under(KNOWN_FROM);
    write_keys(keys, values, all->count, subnormal, finite);
    const size_t sent = count_above(all, 0);
    const size_t above_tiny = count_above(all, tiny), huge = count_above(all, large);
    const bool placeholders =
        above_tiny < sent && above_tiny > huge &&
        above_tiny == count_above(all, key_under(PLACEHOLDER_BELOW + GAP_OCTAVES));
    const bool known =
        huge > 0 && huge < sent && huge == count_above(all, key_under(KNOWN_FROM - GAP_OCTAVES));
    if (placeholders || known)
        write_keys(keys, values, all->count, placeholders ? tiny : subnormal,
                   known ? large : finite);
}

static int float_exponent(int16_t *scratch, const float *values, size_t count, size_t k) {
    enum { LEAST_KEPT = -6, MOST_KEPT = 3 }; /* 320 steps fit 16 bits; the median is 4 or more */
    const block all = {scratch, count, k, true, -FLOAT_SHIFTS, FLOAT_SHIFTS};
    write_signal_keys(scratch, &all, values);
    const size_t sent = count_above(&all, 0);
    if (sent == count_above(&all, SOFTBIT_LLR_KNOWN_ZERO - 1))
        return 0;
    const int shift = survey_values(&all, USUAL_SHIFT).shift;
    const bool eighths_do = shift >= LEAST_KEPT && shift <= MOST_KEPT &&
                            (shift <= 0 || !piles_up(&all, sent, COARSE, 0));
    return eighths_do ? 0 : shift + SPARE_BITS;
}

SIMD_DEFINE(levels_kernels) = {survey, float_exponent};
