/* The blockwise concatenated code's decoder, with a frame in each lane. */
#include "core/signs.h"
#include "receivers/rotated/steps.h"

_Static_assert(sizeof(v16) >= sizeof(uint32_t[2]), "`interleaver` fits in `channel`");

/* ---- The accumulators ---- */

/* With two states, a recursion is one LLR. The streams and the two directions are independent
 * chains, which hide each other's latency. */
SIMD_INLINE void sweep_accumulators(const rotated_decoder *decoder, bool logmap) {
    const size_t blocks = decoder->shape->blocks, length = decoder->shape->length;
    const int16_t *channel = decoder->channel, *inputs = decoder->messages;
    int16_t *before = decoder->before, *behind = decoder->behind;
    for (size_t b = 0; b < blocks; b++) {
        const size_t end = length - 1 - b;
        v16_store(ROW(before, b), v16_splat(CERTAIN));
        v16_store(ROW(behind, end), v16_load(ROW(channel, end)));
    }
    for (size_t i = 0; i < length; i++) {
        const v16 sum = llr_of_sum(v16_load(ROW(before, i)), v16_load(ROW(inputs, i)), logmap);
        v16_store(ROW(before, i + blocks), v16_add(sum, v16_load(ROW(channel, i))));
        const size_t j = length - 1 - i;
        if (j < blocks)
            continue;
        const v16 rest = llr_of_sum(v16_load(ROW(behind, j)), v16_load(ROW(inputs, j)), logmap);
        v16_store(ROW(behind, j - blocks), v16_add(rest, v16_load(ROW(channel, j - blocks))));
    }
}

/* An accumulator's input is the XOR of two sent bits in a row. */
SIMD_INLINE void decode_accumulators(const rotated_decoder *decoder, bool logmap) {
    sweep_accumulators(decoder, logmap);
    const int16_t *before = decoder->before, *behind = decoder->behind;
    int16_t *messages = decoder->messages;
    for (size_t i = 0, length = decoder->shape->length; i < length; i++)
        v16_store(ROW(messages, i),
                  llr_of_sum(v16_load(ROW(before, i)), v16_load(ROW(behind, i)), logmap));
}

static void feed_back(const rotated_decoder *decoder, const softbit_rotated_options *options) {
    if (options->algorithm == SOFTBIT_LOGMAP)
        sweep_accumulators(decoder, true);
    else
        sweep_accumulators(decoder, false);
    int16_t *feedback = ROW(decoder->before, decoder->shape->blocks);
    combine_feedback(feedback, decoder->behind, decoder->channel, decoder->shape->length, options);
}

/* ---- The outer code ---- */

SIMD_INLINE void load_costs(rsc_code code, rsc_costs *costs, const int16_t *messages,
                            const uint32_t *rows) {
    const v16 second = v16_load(ROW(messages, rows[1]));
    rsc_set_costs(code, MAXLOG_16, costs, v16_load(ROW(messages, rows[0])), &second);
}

/* It has its own loops over the turbo decoder's trellis step: it normalises at every step, reads
 * both code bits through the interleaver, and decides on a bit of the state rather than of the
 * label. */
SIMD_INLINE void decode_outer(const rotated_decoder *decoder, int memory, bool logmap,
                              int16_t scale_q15, bool last) {
    const rsc_code code = outer_trellis(memory);
    const metric_kind kind = metric_kind_of(false, logmap);
    const size_t steps = decoder->shape->steps, decided = last ? decoder->shape->k : 0;
    const uint32_t *rows = decoder->row_of_code_bit;
    int16_t *messages = decoder->messages, *alpha = decoder->alpha;
    rsc_metrics metrics;
    rsc_costs costs;
    start_in_zero(code, metrics);
    for (size_t step = 0; step < steps; step++, alpha = ROW(alpha, rsc_states(code))) {
        UNROLLED (state, rsc_states(code))
            v16_store(ROW(alpha, state), metrics[state]);
        load_costs(code, &costs, messages, rows + 2 * step);
        rsc_forward(code, kind, metrics, &costs);
        rsc_normalise(code, kind, metrics);
    }
    start_in_zero(code, metrics);
    for (size_t step = steps; step-- > 0;) {
        if (step < decided)
            v16_store(ROW(decoder->posterior, step), newest_bit(code, alpha, metrics, logmap));
        alpha -= (size_t)rsc_states(code) * V16_LANES;
        load_costs(code, &costs, messages, rows + 2 * step);
        v16 extrinsics[2];
        step_back(code, logmap, extrinsics, metrics, alpha, &costs, scale_q15);
        UNROLLED (bit, 2)
            v16_store(ROW(messages, rows[2 * step + bit]), extrinsics[bit]);
        rsc_normalise(code, kind, metrics);
    }
}

SIMD_INLINE void iterate_with(const rotated_decoder *decoder, bool logmap, int16_t scale_q15,
                              bool last) {
    decode_accumulators(decoder, logmap);
    if (decoder->shape->memory == 1)
        decode_outer(decoder, 1, logmap, scale_q15, last);
    else if (decoder->shape->memory == 2)
        decode_outer(decoder, 2, logmap, scale_q15, last);
    else if (decoder->shape->memory == 3)
        decode_outer(decoder, 3, logmap, scale_q15, last);
    else
        decode_outer(decoder, 4, logmap, scale_q15, last);
}

static void iterate(const rotated_decoder *decoder, softbit_algorithm algorithm, bool last) {
    if (algorithm == SOFTBIT_LOGMAP)
        iterate_with(decoder, true, 0, last);
    else
        iterate_with(decoder, false, scale_of(algorithm, OUTER_SCALE_Q15), last);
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
                                        .iterate = iterate,
                                        .feed_back = feed_back,
                                        .decide = decide};
