/* The blockwise concatenated code's decoder, with a frame in each lane, or at 8 bits with two. */
#include "core/signs.h"
#include "receivers/rotated/steps.h"

_Static_assert(sizeof(v16) >= sizeof(uint32_t[2]), "`interleaver` fits in `channel`");

/* ---- The accumulators ---- */

/* With two states, a recursion is one LLR. The streams and the two directions are independent
 * chains, which hide each other's latency. */
SIMD_INLINE void sweep_accumulators(const rotated_decoder *decoder, metric_kind kind) {
    const size_t blocks = decoder->shape->blocks, length = decoder->shape->length;
    const int16_t *channel = decoder->channel, *inputs = decoder->messages;
    int16_t *before = decoder->before, *behind = decoder->behind;
    for (size_t b = 0; b < blocks; b++) {
        const size_t end = length - 1 - b;
        v16_store(ROW(before, b), certain_zero(kind));
        v16_store(ROW(behind, end), v16_load(ROW(channel, end)));
    }
    for (size_t i = 0; i < length; i++) {
        const v16 sum = llr_of_sum(v16_load(ROW(before, i)), v16_load(ROW(inputs, i)), kind);
        v16_store(ROW(before, i + blocks), metric_add(kind, sum, v16_load(ROW(channel, i))));
        const size_t j = length - 1 - i;
        if (j < blocks)
            continue;
        const v16 rest = llr_of_sum(v16_load(ROW(behind, j)), v16_load(ROW(inputs, j)), kind);
        v16_store(ROW(behind, j - blocks),
                  metric_add(kind, rest, v16_load(ROW(channel, j - blocks))));
    }
}

/* An accumulator's input is the XOR of two sent bits in a row. */
SIMD_INLINE void decode_accumulators(const rotated_decoder *decoder, metric_kind kind) {
    sweep_accumulators(decoder, kind);
    const int16_t *before = decoder->before, *behind = decoder->behind;
    int16_t *messages = decoder->messages;
    for (size_t i = 0, length = decoder->shape->length; i < length; i++) {
        const v16 sum = llr_of_sum(v16_load(ROW(before, i)), v16_load(ROW(behind, i)), kind);
        v16_store(ROW(messages, i),
                  kind == MAXLOG_8 ? v16_of_bytes(v8_limit(v8_of_pairs(sum), BYTE_LIMIT)) : sum);
    }
}

/* ---- The outer code ---- */

/* For bytes this is half of a step's latency, and the best path pays little in a few steps. */
SIMD_INLINE void normalise(rsc_code code, metric_kind kind, v16 *metrics, size_t step) {
    enum { BYTE_PERIOD = 4 };
    if (kind != MAXLOG_8 || step % BYTE_PERIOD == 0)
        rsc_normalise(code, kind, metrics);
}

/* It has its own loops over the turbo decoder's trellis step: it normalises more often, reads
 * both code bits through the interleaver, and decides on a bit of the state rather than of the
 * label. */
SIMD_INLINE void decode_outer(const rotated_decoder *decoder, int memory, metric_kind kind,
                              const extrinsic_scale *scale, bool last) {
    const rsc_code code = outer_trellis(memory);
    const size_t steps = decoder->shape->steps, decided = last ? decoder->shape->k : 0;
    const uint32_t *rows = decoder->row_of_code_bit;
    int16_t *messages = decoder->messages, *alpha = decoder->alpha;
    rsc_metrics metrics;
    v16 llrs[2];
    start_in_zero(code, kind, true, metrics);
    for (size_t step = 0; step < steps; step++, alpha = ROW(alpha, rsc_states(code))) {
        rsc_costs costs;
        UNROLLED (state, rsc_states(code))
            v16_store(ROW(alpha, state), metrics[state]);
        UNROLLED (bit, 2)
            llrs[bit] = v16_load(ROW(messages, rows[2 * step + bit]));
        rsc_set_costs(code, kind, &costs, llrs[0], &llrs[1]);
        rsc_forward(code, kind, metrics, &costs);
        normalise(code, kind, metrics, step);
    }
    start_in_zero(code, kind, false, metrics);
    for (size_t step = steps; step-- > 0;) {
        if (step < decided)
            v16_store(ROW(decoder->posterior, step), newest_bit(code, kind, alpha, metrics));
        alpha -= (size_t)rsc_states(code) * V16_LANES;
        UNROLLED (bit, 2)
            llrs[bit] = v16_load(ROW(messages, rows[2 * step + bit]));
        step_back(code, kind, llrs, metrics, alpha, scale);
        UNROLLED (bit, 2)
            v16_store(ROW(messages, rows[2 * step + bit]), llrs[bit]);
        normalise(code, kind, metrics, step);
    }
}

/* ---- A pass ---- */

/* It leaves the posteriors if it is the `last`, and otherwise the accumulators' two recursions. */
SIMD_INLINE void iterate(const rotated_decoder *decoder, metric_kind kind,
                         const softbit_rotated_options *options, bool afresh, bool last) {
    const extrinsic_scale scale = outer_scale(kind, options);
    const size_t memory = decoder->shape->memory;
    memset(decoder->messages, 0, afresh ? decoder->shape->length * sizeof(v16) : 0);
    for (uint32_t iteration = 1; iteration <= options->iterations; iteration++) {
        const bool decides = last && iteration == options->iterations;
        decode_accumulators(decoder, kind);
        if (memory == 1)
            decode_outer(decoder, 1, kind, &scale, decides);
        else if (memory == 2)
            decode_outer(decoder, 2, kind, &scale, decides);
        else if (memory == 3)
            decode_outer(decoder, 3, kind, &scale, decides);
        else
            decode_outer(decoder, 4, kind, &scale, decides);
    }
    if (!last)
        sweep_accumulators(decoder, kind);
}

