/* The decoder for a lone frame. It has the bits of decoder.simd.c, with a window of the frame in
 * each lane:
 *
 *                 window 0     window 1     ...
 *     row 0       step 0       step n
 *     row 1       step 1       step n + 1           an accumulator's step has a row for each
 *     ...                                           stream, and the outer code's has two
 *
 * A recursion starts each window from a guess, and runs again from where the neighbours ended,
 * until no edge changes. It is then exact. That takes a round for each window at worst, but a
 * trellis soon forgets its start, and the last iteration's edges are good guesses. */
#include "receivers/rotated/steps.h"
#include "simd/gather.h"

/* ---- The lanes ---- */

/* Neighbouring windows are in neighbouring parts, so in a handover whole parts change places. */
static inline size_t lane_of(size_t window) {
    return window % V16_PARTS * PART_LANES + window / V16_PARTS;
}

/* Of a step that has `width` rows, in windows of `rows`. */
static inline size_t cell_of(size_t step, size_t width, size_t rows) {
    const size_t steps = rows / width;
    return step % steps * width * V16_LANES + lane_of(step / steps);
}

/* Each window takes from the one before or after it. The outermost has no such neighbour. */
typedef struct {
    v16_order order;
    v16 outermost; /* 0 in its lane */
} handover;

SIMD_INLINE v16 zero_in_lane(size_t lane) {
    return v16_sub(v16_lane_numbers(), v16_splat((int16_t)lane));
}

static handover handover_from(size_t neighbour, size_t outermost) {
    int16_t sources[V16_LANES];
    for (size_t window = 0; window < V16_LANES; window++)
        sources[lane_of(window)] = (int16_t)lane_of((window + neighbour) % V16_LANES);
    handover made = {.outermost = zero_in_lane(lane_of(outermost))};
    v16_order_set(&made.order, v16_load(sources));
    return made;
}

/* Replaces an edge by the neighbour's end, and returns the bits that changed. */
SIMD_INLINE v16 hand_over(int16_t *edge, v16 end, const handover *from, v16 known) {
    const v16 old = v16_load(edge);
    const v16 moved =
        v16_select(v16_equal(from->outermost, v16_zero()), known, v16_reorder(end, &from->order));
    v16_store(edge, moved);
    return v16_xor(old, moved);
}

/* Only 0 becomes the largest value. */
SIMD_INLINE bool any_bit(v16 x) {
    return v16_any(v16_less(v16_xor(x, v16_splat(INT16_MAX)), v16_splat(INT16_MAX)));
}

/* ---- The frame ---- */

/* Its arrays lie in those of a full group of frames, which have at least twice the rows. */
typedef struct {
    const rotated_decoder *decoder;
    size_t blocks, rows, code_rows;
    handover forward, backward;
    v16 tail; /* 0 in the lane where the outer code ends */
    size_t tail_step;

    int16_t *channel, *inputs; /* [rows] of the accumulators. The inputs last from pass to pass */
    int16_t *before;           /* [blocks + rows] from the forward edges on */
    int16_t *behind;           /* [rows + blocks] up to the backward edges */
    int16_t *outputs;          /* [rows + 1] The last row is 0, for the cells past the frame */
    int16_t *code;             /* [code_rows + 1] the outer code's LLRs, in and out; likewise */
    int16_t *alpha, *beta;     /* [code_rows / 2 + 1][states] before and after each step */
} frame;

static frame frame_in(const rotated_decoder *decoder) {
    const rotated_shape *shape = decoder->shape;
    const size_t rows = stream_rows(shape, V16_LANES), steps = code_rows(shape, V16_LANES) / 2;
    return (frame){.decoder = decoder,
                   .blocks = shape->blocks,
                   .rows = rows,
                   .code_rows = 2 * steps,
                   .forward = handover_from(V16_LANES - 1, 0),
                   .backward = handover_from(1, V16_LANES - 1),
                   .tail = zero_in_lane(lane_of((shape->steps - 1) / steps)),
                   .tail_step = (shape->steps - 1) % steps,
                   .channel = ROW(decoder->messages, rows),
                   .inputs = decoder->messages,
                   .before = decoder->channel,
                   .behind = decoder->behind,
                   .outputs = decoder->before,
                   .code = decoder->posterior,
                   .alpha = decoder->alpha,
                   .beta = ROW(decoder->alpha, (steps + 1) << shape->memory)};
}

static void plan(const rotated_decoder *decoder) {
    const frame f = frame_in(decoder);
    for (size_t cell = 0; cell < f.code_rows * V16_LANES; cell++)
        decoder->to_code[cell] = (uint32_t)(f.rows * V16_LANES);
    for (size_t cell = 0; cell < f.rows * V16_LANES; cell++)
        decoder->from_code[cell] = (uint32_t)(f.code_rows * V16_LANES);
    for (size_t bit = 0; bit < decoder->shape->length; bit++) {
        const size_t row = decoder->row_of_code_bit[bit];
        const size_t own = cell_of(row / f.blocks, f.blocks, f.rows) + row % f.blocks * V16_LANES;
        const size_t in_code = cell_of(bit / 2, 2, f.code_rows) + bit % 2 * V16_LANES;
        decoder->to_code[in_code] = (uint32_t)own;
        decoder->from_code[own] = (uint32_t)in_code;
    }
}

