/* The LTE turbo decoder with one block in each lane. Row t holds step t of every block, so the
 * interleaver only picks rows. At 8 bits, the first V16_LANES blocks are in the low bytes, and the
 * rest in the high. */
#define RSC_STATES 8
#define RSC_CODE RSC_LTE
#define SWEEP_INPUT batch_input
#define SWEEP_EMIT batch_emit

#include "core/signs.h"
#include "simd/octets.h"
#include "turbo/bcjr/windows-inl.h"
#include "turbo/lte/batch_kernels.h"
#include "turbo/lte/plan.h"

enum { SPAN_FOR_LONG_WARM_UP = 128, SIGN_ROWS = 16 * PART_LANES };
enum { SCRATCH_VECTORS = V16_LANES }; /* a square of soft outputs, to transpose */

struct lte_batch_workspace {
    metric_kind kind;
    window_engine engine; /* one window, which is the block */
    window_trellis trellis[2];
    v16 *end[2]; /* metrics after the last step */
    v16 *systematic;
    v16 *exchange; /* in natural order: to the first decoder its prior, to the second its input */
    v16 *posterior;
    uint16_t *interleaver;
    uint8_t *bits; /* [lanes] */
};

static size_t bit_stride(size_t k) { return round_up(k, SIGN_ROWS) / 8; }

static lte_batch_workspace *lay_out(arena *memory, size_t max_k, bool narrow) {
    const size_t rows = max_k + 4, spans = divide_up(max_k, LONGEST_SPAN);
    lte_batch_workspace *work = ARENA_TAKE(memory, lte_batch_workspace, 1), made = {0};
    const size_t stored = RSC_STATES * sweep_slots(min_size(max_k, SPAN_FOR_LONG_WARM_UP));
    made.engine.stored_alpha = ARENA_TAKE(memory, v16, max_size(stored, SCRATCH_VECTORS));
    made.engine.alpha = ARENA_TAKE(memory, v16, RSC_STATES);
    made.engine.leaving = ARENA_TAKE(memory, v16, RSC_STATES);
    made.engine.beta = ARENA_TAKE(memory, v16, RSC_STATES * spans);
    made.systematic = ARENA_TAKE(memory, v16, rows);
    made.exchange = ARENA_TAKE(memory, v16, max_k);
    for (int which = 0; which < 2; which++) {
        made.trellis[which].input = made.exchange;
        made.trellis[which].parity[0] = ARENA_TAKE(memory, v16, rows);
        made.trellis[which].beta_seed = ARENA_TAKE(memory, v16, RSC_STATES * spans);
        made.end[which] = ARENA_TAKE(memory, v16, RSC_STATES);
    }
    made.posterior = ARENA_TAKE(memory, v16, max_k);
    made.interleaver = ARENA_TAKE(memory, uint16_t, max_k);
    made.bits = ARENA_TAKE(memory, uint8_t, (V16_LANES << narrow) * bit_stride(max_k));
    if (work)
        *work = made;
    return work;
}

static void plan(lte_batch_workspace *work, size_t k) {
    uint32_t f1, f2;
    softbit_lte_qpp(&f1, &f2, k);
    for (uint32_t step = 0; step < k; step++)
        work->interleaver[step] = (uint16_t)((f1 + f2 * step) * step % (uint32_t)k);
    work->engine.plan = (window_plan){.windows = V16_LANES, .rows = k};
}

static block_choices choose(const softbit_llr *llr, size_t k, metric_kind kind, int last_shift) {
    const block_survey survey = survey_block(llr, SOFTBIT_LTE_CODE_BITS(k), k, last_shift);
    return (block_choices){k > LONGEST_SPAN ? lte_warm_up(&survey) : 0, survey.shift,
                           lte_gain(llr, k, kind, survey.shift)};
}

/* ---- From blocks to rows ---- */

/* For V16_LANES of the blocks. */
typedef struct {
    lane_starts starts; /* of each lane's codeword */
    working_scale scale;
    bool raises; /* some lane's scale has an `up` */
} lane_sources;