static void feed_back(const rotated_decoder *decoder, const softbit_rotated_options *options) {
    int16_t *feedback = ROW(decoder->before, decoder->shape->blocks);
    combine_feedback(feedback, decoder->behind, decoder->channel, decoder->shape->length, options);
}

static void decode(const rotated_decoder *decoder, const softbit_rotated_options *options,
                   bool afresh, bool last) {
    if (options->algorithm == SOFTBIT_LOGMAP)
        iterate(decoder, LOGMAP_16, options, afresh, last);
    else
        iterate(decoder, MAXLOG_16, options, afresh, last);
    if (!last)
        feed_back(decoder, options);
}

/* ---- Two groups of frames, in the low and the high bytes of the first one's rows ---- */

SIMD_INLINE v16 in_quarters(const int16_t *row) { return halved_llrs(halved_llrs(v16_load(row))); }

static void split_pairs(int16_t *low, int16_t *high, size_t rows) {
    for (size_t i = 0; i < rows; i++) {
        const v8 both = v8_of_pairs(v16_load(ROW(low, i)));
        v16_store(ROW(low, i), v16_shift_left(v16_low_bytes(both), BYTE_SHIFT));
        v16_store(ROW(high, i), v16_shift_left(v16_high_bytes(both), BYTE_SHIFT));
    }
}

static void decode_bytes(const rotated_decoder *low, const rotated_decoder *high,
                         const softbit_rotated_options *options, bool afresh, bool last) {
    const size_t length = low->shape->length, blocks = low->shape->blocks;
    for (size_t i = 0; i < length; i++) {
        const v8 both =
            v8_pair_sat(in_quarters(ROW(low->channel, i)), in_quarters(ROW(high->channel, i)));
        v16_store(ROW(low->channel, i), v16_of_bytes(v8_limit(both, BYTE_LIMIT)));
    }
    iterate(low, MAXLOG_8, options, afresh, last);
    if (last) {
        split_pairs(low->posterior, high->posterior, low->shape->k);
        return;
    }
    split_pairs(low->channel, high->channel, length);
    split_pairs(low->before, high->before, blocks + length);
    split_pairs(low->behind, high->behind, length);
    feed_back(low, options);
    feed_back(high, options);
}

/* ---- Into and out of the lanes ---- */

static void take_channel(const rotated_decoder *decoder, const softbit_llr *llr, size_t frames) {
    const size_t length = decoder->shape->length;
    lane_starts starts;
    space_lane_starts(&starts, frames, length);
    for (size_t i = 0; i < length; i += PART_LANES) {
        const size_t first = first_of_eight(i, length);
        v16 rows[PART_LANES];
        load_lanes(rows, llr + first, &starts);
        UNROLLED (j, PART_LANES)
            v16_store(ROW(decoder->channel, decoder->row_of_sent_bit[first + j]),
                      v16_shift_left(v16_limit(rows[j], ROTATED_LIMIT / 2), 1));
    }
}

/* Value i of each frame comes from row order[i], or without an order from row i. */
static void give_llrs(softbit_llr *llr, const int16_t *from, const uint32_t *order, size_t count,
                      size_t frames) {
    lane_starts starts;
    space_lane_starts(&starts, frames, count);
    for (size_t i = 0; i < count; i += PART_LANES) {
        const size_t first = first_of_eight(i, count);
        v16 rows[PART_LANES];
        UNROLLED (j, PART_LANES)
            rows[j] = halved_llrs(v16_load(ROW(from, order ? order[first + j] : first + j)));
        store_lanes(llr + first, rows, &starts);
    }
}

static void give_feedback(const rotated_decoder *decoder, softbit_llr *llr, size_t frames) {
    give_llrs(llr, ROW(decoder->before, decoder->shape->blocks), decoder->row_of_sent_bit,
              decoder->shape->length, frames);
}

static void decide(const rotated_decoder *decoder, uint8_t *bits, softbit_llr *soft,
                   size_t frames) {
    const size_t k = decoder->shape->k, bytes = bytes_for_bits(k);
    if (soft)
        give_llrs(soft, decoder->posterior, NULL, k, frames);
    for (size_t byte = 0; byte < bytes; byte++) {
        const v16 *rows = (const v16 *)ROW(decoder->posterior, 8 * byte);
        int16_t of_frame[V16_LANES];
        v16_store(of_frame, signs_of_rows(rows, min_size(k - 8 * byte, 8)));
        for (size_t frame = 0; frame < frames; frame++)
            bits[frame * bytes + byte] = (uint8_t)((uint16_t)of_frame[frame] >> 8);
    }
}

SIMD_DEFINE(rotated_decoder_kernels) = {.lanes = V16_LANES,
                                        .take_channel = take_channel,
                                        .give_feedback = give_feedback,
                                        .decode = decode,
                                        .decode_bytes = decode_bytes,
                                        .decide = decide};
