#include "core/levels.h"

#include "core/common.h"
#include "simd/wide.h"

#include "simd/one_lane.h"

enum { SAMPLE_RUNS = 24, SAMPLE_RUN = 32 }; /* a run meets all 32 columns of LTE's puncturing */

/* Levels, in steps of the working scale. */
enum { MEDIAN_BELOW = 64, QUARTILE_BELOW = 256 };
enum { LOST = 1, COARSE = 2, WEAK = 6 };
enum { BODY_FROM = 24, BODY_TO = 64, TOP_FROM = 256, TOP_TO = 320, LOUD = 160 };

enum { PILE_REACH = 6, PILE_MARGIN = 4, STRETCH = 10 };

/* Beside known bits. Below FULL_SCALE_SHIFT, they would no longer reach the limit. */
enum { HIGH_FROM = 96, CERTAIN_FROM = 512, FULL_SCALE_SHIFT = -6 };

/* ---- Counting ---- */

/* A float's key is the top 16 bits of its magnitude. Keys are in the order of the magnitudes, so
 * the same counting serves LLRs and floats. */
enum { KEY_PER_OCTAVE = 128, KEY_OF_ONE = 127 * KEY_PER_OCTAVE };

typedef struct {
    const int16_t *values; /* 0 is not sent, and SOFTBIT_LLR_KNOWN_ZERO is a known bit */
    size_t count, k;
    bool keys; /* of floats in nats */
    int least_shift, most_shift;
    bool
        stretches; /* whether one weak stretch can lose the block, as it does with no interleaver */
} block;

SIMD_INLINE bool has_low_rate(const block *all) { return all->count > 4 * all->k; }