/* From `count` rows that each have one value in every lane. Zeros fill the last windows. */
static void cut_into_windows(int16_t *windows, size_t rows, const int16_t *from, size_t count) {
    memset(windows, 0, rows * sizeof(v16));
    for (size_t window = 0, first = 0; first < count; window++, first += rows)
        for (size_t row = 0; row < min_size(rows, count - first); row++)
            ROW(windows, row)[lane_of(window)] = *ROW(from, first + row);
}

static void join_windows(int16_t *to, size_t count, const int16_t *windows, size_t rows) {
    for (size_t window = 0, first = 0; first < count; window++, first += rows)
        for (size_t row = 0; row < min_size(rows, count - first); row++)
            v16_store(ROW(to, first + row), v16_splat(ROW(windows, row)[lane_of(window)]));
}

/* Returns the bits that changed. */
static v16 gather_rows(int16_t *to, const int16_t *from, const uint32_t *sources, size_t rows) {
    v16 changes = v16_zero();
    for (size_t i = 0; i < rows; i++) {
        const v16 x = v16_gather(from, ROW(sources, i));
        changes = v16_or(changes, v16_xor(x, v16_load(ROW(to, i))));
        v16_store(ROW(to, i), x);
    }
    return changes;
}

/* ---- The accumulators. Past the frame all is 0, which leaves nothing behind its last bit ---- */

SIMD_INLINE v16 accumulator_round(const frame *f, metric_kind kind) {
    const size_t blocks = f->blocks, rows = f->rows;
    const int16_t *channel = f->channel, *inputs = f->inputs;
    int16_t *before = f->before, *behind = f->behind;
    v16 changes = v16_zero();
    for (size_t b = 0; b < blocks; b++) {
        v16 forward = v16_load(ROW(before, b)), rest = v16_load(ROW(behind, rows + b));
        for (size_t i = b, j = rows - blocks + b; i < rows; i += blocks, j -= blocks) {
            forward = v16_add(llr_of_sum(forward, v16_load(ROW(inputs, i)), kind),
                              v16_load(ROW(channel, i)));
            v16_store(ROW(before, i + blocks), forward);
            const v16 backward = v16_add(rest, v16_load(ROW(channel, j)));
            v16_store(ROW(behind, j), backward);
            rest = llr_of_sum(backward, v16_load(ROW(inputs, j)), kind);
        }
        changes =
            v16_or(changes, hand_over(ROW(before, b), forward, &f->forward, certain_zero(kind)));
        changes = v16_or(changes, hand_over(ROW(behind, rows + b), rest, &f->backward, v16_zero()));
    }
    return changes;
}

SIMD_INLINE void settle_accumulators(const frame *f, metric_kind kind) {
    while (any_bit(accumulator_round(f, kind)))
        continue;
}

/* ---- The outer code ---- */

SIMD_INLINE void load_metrics(rsc_code code, v16 *metrics, const int16_t *sets, size_t index) {
    UNROLLED (state, rsc_states(code))
        metrics[state] = v16_load(ROW(sets, (index << code.memory) + (size_t)state));
}

SIMD_INLINE void store_metrics(rsc_code code, int16_t *sets, size_t index, const v16 *metrics) {
    UNROLLED (state, rsc_states(code))
        v16_store(ROW(sets, (index << code.memory) + (size_t)state), metrics[state]);
}

SIMD_INLINE void load_costs(rsc_code code, rsc_costs *costs, const int16_t *llr, size_t step) {
    const v16 second = v16_load(ROW(llr, 2 * step + 1));
    rsc_set_costs(code, MAXLOG_16, costs, v16_load(ROW(llr, 2 * step)), &second);
}

/* The two recursions share a loop, to hide each other's latency. */
SIMD_INLINE v16 outer_round(const frame *f, rsc_code code, metric_kind kind) {
    const size_t steps = f->code_rows / 2, tail_step = f->tail_step;
    const int16_t *llr = f->code;
    int16_t *alphas = f->alpha, *betas = f->beta;
    rsc_metrics alpha, beta, zero_state;
    rsc_costs costs;
    start_in_zero(code, kind, true, zero_state);
    load_metrics(code, alpha, alphas, 0);
    load_metrics(code, beta, betas, steps);
    for (size_t step = 0, back = steps - 1; step < steps; step++, back--) {
        load_costs(code, &costs, llr, step);
        rsc_forward(code, kind, alpha, &costs);
        rsc_normalise(code, kind, alpha);
        store_metrics(code, alphas, step + 1, alpha);
        if (back == tail_step)
            UNROLLED (state, rsc_states(code))
                beta[state] =
                    v16_select(v16_equal(f->tail, v16_zero()), zero_state[state], beta[state]);
        store_metrics(code, betas, back, beta);
        load_costs(code, &costs, llr, back);
        rsc_backward(code, kind, beta, &costs);
        rsc_normalise(code, kind, beta);
    }
    v16 changes = v16_zero();
    UNROLLED (other, rsc_states(code) - 1) { /* state 0 is always 0 */
        const size_t state = 1 + (size_t)other;
        int16_t *last = ROW(betas, (steps << code.memory) + state);
        changes = v16_or(
            changes, hand_over(ROW(alphas, state), alpha[state], &f->forward, zero_state[state]));
        changes = v16_or(changes, hand_over(last, beta[state], &f->backward, v16_zero()));
    }
    return changes;
}

