/* Min-sum's offsets are in nats, so it needs a block's scale, which the caller need not know.
 *
 * Only a block near its threshold cares, and there its LLRs carry a little more information than
 * the message has bits. The gain is the one at which they do, with a step taken for a quarter of a
 * nat. Magnitudes are compared by their levels, four to an octave, so trying a gain is a
 * subtraction and a look-up. docs/ldpc.md states the rule. */
#include "ldpc/lanes.h"
#include "simd/wide.h"

enum { RUN = 32, MOST_RUNS = 32, MOST_SAMPLED = RUN * MOST_RUNS };
enum { GROUP = 4 * V8_LANES }; /* levels summed at once: four entries fit a byte */
enum { LEVEL_OF_ONE = 16, LEAST_BASE = 4, BASES = 64 };
enum { WHOLE_BIT = 30 };                 /* the unit of information; a sample's then fits 16 bits */
enum { LEAST_IF_CLEAN = WHOLE_BIT / 3 }; /* what a value of 1.5 nats carries */

/* By a level's height over the base: 15 stands for 8 nats, 11 for 4, and so on. */
static const int8_t information[V8_TABLE] = {0,  3,  4,  5,  6,  9,  11, 14,
                                             17, 21, 24, 26, 28, 29, 30, 30};
/* For counting the values from half a nat to 4, and all from half a nat up. */
static const int8_t middling[V8_TABLE] = {0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
static const int8_t above_base[V8_TABLE] = {0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

typedef struct {
    int8_t levels[MOST_SAMPLED + GROUP];
    size_t count;  /* in whole runs */
    size_t places; /* those that are neither fillers nor past the end */
} block_sample;

/* A float's exponent and the top two bits of its fraction. 0 has level 0. */
SIMD_INLINE v16 levels_of(v16 llr) {
    const v32 pairs = v32_from_pairs(llr), key = v32_splat(0x7FE00000);
    const v32 low = vf_bits(vf_from_v32(v32_shift_left(pairs, 16)));
    const v32 high = vf_bits(vf_from_v32(v32_and(pairs, v32_splat(-0x10000))));
    const v32 both =
        v32_or(v32_shift_right(v32_and(low, key), 21), v32_shift_right(v32_and(high, key), 5));
    return v16_sub_unsigned_sat(v32_pairs(both), v16_splat(4 * (127 + 16) - LEVEL_OF_ONE));
}

/* Evenly spaced runs, or all of a short block. Fillers count as not sent. */
SIMD_INLINE void take_sample(block_sample *sample, const softbit_llr *llr, size_t count,
                             size_t first_filler, size_t fillers) {
    const size_t stride = max_size(count / MOST_RUNS, RUN);
    sample->places = min_size(count, MOST_SAMPLED);
    sample->count = round_up(sample->places, RUN);
    int8_t *to = sample->levels;
    for (size_t at = 0; to < sample->levels + sample->count; at += stride, to += RUN) {
        softbit_llr padded[RUN];
        const softbit_llr *from = llr + at;
        if (at + RUN > count) {
            memset(padded, 0, sizeof padded);
            from = memcpy(padded, from, (count - at) * sizeof *from);
        }
        UNROLLED (part, RUN / V16_LANES)
            v16_store_int8_sat(to + part * V16_LANES, levels_of(v16_load(from + part * V16_LANES)));
        const size_t start = max_size(at, first_filler);
        const size_t end = min_size(at + RUN, first_filler + fillers);
        if (start < end) {
            memset(to + (start - at), 0, end - start);
            sample->places -= end - start;
        }
    }
    UNROLLED (part, GROUP / V8_LANES)
        v8_store(to + part * V8_LANES, v8_splat(0));
}

SIMD_INLINE int32_t sum_over(const block_sample *sample, const int8_t *entries, int base) {
    const v8 table = v8_load_table(entries), bases = v8_splat((int8_t)base);
    v16 sums = v16_zero();
    for (size_t i = 0; i < sample->count; i += GROUP) {
        v8 some = v8_splat(0);
        UNROLLED (part, GROUP / V8_LANES) {
            const v8 levels = v8_load(sample->levels + i + part * V8_LANES);
            some = v8_add(some, at_gap(table, v8_sub_unsigned_sat(levels, bases)));
        }
        sums = v16_add(sums, v16_add(v16_low_bytes(some), v16_high_bytes(some)));
    }
    return v16_sum(sums);
}

SIMD_INLINE v16 ones_for_zeros(const softbit_llr *llr) {
    return v16_sub_unsigned_sat(v16_splat(1), v16_load(llr));
}

/* How many are not 0. */
static size_t count_sent(const softbit_llr *llr, size_t count) {
    enum { PIECE = 16384 }; /* values whose tally fits 16 bits */
    const size_t body = count - count % V8_LANES;
    size_t sent = count, at = 0;
    while (at < body) {
        v16 zeros = v16_zero();
        for (const size_t end = min_size(at + PIECE, body); at < end; at += V8_LANES) {
            v16 two = v16_add(ones_for_zeros(llr + at), ones_for_zeros(llr + at + V16_LANES));
            SIMD_PIN(two);
            zeros = v16_add(zeros, two);
        }
        sent -= (size_t)v16_sum(zeros);
    }
    for (; at < count; at++)
        sent -= llr[at] == 0;
    return sent;
}

/* Whether RUN values in a row are below a level. Each window is read from its end, so that a
 * stronger value skips the rest. */
static bool has_run_below(int level, const softbit_llr *llr, size_t count) {
    const int32_t most = (((4 + level % 4) << (level / 4)) - 1) >> (2 + LEVEL_OF_ONE / 4);
    for (size_t start = 0; start + RUN <= count;) {
        size_t end = start + RUN;
        while (end > start && llr[end - 1] >= -most && llr[end - 1] <= most)
            end--;
        if (end == start)
            return true;
        start = end;
    }
    return false;
}

/* The code bits up to the last parity that was sent. */
static size_t trimmed(const softbit_llr *llr, size_t first_parity, size_t count) {
    while (count >= first_parity + V16_LANES &&
           !v16_any(v16_equal(ones_for_zeros(llr + count - V16_LANES), v16_zero())))
        count -= V16_LANES;
    while (count > first_parity && llr[count - 1] == 0)
        count--;
    return count;
}

/* The information that each value sent must carry. The excess over the rate is about that of NR's
 * codes at their thresholds, or a little more: too low a gain does more harm than too high. A code
 * with gaps among its `places` needs more. */
static int32_t share_needed_q10(size_t k, size_t sent, size_t places) {
    const size_t spare = sent - min_size(k, sent);
    const size_t gaps = places - min_size(places, sent + places / 16); /* some LLRs round to 0 */
    const size_t excess =
        min_size(min_size(3 * k / 10, sent / 10), 9 * spare / 20) + min_size(gaps / 7, spare / 4);
    return (int32_t)min_size(1024 * (k + excess) / max_size(sent, 1), 1008);
}

/* The highest base with enough information, and how far that reaches towards the next. The search
 * strides out from the guess, and then halves what is left. */
SIMD_INLINE int find_base(int32_t *eighths, const block_sample *sample, int32_t needed, int guess) {
    int low = LEAST_BASE, high = LEAST_BASE + BASES;
    int32_t at_low = needed, at_high = -1;
    for (int next = guess, stride = 1; high - low > 1; stride *= 2) {
        next = low < next && next < high ? next : (low + high) / 2;
        const int32_t found = sum_over(sample, information, next);
        if (found >= needed) {
            low = next;
            at_low = found;
            next += stride;
        } else {
            high = next;
            at_high = found;
            next -= stride;
        }
    }
    *eighths = at_high < 0 ? 0 : 8 * (at_low - needed) / (at_low - at_high);
    return low;
}

static block_gain find_gain(int *guess, const softbit_llr *llr, const ldpc_shape *shape) {
    const size_t k = ldpc_message_bits(shape), first_filler = k - ldpc_punctured_bits(shape);
    const size_t first_parity = first_filler + shape->fillers;
    const size_t count = trimmed(llr, first_parity, ldpc_code_bits(shape));
    block_sample sample;
    take_sample(&sample, llr, count, first_filler, shape->fillers);
    const int32_t sampled = sum_over(&sample, above_base, 0);
    /* The sample tells how many were sent, unless it has zeros enough to have met a gap. */
    const size_t sent =
        sample.places - (size_t)sampled < RUN
            ? (count - shape->fillers) * (size_t)sampled / max_size(sample.places, 1)
            : count_sent(llr, first_filler) + count_sent(llr + first_parity, count - first_parity);
    const int32_t needed =
        share_needed_q10(k, sent, count - shape->fillers) * WHOLE_BIT * sampled / 1024;

    int32_t eighths;
    int base = *guess = find_base(&eighths, &sample, needed, *guess);

    /* A block with no values near 0 has little noise, or is coarsely quantised. Either way it needs
     * enough gain that the offsets do not swallow its values. */
    const int32_t weak = sampled - sum_over(&sample, above_base, base);
    const bool clean = sum_over(&sample, middling, base) > 32 * weak + sampled / 4;
    if (clean && needed < LEAST_IF_CLEAN * sampled)
        base = find_base(&eighths, &sample, LEAST_IF_CLEAN * sampled, base);

    /* A stretch of it that is unsent or faded must be filled in along long chains of checks. That
     * takes far more gain, which would only harm noisy hard decisions. Faded values are those up to
     * one nat, or two at a high rate. */
    const int unfaded = base + (3 * needed > 2 * WHOLE_BIT * sampled ? 8 : 4);
    const bool raised = clean && (has_run_below(unfaded, llr, first_filler) ||
                                  has_run_below(unfaded, llr + first_parity, count - first_parity));

    /* 32 steps are the middle of level base + 15, here in 32nds of an octave. */
    const int32_t top = 8 * (base + 15 - LEVEL_OF_ONE) + 3 + eighths;
    return (block_gain){(int16_t)(10 - top / 32 + 2 * raised), (int16_t)(33 + top % 32)};
}

SIMD_DEFINE(ldpc_gain_kernels) = {find_gain};