/* The largest magnitude that stays under `level` after the shift. */
SIMD_INLINE int16_t just_under(const block *all, int32_t level, int shift) {
    if (all->keys) { /* of `level` eighths, found without floating point */
        const int octave = 31 - __builtin_clz((unsigned)level);
        const int32_t fraction = (level * KEY_PER_OCTAVE >> octave) - KEY_PER_OCTAVE;
        return (int16_t)(KEY_OF_ONE + (octave - 3 - shift) * KEY_PER_OCTAVE + fraction - 1);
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

enum { PIECE = 16384 }; /* values whose tally fits 16 bits */

/* How many of the block's magnitudes are above the bound. */
static size_t count_above(const block *all, int16_t bound) {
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
    size_t from_middle; /* how many reach MEDIAN_BELOW / 2 after the first shift */
    bool full_scale;    /* whether any value is, of either sign */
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

SIMD_INLINE v16 unless_known(v16 x, v16 *largest) {
    *largest = v16_max(*largest, magnitude(x));
    const v16_mask known = v16_equal(x, v16_splat(SOFTBIT_LLR_KNOWN_ZERO));
    return v16_select(known, v16_zero(), magnitude(x));
}

SIMD_INLINE void take_sample(block_sample *sample, const block *all) {
    const size_t sampled = min_size(all->count, SAMPLE_RUNS * SAMPLE_RUN);
    const size_t stride = max_size(all->count / SAMPLE_RUNS, SAMPLE_RUN);
    v16 largest = v16_zero();
    size_t i = 0;
    for (size_t run = 0; run < sampled / SAMPLE_RUN; run++)
        UNROLLED (part, SAMPLE_RUN / V16_LANES)
            sample->magnitudes[i++] =
                unless_known(v16_load(all->values + run * stride + part * V16_LANES), &largest);
    for (; i * V16_LANES < sampled; i++) {
        const size_t at = i * V16_LANES;
        sample->magnitudes[i] = unless_known(
            at + V16_LANES <= all->count ? v16_load(all->values + at) : last_values(all, at),
            &largest);
    }
    sample->full_scale = v16_any(v16_equal(largest, v16_splat(INT16_MAX)));
    sample->vectors = i;
    sample->sampled = sampled;
    sample->sent = sample_above(sample, 0);
}

/* Under rate 1/4 the useful values may be fewer than a quarter, so an eighth stands for it. A value
 * at the negative limit counts twice, as its positive twins were taken for known bits. */
SIMD_INLINE bool quartile_fits(const block_sample *sample, const block *all, int shift) {
    const size_t parts = has_low_rate(all) ? 8 : 4;
    const size_t reach = sample_from(sample, all, QUARTILE_BELOW, shift);
    return 2 * parts * reach < sample->sent ||
           parts * (reach + sample_above(sample, INT16_MAX - 1)) < sample->sent;
}

/* The largest shift that leaves the median and the upper quartile below their levels. */
SIMD_INLINE int first_shift(block_sample *sample, const block *all, int shift) {
    const size_t sent = sample->sent;
    size_t from_middle;
    while (2 * (from_middle = sample_from(sample, all, MEDIAN_BELOW / 2, shift)) < sent &&
           shift < all->most_shift)
        shift++;
    for (; shift > all->least_shift; shift--) {
        const size_t from_median = sample_from(sample, all, MEDIAN_BELOW, shift);
        if (2 * from_median < sent && quartile_fits(sample, all, shift))
            break;
        from_middle = from_median;
    }
    sample->from_middle = from_middle;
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

SIMD_INLINE bool ends_stretch(int16_t x, int16_t weak) {
    const int32_t size = x < 0 ? -x : x;
    return size > weak && size < INT16_MAX;
}

/* Whether STRETCH values in a row are weak, leaving aside zeros and known bits. */
static bool has_weak_stretch(const block *all, int16_t weak) {
    const int16_t *values = all->values;
    for (size_t at = STRETCH - 1; at < all->count; at += STRETCH) { /* no stretch fits between */
        if (ends_stretch(values[at], weak))
            continue;
        while (at > 0 && !ends_stretch(values[at - 1], weak))
            at--;
        for (size_t found = 0; at < all->count && !ends_stretch(values[at], weak); at++)
            if (values[at] != 0 && values[at] >= -weak && values[at] <= weak && ++found == STRETCH)
                return true;
    }
    return false;
}

static bool needs_gain(const block *all, size_t sent, int shift) {
    return piles_up(all, sent, WEAK, shift) || piles_up(all, sent, LOST, shift) ||
           (all->stretches && has_weak_stretch(all, just_under(all, WEAK, shift)));
}

SIMD_INLINE v16 magnitudes_at(const block *all, size_t at) {
    return magnitude(v16_load_up_to(all->values + at, all->count - at));
}

/* Noise sets small values beside loud ones. A level that changes slowly does not. */
static bool neighbours_differ(const block *all, int shift) {
    const v16 quiet = v16_splat(just_under(all, LOUD, shift));
    size_t pairs = 0, loud_pairs = 0;
    for (size_t at = 0; at + 1 < all->count;) {
        v16 from_body = v16_zero(), above_body = v16_zero();
        for (const size_t end = min_size(at + PIECE, all->count - 1); at < end; at += V16_LANES) {
            const v16_mask loud = v16_less(quiet, magnitudes_at(all, at));
            const v16 next = v16_select(loud, magnitudes_at(all, at + 1), v16_zero());
            from_body = tally_above(from_body, next, just_under(all, BODY_FROM, shift));
            above_body = tally_above(above_body, next, just_under(all, BODY_TO, shift));
        }
        pairs += (size_t)v16_sum(from_body);
        loud_pairs += (size_t)v16_sum(above_body);
    }
    return pairs - loud_pairs >= pairs / 32;
}

/* The bits of weak QAM symbols differ by octaves, so they pile up at any gain. Beside enough
 * certain values, the gain stops once their upper tail leaves the body. */
static bool tail_nears_certain_values(const block *all, int shift) {
    if (count_from(all, CERTAIN_FROM, shift) < all->k)
        return false;
    const size_t from_body = count_from(all, BODY_FROM, shift);
    const size_t from_tail = count_from(all, BODY_TO, shift), body = from_body - from_tail;
    const size_t tail = from_tail - count_from(all, TOP_FROM, shift);
    return tail > all->count / 128 && body > tail &&
           count_from(all, WEAK, shift) - from_body > body;
}

/* Doubles the gain until the weak values are resolved, or until a noisy population, whose
 * magnitudes spread from the limit down towards 0, would be clipped. */
static int corrected_shift(const block *all, size_t sent, int shift) {
    do {
        const size_t strong = count_from(all, BODY_FROM, shift);
        const size_t body = strong - count_from(all, BODY_TO, shift);
        const bool noisy =
            body > strong / 128 &&
            4 * (count_from(all, TOP_FROM, shift) - count_from(all, TOP_TO, shift)) >= body &&
            neighbours_differ(all, shift);
        if (noisy && strong >= all->k) { /* the block can do without its weak values */
            const int back = body <= strong / 12 ? 0 : strong < 2 * all->k ? 1 : 2;
            return shift - back > all->least_shift ? shift - back : all->least_shift;
        }
        if (shift == all->most_shift || (noisy && !piles_up(all, sent, COARSE, shift)) ||
            tail_nears_certain_values(all, shift))
            return shift;
    } while (needs_gain(all, sent, ++shift));
    return shift;
}

/* Known bits that carry much of the information let a block decode when its noisy values are worth
 * a nat or so. The limit, which is all that a known bit weighs, must then lie far above those. At a
 * low rate, strong values too few to move the first shift can do the same. */
static int shift_beside_known_bits(const block *all, int shift) {
    const size_t known = count_above(all, INT16_MAX - 1);
    if (known > 0 && count_above(all, INT16_MAX / 4) - known > known / 32)
        return shift; /* a loud signal has saturated */
    for (size_t eighths = 3; eighths < 8 && shift > FULL_SCALE_SHIFT; eighths += 2, shift--) {
        const size_t certain = has_low_rate(all) ? count_from(all, CERTAIN_FROM, shift) : known;
        if (certain <= eighths * all->k / 8)
            break;
        const size_t body = count_from(all, BODY_FROM, shift) - count_from(all, BODY_TO, shift);
        const size_t high = count_from(all, HIGH_FROM, shift) - count_from(all, TOP_FROM, shift);
        if (high <= all->count / 128 || high > 4 * body)
            break;
    }
    return shift;
}

/* ---- Sparing ordinary blocks those counts ---- */

/* Where stack is scarce, the sample shares it with none of the later steps. */
#ifdef SOFTBIT_COMPACT
#define OWN_FRAME static __attribute__((noinline))
#else
#define OWN_FRAME SIMD_INLINE
#endif

/* In noise, the sample has many more values of middle size than weak ones. */
SIMD_INLINE bool is_plain_noise(const block_sample *sample, size_t from_weak) {
    const size_t weak = sample->sent - from_weak;
    return from_weak > sample->from_middle + 2 * weak + sample->sent / 32;
}

/* A clean block has no weak value at all. It looks at every third run. */
OWN_FRAME bool is_clean(const block *all, int shift) {
    /* This wraps magnitudes from 1 up to the bottom of the range, and takes 0 to the top. */
    const v16 wrap = v16_splat(INT16_MAX);
    v16 least = wrap;
    for (size_t at = 0; at + SAMPLE_RUN <= all->count; at += 3 * SAMPLE_RUN)
        UNROLLED (part, SAMPLE_RUN / V16_LANES)
            least = v16_min(least,
                            v16_add(v16_abs(v16_load(all->values + at + part * V16_LANES)), wrap));
    return !v16_any(
        v16_less(least, v16_splat((int16_t)(INT16_MIN + just_under(all, WEAK, shift)))));
}

typedef struct {
    block_survey survey;
    size_t from_weak; /* sent values that are not weak */
    bool plain_noise, full_scale;
} first_look;

OWN_FRAME first_look look_at_sample(const block *all, int guess) {
    block_sample sample;
    take_sample(&sample, all);
    const int shift = first_shift(&sample, all, guess);
    const size_t from_weak = sample_from(&sample, all, WEAK, shift);
    return (first_look){{shift, false, sample.sampled, sample.sent},
                        from_weak,
                        is_plain_noise(&sample, from_weak),
                        sample.full_scale};
}

/* A code of high rate has few values to spare, so even the weak tail of one population counts. In
 * fading that tail lies far below the median. */
static int shift_for_high_rate(const block *all, int shift) {
    enum { MOST_RAISES = 3 };
    const size_t sent = count_above(all, 0);
    if (sent < all->k) /* no gain can save it */
        return shift;
    const size_t allowed = max_size((sent - all->k) / 3, sent / 32);
    const int most = shift + MOST_RAISES < all->most_shift ? shift + MOST_RAISES : all->most_shift;
    while (shift < most && sent - count_from(all, WEAK, shift) > allowed)
        shift++;
    return shift;
}

SIMD_INLINE block_survey uncorrected(const block *all, first_look look) {
    block_survey survey = look.survey;
    const size_t weak = survey.sent - look.from_weak;
    if (16 * weak > survey.sent && survey.sent < 2 * weak + all->k * survey.sampled / all->count)
        survey.shift = shift_for_high_rate(all, survey.shift);
    return survey;
}

SIMD_INLINE block_survey survey_values(const block *all, first_look look) {
    const block_survey first = look.survey;
    const bool ordinary =
        look.plain_noise || (look.from_weak == first.sent && is_clean(all, first.shift));
    if (ordinary &&
        !(all->stretches && has_weak_stretch(all, just_under(all, WEAK, first.shift)))) {
        look.survey.plain = true;
        return uncorrected(all, look);
    }
    const size_t sent = count_above(all, 0);
    if (!needs_gain(all, sent, first.shift))
        return uncorrected(all, look);
    return (block_survey){corrected_shift(all, sent, first.shift), false, first.sampled,
                          look.from_weak};
}

static int raise_shift(const softbit_llr *llr, size_t count, size_t k, int shift, int most) {
    const block all = {llr, count, k, false, shift, most, .stretches = true};
    const size_t sent = count_above(&all, 0);
    return needs_gain(&all, sent, shift) ? corrected_shift(&all, sent, shift) : shift;
}

static block_survey survey(const softbit_llr *llr, size_t count, size_t k, int guess) {
    const block all = {llr, count, k, false, -MOST_DOWN, MOST_UP, .stretches = false};
    const first_look look = look_at_sample(&all, guess);
    block_survey found = survey_values(&all, look);
    if ((look.full_scale || has_low_rate(&all)) && found.shift > FULL_SCALE_SHIFT)
        found.shift = shift_beside_known_bits(&all, found.shift);
    return found;
}

static block_survey survey_uninterleaved(const softbit_llr *llr, size_t count, size_t k,
                                         int guess) {
    const block all = {llr, count, k, false, -MOST_DOWN, MOST_UP, .stretches = true};
    return survey_values(&all, look_at_sample(&all, guess));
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
#ifdef SIMD_ONE_LANE
    uint32_t bits;
    memcpy(&bits, values, sizeof bits);
    return (v16)(bits >> 16 & INT16_MAX);
#else
    v32 halves[2];
    UNROLLED (half, 2)
        halves[half] = v32_shift_right(vf_bits(vf_abs(vf_load(values + half * V32_LANES))), 16);
    return v16_narrow_sat(halves[0], halves[1]);
#endif
}

/* Keys up to `unsent` become 0, and those above `finite` become known bits. */
SIMD_INLINE v16 marked(v16 keys, int16_t unsent, int16_t finite) {
    keys = v16_select(v16_less(v16_splat(unsent), keys), keys, v16_zero());
    return v16_select(v16_less(v16_splat(finite), keys), v16_splat(SOFTBIT_LLR_KNOWN_ZERO), keys);
}

typedef struct {
    int16_t least, most; /* of the keys above 0; `least` is INT16_MAX if there is none */
} key_range;

static key_range write_keys(int16_t *keys, const float *values, size_t count, int16_t unsent,
                            int16_t finite) {
    const size_t rest = count % V16_LANES, body = count - rest;
    float padded[V16_LANES] = {0};
    memcpy(padded, values + body, rest * sizeof *values);
    const v16 last = marked(load_keys(padded), unsent, finite);
    v16_store_first(keys + body, last, rest);
    /* This wraps keys from 1 up to the bottom of the range, and takes 0 to the top. */
    const v16 wrap = v16_splat(INT16_MAX);
    v16 least = v16_add(last, wrap), most = last;
    for (size_t i = 0; i < body; i += V16_LANES) {
        const v16 next = marked(load_keys(values + i), unsent, finite);
        v16_store(keys + i, next);
        least = v16_min(least, v16_add(next, wrap));
        most = v16_max(most, next);
    }
    const int32_t unwrapped = v16_least(least) - INT16_MIN + 1;
    return (key_range){(int16_t)(unwrapped < INT16_MAX ? unwrapped : INT16_MAX),
                       (int16_t)-v16_least(v16_sub(v16_zero(), most))};
}

/* Placeholders and known bits lie beyond an empty gap from the signal. With no signal between the
 * gaps, the small values are the signal; failing those, the large ones are. */
static key_range write_signal_keys(int16_t *keys, const block *all, const float *values) {
    const int16_t subnormal = key_under(-126), finite = key_under(128);
    const int16_t tiny = key_under(PLACEHOLDER_BELOW), large = key_under(KNOWN_FROM);
    const key_range range = write_keys(keys, values, all->count, subnormal, finite);
    if (range.least > tiny && range.most <= large)
        return range;
    const size_t sent = count_above(all, 0);
    const size_t above_tiny = count_above(all, tiny), huge = count_above(all, large);
    const bool placeholders =
        above_tiny < sent && above_tiny > huge &&
        above_tiny == count_above(all, key_under(PLACEHOLDER_BELOW + GAP_OCTAVES));
    const bool known =
        huge > 0 && huge < sent && huge == count_above(all, key_under(KNOWN_FROM - GAP_OCTAVES));
    if (!placeholders && !known)
        return range;
    return write_keys(keys, values, all->count, placeholders ? tiny : subnormal,
                      known ? large : finite);
}

static int float_exponent(int16_t *scratch, const float *values, size_t count, size_t k) {
    enum { LEAST_KEPT = -6, MOST_KEPT = 3 }; /* 320 steps fit 16 bits; the median is 4 or more */
    const block all = {scratch, count, k, true, -FLOAT_SHIFTS, FLOAT_SHIFTS, .stretches = true};
    if (write_signal_keys(scratch, &all, values).least == SOFTBIT_LLR_KNOWN_ZERO)
        return 0;
    const int shift = survey_values(&all, look_at_sample(&all, USUAL_SHIFT)).shift;
    const bool eighths_do = shift >= LEAST_KEPT && shift <= MOST_KEPT &&
                            (shift <= 0 || !piles_up(&all, count_above(&all, 0), COARSE, 0));
    return eighths_do ? 0 : shift + SPARE_BITS;
}

SIMD_DEFINE(levels_kernels) = {survey};
SIMD_DEFINE(uninterleaved_levels_kernels) = {survey_uninterleaved};
SIMD_DEFINE(stretch_levels_kernels) = {raise_shift, float_exponent};