/* Spare lanes repeat the first block. */
static void find_sources(lane_sources *sources, const lane_group *group, size_t first, size_t k) {
    int16_t down_q15[V16_LANES], most[V16_LANES], up[V16_LANES];
    sources->raises = false;
    for (size_t lane = 0; lane < V16_LANES; lane++) {
        const size_t member = first + lane < group->count ? first + lane : 0;
        const block_gain gain = group->gain[member];
        const lane_scale scale =
            is_narrow(gain) ? byte_scale_of(gain) : lane_scale_of(gain.shift, CHANNEL_MAX);
        set_lane_start(&sources->starts, lane, group->block[member] * SOFTBIT_LTE_CODE_BITS(k));
        down_q15[lane] = scale.down_q15;
        most[lane] = scale.most;
        up[lane] = scale.up;
        sources->raises |= scale.up > 1;
    }
    sources->scale = (working_scale){v16_load(down_q15), v16_load(most), v16_load(up)};
}

static void load_blocks(v16 *rows, const lane_sources *sources, const softbit_llr *stream,
                        size_t count) {
    const working_scale scale = sources->scale;
    for (size_t next = 0; next < count; next += PART_LANES) {
        const size_t row = first_of_eight(next, count);
        v16 eight[PART_LANES];
        load_lanes(eight, stream + row, &sources->starts);
        UNROLLED (i, PART_LANES)
            rows[row + i] = rescale(eight[i], scale);
    }
}

/* Each part's own lane of x, throughout the part. */
SIMD_INLINE v16 spread_lane(v16 x, int lane) {
    return v16_pick_lanes(x, v16_splat((int16_t)LANE_PICK(lane)));
}

/* It scales and pairs the values before it transposes them, which halves the transposing. */
static void load_narrow_blocks(v16 *rows, const lane_sources sources[2], const softbit_llr *stream,
                               size_t count) {
    const bool raises = sources[0].raises || sources[1].raises;
    for (size_t next = 0; next < count; next += PART_LANES) {
        const size_t row = first_of_eight(next, count);
        v16 eight[PART_LANES];
        UNROLLED (lane, PART_LANES) {
            v16 values[2];
            UNROLLED (high, 2) {
                const working_scale *all = &sources[high].scale;
                const working_scale scale = {spread_lane(all->down_q15, lane),
                                             spread_lane(all->most, lane),
                                             spread_lane(all->up, lane)};
                values[high] = to_byte_scale(
                    v16_load_parts(stream + row, sources[high].starts.of[lane]), &scale, raises);
            }
            eight[lane] = pair_channel_values(values[0], values[1], BYTE_CHANNEL_MAX);
        }
        v16_transpose_parts(eight);
        UNROLLED (i, PART_LANES)
            rows[row + i] = eight[i];
    }
}

/* lte_end_metrics(), from pairs to pairs. */
static void narrow_end_metrics(v16 end[LTE_STATES], const v16 tail[2 * TAIL_STEPS]) {
    v16 wide_tail[2 * TAIL_STEPS];
    rsc_metrics wide_end[2];
    for (int high = 0; high < 2; high++) {
        UNROLLED (i, 2 * TAIL_STEPS)
            wide_tail[i] = bytes_of_pairs(tail[i], high);
        lte_end_metrics(wide_end[high], wide_tail);
        normalise_for_bytes(wide_end[high]);
    }
    UNROLLED (state, LTE_STATES)
        end[state] = v16_of_bytes(v8_pair_sat(wide_end[0][state], wide_end[1][state]));
}

static void load(lte_batch_workspace *work, const lane_group *group, const softbit_llr *llr,
                 metric_kind kind) {
    window_plan *plan = &work->engine.plan;
    const size_t k = plan->rows;
    plan->warm_up = group->warm_up;
    plan->span = plan->warm_up < LONGEST_SPAN ? LONGEST_SPAN : SPAN_FOR_LONG_WARM_UP;
    work->kind = kind;

    const bool narrow = kind == MAXLOG_8;
    lane_sources sources[2];
    for (size_t high = 0; high <= narrow; high++)
        find_sources(&sources[high], group, high * V16_LANES, k);
    v16 *const streams[] = {work->systematic, work->trellis[0].parity[0],
                            work->trellis[1].parity[0]};
    for (size_t i = 0; i < COUNT_OF(streams); i++)
        if (narrow)
            load_narrow_blocks(streams[i], sources, llr + i * (k + 4), k + 4);
        else
            load_blocks(streams[i], sources, llr + i * (k + 4), k + 4);
    memset(work->exchange, 0, k * sizeof(v16));
    for (int which = 0; which < 2; which++) {
        v16 tail[2 * TAIL_STEPS];
        UNROLLED (i, 2 * TAIL_STEPS)
            tail[i] = streams[tail_stream(i)][k + tail_step(which, i)];
        if (narrow)
            narrow_end_metrics(work->end[which], tail);
        else
            lte_end_metrics(work->end[which], tail);
        memset(work->trellis[which].beta_seed, 0, (window_spans(plan) - 1) * sizeof(rsc_metrics));
    }
}

