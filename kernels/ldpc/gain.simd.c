/* Min-sum's offsets are in nats, so it needs a block's scale, which the caller need not know.
 *
 * Only a block near its threshold cares, and there its LLRs carry a little more information than
 * the message has bits. The gain is the one at which they do, with a step taken for a quarter of a
 * nat. It is raised if that information lies where the decoder cannot start on it. Magnitudes are
 * compared by their levels, four to an octave, so trying a gain is a subtraction and a look-up.
 * docs/ldpc.md states the rule. */
#include "ldpc/lanes.h"
#include "simd/wide.h"

enum { RUN = 32, MOST_RUNS = 32, MOST_SAMPLED = RUN * MOST_RUNS };
enum { GROUP = 4 * V8_LANES }; /* levels summed at once: four entries fit a byte */
enum { LEVEL_OF_ONE = 16, LEAST_BASE = 4, BASES = 64 };
enum { WHOLE_BIT = 30 }; /* the unit of information; a sample's then fits 16 bits */
/* Of a bit, for each value. The least is that of 1.3 nats: the offsets would swallow less. */
enum { LEAST_SHARE_Q10 = 288, MOST_SHARE_Q10 = 1008 };

/* By a level's height over the base: 15 stands for 8 nats, 11 for 4, and so on. */
static const int8_t information[V8_TABLE] = {0,  3,  4,  5,  6,  9,  11, 14,
                                             17, 21, 24, 26, 28, 29, 30, 30};
/* For counting the values in the octave over the base, from half a nat to 4, and all over it. */
static const int8_t one_octave[V8_TABLE] = {0, 1, 1, 1, 1};
static const int8_t middling[V8_TABLE] = {0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
static const int8_t above_base[V8_TABLE] = {0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

typedef struct {
    int8_t levels[MOST_SAMPLED + V8_LANES + GROUP];
    size_t count;  /* a group of zeros follows them */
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

SIMD_INLINE size_t stride_for(size_t count) { return max_size(count / MOST_RUNS, RUN); }

SIMD_INLINE void end_sample(block_sample *sample, size_t count) {
    sample->count = count;
    UNROLLED (part, GROUP / V8_LANES)
        v8_store(sample->levels + count + part * V8_LANES, v8_splat(0));
}

/* Evenly spaced runs, or all of a short block. Fillers count as not sent. */
SIMD_INLINE void take_sample(block_sample *sample, const softbit_llr *llr, size_t count,
                             size_t first_filler, size_t fillers) {
    const size_t stride = stride_for(count);
    sample->places = min_size(count, MOST_SAMPLED);
    end_sample(sample, round_up(sample->places, RUN));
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
}

/* The part of a sample that came from the first `head` of `count` code bits. */
SIMD_INLINE void take_head(block_sample *part, const block_sample *sample, size_t head,
                           size_t count) {
    const size_t stride = stride_for(count);
    const size_t kept = min_size(head / stride * RUN + min_size(head % stride, RUN), sample->count);
    const size_t body = kept - kept % V8_LANES;
    for (size_t i = 0; i < body; i += V8_LANES) {
        v8 levels = v8_load(sample->levels + i);
        SIMD_PIN(levels); /* or this would become a call of memcpy() */
        v8_store(part->levels + i, levels);
    }
    const v8 inside = v8_xor(negative_in_first(kept - body), v8_splat(INT8_MAX)); /* 255, or 0 */
    v8_store(part->levels + body, v8_min_unsigned(v8_load(sample->levels + body), inside));
    end_sample(part, body + V8_LANES);
}

SIMD_INLINE int32_t sum_over(const block_sample *sample, const int8_t *entries, int base) {
    const v8 table = v8_load_table(entries), bases = v8_splat((int8_t)base);
    v16 sums = v16_zero();
    for (size_t i = 0; i < sample->count; i += GROUP) {
        v8 some = v8_splat(0);
        UNROLLED (part, GROUP / V8_LANES) {
            const v8 levels = v8_load(sample->levels + i + part * V8_LANES);
            some = v8_add(some, entry_at(table, v8_sub_unsigned_sat(levels, bases)));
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

/* The information that a block must carry. The excess over its message is about that of NR's codes
 * at their thresholds, or a little more: too low a gain does more harm than too high. A code with
 * gaps among its `places` needs more. */
static size_t bits_needed(size_t k, size_t sent, size_t places) {
    const size_t spare = sent - min_size(k, sent);
    const size_t gaps = places - min_size(places, sent + places / 16); /* some LLRs round to 0 */
    return k + min_size(min_size(3 * k / 10, sent / 10), 9 * spare / 20) +
           min_size(gaps / 7, spare / 4);
}

static int32_t share_q10(size_t bits, size_t sent) {
    return (int32_t)min_size(1024 * bits / max_size(sent, 1), MOST_SHARE_Q10);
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

/* Noise would spread some of the middling values into the octave below half a nat. */
SIMD_INLINE bool is_clean(const block_sample *sample, int32_t sampled, int base) {
    const int32_t least = 32 * sum_over(sample, one_octave, base - 4) + sampled / 4;
    return least < sampled && sum_over(sample, middling, base) > least;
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
    const int32_t share = share_q10(bits_needed(k, sent, count - shape->fillers), sent);
    const int32_t needed =
        (share > LEAST_SHARE_Q10 ? share : LEAST_SHARE_Q10) * WHOLE_BIT * sampled / 1024;
    int32_t eighths;
    int base = *guess = find_base(&eighths, &sample, needed, *guess);

    /* An own bit's check passes on no more than its weakest other input. So while the core is too
     * weak to outlast the offsets, strong own columns are of no use. */
    block_sample core;
    take_head(&core, &sample, ldpc_core_bits(shape), count);
    const int32_t core_needed =
        share_q10(k, sent) * WHOLE_BIT * sum_over(&core, above_base, 0) / 1024;
    if (sum_over(&core, information, base) < core_needed)
        base = find_base(&eighths, &core, core_needed, base);

    /* In a clean block, a stretch that is unsent or faded must be filled in along long chains of
     * checks. That takes far more gain, which would only harm noisy hard decisions. Faded values
     * are those up to one nat, or two at a high rate. */
    const int unfaded = base + (3 * share > 2 * 1024 ? 8 : 4);
    const bool raised = is_clean(&sample, sampled, base) &&
                        (has_run_below(unfaded, llr, first_filler) ||
                         has_run_below(unfaded, llr + first_parity, count - first_parity));

    /* 32 steps are the middle of level base + 15, here in 32nds of an octave. */
    const int32_t top = 8 * (base + 15 - LEVEL_OF_ONE) + 3 + eighths;
    return (block_gain){(int16_t)(10 - top / 32 + 2 * raised), (int16_t)(33 + top % 32)};
}

SIMD_DEFINE(ldpc_gain_kernels) = {find_gain};