SIMD_INLINE void give_extrinsics(const frame *f, rsc_code code, metric_kind kind,
                                 const extrinsic_scale *scale) {
    const int16_t *alphas = f->alpha, *betas = f->beta;
    int16_t *llr = f->code;
    for (size_t step = 0, steps = f->code_rows / 2; step < steps; step++) {
        rsc_metrics beta;
        v16 llrs[2] = {v16_load(ROW(llr, 2 * step)), v16_load(ROW(llr, 2 * step + 1))};
        load_metrics(code, beta, betas, step);
        step_back(code, kind, llrs, beta, ROW(alphas, step << code.memory), scale);
        UNROLLED (bit, 2)
            v16_store(ROW(llr, 2 * step + bit), llrs[bit]);
    }
}

/* ---- A pass ---- */

/* Once an iteration changes no message, nor would any later one. */
SIMD_INLINE void iterate(const frame *f, rsc_code code, metric_kind kind,
                         const softbit_rotated_options *options, bool last) {
    const rotated_decoder *decoder = f->decoder;
    const extrinsic_scale scale = outer_scale(kind, options);
    for (uint32_t iteration = 0; iteration < options->iterations; iteration++) {
        settle_accumulators(f, kind);
        for (size_t i = 0; i < f->rows; i++)
            v16_store(ROW(f->outputs, i),
                      llr_of_sum(v16_load(ROW(f->before, i)), v16_load(ROW(f->behind, i)), kind));
        gather_rows(f->code, f->outputs, decoder->to_code, f->code_rows);
        while (any_bit(outer_round(f, code, kind)))
            continue;
        give_extrinsics(f, code, kind, &scale);
        if (!any_bit(gather_rows(f->inputs, f->code, decoder->from_code, f->rows)))
            break;
    }
    for (size_t step = 0; last && step < f->code_rows / 2; step++) {
        rsc_metrics beta;
        load_metrics(code, beta, f->beta, step);
        v16_store(ROW(f->outputs, step),
                  newest_bit(code, kind, ROW(f->alpha, (step + 1) << code.memory), beta));
    }
}

SIMD_INLINE void decode_with(const frame *f, metric_kind kind,
                             const softbit_rotated_options *options, bool last) {
    const size_t memory = f->decoder->shape->memory;
    if (memory == 1)
        iterate(f, outer_trellis(1), kind, options, last);
    else if (memory == 2)
        iterate(f, outer_trellis(2), kind, options, last);
    else if (memory == 3)
        iterate(f, outer_trellis(3), kind, options, last);
    else
        iterate(f, outer_trellis(4), kind, options, last);
    if (!last)
        settle_accumulators(f, kind);
}

static void decode(const rotated_decoder *decoder, const softbit_rotated_options *options,
                   bool afresh, bool last) {
    const frame f = frame_in(decoder);
    const rotated_shape *shape = decoder->shape;
    const size_t set = sizeof(v16) << shape->memory;
    cut_into_windows(f.channel, f.rows, decoder->channel, shape->length);
    memset(f.inputs, 0, afresh ? f.rows * sizeof(v16) : 0);
    memset(f.before, 0, f.blocks * sizeof(v16));
    memset(ROW(f.behind, f.rows), 0, f.blocks * sizeof(v16));
    memset(ROW(f.outputs, f.rows), 0, sizeof(v16));
    memset(f.code, 0, (f.code_rows + 1) * sizeof(v16));
    memset(f.alpha, 0, set);
    memset(ROW(f.beta, f.code_rows / 2 << shape->memory), 0, set);
    if (options->algorithm == SOFTBIT_LOGMAP)
        decode_with(&f, LOGMAP_16, options, last);
    else
        decode_with(&f, MAXLOG_16, options, last);

    if (last) {
        join_windows(decoder->posterior, shape->k, f.outputs, f.code_rows / 2);
        return;
    }
    int16_t *feedback = ROW(f.before, f.blocks);
    combine_feedback(feedback, f.behind, f.channel, f.rows, options);
    join_windows(ROW(decoder->before, f.blocks), shape->length, feedback, f.rows);
}

SIMD_DEFINE(rotated_window_kernels) = {.plan = plan, .decode = decode};