/* ---- Iterating ---- */

typedef struct {
    int which;
    extrinsic_scale scale;
    v16 *exchange, *posterior;
    const v16 *systematic;
    const uint16_t *interleaver;
    /* All ones; or 0, which sends unwanted posteriors to row 0. A branch would cost 9%. */
    size_t posterior_row_mask;
} batch_rows;

SIMD_INLINE v16 batch_input(const sweep *rows, size_t at, v16 stored) {
    const batch_rows *io = rows->context;
    return io->which == 0 ? metric_add(rows->kind, stored, sweep_load(rows, io->systematic + at))
                          : sweep_load(rows, io->exchange + io->interleaver[at]);
}

SIMD_INLINE void batch_emit(const sweep *rows, size_t at, v16 posterior, v16 input) {
    const batch_rows *io = rows->context;
    const size_t row = io->which == 0 ? at : io->interleaver[at];
    const v16 extrinsic = scaled_extrinsic(rows->kind, posterior, input, &io->scale, EXTRINSIC_MAX);
    sweep_store(rows, io->exchange + row,
                io->which == 0
                    ? metric_add(rows->kind, extrinsic, sweep_load(rows, io->systematic + at))
                    : extrinsic);
    sweep_store(rows, io->posterior + (row & io->posterior_row_mask), posterior);
}

SIMD_INLINE void run_in_lanes(lte_batch_workspace *work, batch_rows io, int which,
                              metric_kind kind) {
    const window_engine *engine = &work->engine;
    const window_trellis *trellis = &work->trellis[which];
    const window_plan *plan = &engine->plan;
    const size_t spans = window_spans(plan);
    io.which = which;
    const sweep rows = sweep_from(RSC_LTE, kind, trellis, &io, 0);

    for (size_t span = 0; span < spans; span++) {
        const size_t edge = span_end(plan, span), from = min_size(edge + plan->warm_up, plan->rows);
        const v16 *seed =
            from < plan->rows ? metrics_at(RSC_LTE, trellis->beta_seed, span) : work->end[which];
        sweep_backward(sweep_from(RSC_LTE, kind, trellis, &io, edge),
                       metrics_at(RSC_LTE, engine->beta, span), seed, 0, from - edge);
    }
    UNROLLED (state, RSC_STATES)
        engine->alpha[state] = metric_splat(kind, lte_start(kind, state));
    for (size_t span = 0; span < spans; span++)
        decode_span(rows, engine, trellis, NULL, span, 0);
}

SIMD_INLINE void run_either(lte_batch_workspace *work, int which, int16_t scale_q15, bool keep,
                            metric_kind kind) {
    const batch_rows io = {.scale = extrinsic_scale_of(kind, scale_q15),
                           .exchange = work->exchange,
                           .posterior = work->posterior,
                           .systematic = work->systematic,
                           .interleaver = work->interleaver,
                           .posterior_row_mask = keep ? SIZE_MAX : 0};
    if (which == 0)
        run_in_lanes(work, io, 0, kind);
    else
        run_in_lanes(work, io, 1, kind);
}

ONE_KIND void run_wide(lte_batch_workspace *work, int which, int16_t scale_q15, bool keep) {
    run_either(work, which, scale_q15, keep, MAXLOG_16);
}

ONE_KIND void run_narrow(lte_batch_workspace *work, int which, int16_t scale_q15, bool keep) {
    run_either(work, which, scale_q15, keep, MAXLOG_8);
}

static void half_iteration(lte_batch_workspace *work, int which, int16_t scale_q15, bool keep) {
    if (work->kind == LOGMAP_16)
        run_either(work, which, scale_q15, keep, LOGMAP_16);
    else if (work->kind == MAXLOG_16)
        run_wide(work, which, scale_q15, keep);
    else
        run_narrow(work, which, scale_q15, keep);
}

/* ---- From rows to blocks ---- */

/* Lane l's eight values go to to + l * stride. It leaves `rows` changed. */
SIMD_INLINE void store_by_lane(int16_t *to, size_t stride, v16 rows[PART_LANES]) {
    size_t offsets[V16_PARTS];
    offsets_in_lane_order(offsets, stride);
    store_strided_lanes(to, rows, stride, offsets);
}

SIMD_INLINE v16 swap_bytes(v16 x) {
    return v16_or(v16_shift_left(x, 8), v16_shift_right_unsigned(x, 8));
}

static void pack_lane_signs(lte_batch_workspace *work) {
    const size_t k = work->engine.plan.rows, stride = bit_stride(k);
    const bool narrow = work->kind == MAXLOG_8;
    for (size_t first = 0; first < k; first += SIGN_ROWS) {
        v16 words[2][PART_LANES];
        for (size_t i = 0; i < PART_LANES; i++) {
            const size_t row = min_size(first + 16 * i, k);
            if (narrow)
                signs_of_byte_rows(&words[0][i], &words[1][i], work->posterior + row, k - row);
            else
                words[0][i] = signs_of_rows(work->posterior + row, k - row);
        }
        for (size_t high = 0; high <= narrow; high++) {
            UNROLLED (i, PART_LANES)
                words[high][i] = swap_bytes(words[high][i]);
            store_by_lane((int16_t *)(work->bits + high * V16_LANES * stride + first / 8),
                          stride / 2, words[high]);
        }
    }
}

static void decide(lte_batch_workspace *work, const uint8_t **bits, softbit_llr *weakest,
                   const lane_group *group) {
    const size_t k = work->engine.plan.rows;
    pack_lane_signs(work);
    if (work->kind == MAXLOG_8) {
        const v16 pairs = weakest_of_byte_rows(work->posterior, k);
        v16_store(weakest, v16_and(pairs, v16_splat(0xFF)));
        v16_store(weakest + V16_LANES, v16_shift_right_unsigned(pairs, 8));
    } else {
        v16_store(weakest, weakest_of_rows(work->posterior, k));
    }
    for (size_t lane = 0; lane < group->count; lane++) {
        const block_gain gain = group->gain[lane];
        bits[lane] = work->bits + lane * bit_stride(k);
        weakest[lane] = magnitude_from_working_scale(weakest[lane] * gain.divisor, gain.shift);
    }
}

static void soft_output(const lte_batch_workspace *work, softbit_llr *soft, const lane_group *group,
                        uint64_t lanes) {
    const size_t k = work->engine.plan.rows;
    for (size_t first = 0; first < k; first += V16_LANES) {
        const size_t count = min_size(k - first, V16_LANES);
        int16_t *by_lane = (int16_t *)work->engine.scratch;
        for (size_t row = 0; row < count; row += PART_LANES) {
            v16 eight[PART_LANES];
            memcpy(eight, work->posterior + first + row, sizeof eight);
            store_by_lane(by_lane + row, V16_LANES, eight);
        }
        for (uint64_t left = lanes; left; left &= left - 1) {
            const size_t lane = (size_t)__builtin_ctzll(left);
            const block_gain gain = group->gain[lane];
            const v16 own = v16_load(by_lane + lane % V16_LANES * V16_LANES);
            const v16 values = is_narrow(gain) ? from_byte_scale(own, lane >= V16_LANES, gain)
                                               : from_working_scale(own, gain.shift);
            softbit_llr *to = soft + group->block[lane] * k + first;
            if (count == V16_LANES)
                v16_store(to, values);
            else
                v16_store_first(to, values, count);
        }
    }
}

SIMD_DEFINE(lte_batch_kernels) = {.lanes = V16_LANES,
                                  .lay_out = lay_out,
                                  .plan = plan,
                                  .choose = choose,
                                  .load = load,
                                  .half_iteration = half_iteration,
                                  .decide = decide,
                                  .soft_output = soft_output};
