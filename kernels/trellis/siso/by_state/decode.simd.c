/* The BCJR algorithm with a window in each part, and an octet of states in its lanes. A few windows
 * fill a vector, so little is spent on warm-ups; and a trellis that is given at run time only
 * changes what the shuffles read, so its metrics can stay in registers. */
#include "trellis/siso/by_state/group.h"
#include "trellis/siso/by_state/sweeps.h"

/* ---- The forms of the inner loops ---- */

#define DEFINE_SWEEP(name, run, ...)                                                               \
    static void name##_maxlog(const sweep_span *span) { run(span, __VA_ARGS__, MAXLOG_16); }       \
    static void name##_logmap(const sweep_span *span) { run(span, __VA_ARGS__, LOGMAP_16); }
#define SWEEP(name) (is_logmap(job) ? name##_logmap : name##_maxlog)

/* The same with 8 bits too, for the trellises that have them. */
#define DEFINE_NARROW_SWEEP(name, run, ...)                                                        \
    DEFINE_SWEEP(name, run, __VA_ARGS__)                                                           \
    static void name##_narrow(const sweep_span *span) { run(span, __VA_ARGS__, MAXLOG_8); }
#define NARROW_SWEEP(name) (job->narrow ? name##_narrow : SWEEP(name))

DEFINE_NARROW_SWEEP(on_branches, run_stored, LABELS_ON_BRANCHES)
DEFINE_NARROW_SWEEP(on_states, run_stored, LABELS_ON_STATES)
DEFINE_SWEEP(any_butterflies, run_stored, ANY_BUTTERFLIES)
DEFINE_SWEEP(product, run_stored, PRODUCT)

/* Metrics held in registers are faster, with the same bits, but need a vector unit and more code.
 */
#if SIMD_HAS_VECTOR_UNIT && !defined(__OPTIMIZE_SIZE__)
DEFINE_NARROW_SWEEP(on_branches_16, run_held, LABELS_ON_BRANCHES, 16)
DEFINE_SWEEP(on_branches_32, run_held, LABELS_ON_BRANCHES, 32)
DEFINE_SWEEP(on_branches_64, run_held, LABELS_ON_BRANCHES, 64)
DEFINE_NARROW_SWEEP(on_states_32, run_held, LABELS_ON_STATES, 32)
DEFINE_NARROW_SWEEP(on_states_64, run_held, LABELS_ON_STATES, 64)

static sweep_function held_sweep(const siso_job *job, size_t states, bool on_states) {
    if (on_states)
        return states == 32   ? NARROW_SWEEP(on_states_32)
               : states == 64 ? NARROW_SWEEP(on_states_64)
                              : NULL;
    return states == 16   ? NARROW_SWEEP(on_branches_16)
           : states == 32 ? SWEEP(on_branches_32)
           : states == 64 ? SWEEP(on_branches_64)
                          : NULL;
}
#else
#define held_sweep(job, states, on_states) NULL
#endif

static sweep_function choose_sweep(const by_state_engine *engine, const trellis_shape *shape,
                                   const siso_job *job) {
    if (shape->layout == IN_PRODUCT)
        return SWEEP(product);
    const bool one_table = count_tables(shape, job) == 1;
    const bool on_states = engine->state_labelled && one_table;
    if (job->soft[CODE_BITS] || !engine->input_is_side || !(on_states || shape->scale_free))
        return SWEEP(any_butterflies);
    const sweep_function held = held_sweep(job, one_table ? shape->states : 0, on_states);
    return held ? held : on_states ? NARROW_SWEEP(on_states) : NARROW_SWEEP(on_branches);
}

/* ---- Events between rows: a block's start or end, and its opening costs ---- */

static inline v16 *metrics_of(const window_group *group) {
    return (v16 *)group->engine->states + group->way * divide_up(group->shape->states, OCTET);
}

/* `metrics`, with those of one place taken from `changed`. */
SIMD_INLINE v16 with_place(const window_group *group, size_t place, v16 changed, v16 metrics) {
    if (group->job->narrow) {
        const v16 other_bytes = v16_splat(place < V16_PARTS ? ~UINT8_MAX : UINT8_MAX);
        changed = v16_xor(changed, v16_and(v16_xor(changed, metrics), other_bytes));
    }
    const v16 part = v16_splat((int16_t)(place % V16_PARTS));
    return v16_select(v16_equal(v16_shift_right(v16_lane_numbers(), 3), part), changed, metrics);
}

/* edge_cost() for an octet. Past the last state it does not matter. */
static v16 edge_costs(const window_group *group, size_t block, size_t first, bool at_start) {
    const siso_job *job = group->job;
    const size_t states = group->shape->states;
    const int16_t *given = at_start ? job->start_costs : job->end_costs;
    if (!given)
        return v16_select(v16_equal(lanes_in_parts(), v16_zero()),
                          v16_splat(edge_cost(group->shape, job, block, first, at_start)),
                          v16_splat(edge_cost(group->shape, job, block, 1, at_start)));
    int16_t last[OCTET] = {0};
    given += block * states + first;
    if (first + OCTET > states)
        given = memcpy(last, given, (states - first) * sizeof *last);
    const v16 costs = v16_splat_part(given);
    return is_logmap(job) ? v16_add_sat(costs, costs) : costs;
}

static void set_edge(const window_group *group, size_t place, bool at_start) {
    v16 *metrics = metrics_of(group);
    for (size_t s = 0; s < group->shape->states; s += OCTET, metrics++) {
        const v16 costs = edge_costs(group, group->windows[place].block, s, at_start);
        *metrics =
            with_place(group, place, group->job->narrow ? paired_costs(costs) : costs, *metrics);
    }
}

static void add_opening_costs(const window_group *group, size_t place) {
    v16 *metrics = metrics_of(group);
    for (size_t s = 0; s < group->shape->states; s += OCTET, metrics++) {
        const v16 costs = v16_splat_part(group->job->opening_costs + s);
        const v16 raised = group->job->narrow ? extended(MAXLOG_8, *metrics, paired_costs(costs))
                                              : extended(MAXLOG_16, *metrics, costs);
        *metrics = with_place(group, place, raised, *metrics);
    }
}

/* True if `event` is at this row. If it lies ahead instead, the sweep must stop there. */
static bool meets(ptrdiff_t event, size_t row, size_t *stop) {
    if ((event > (ptrdiff_t)row && event < (ptrdiff_t)*stop) ||
        (event < (ptrdiff_t)row && event > (ptrdiff_t)*stop))
        *stop = (size_t)event;
    return event == (ptrdiff_t)row;
}

static void meet_events(const window_group *group, size_t row, size_t *stop, bool forward) {
    const siso_job *job = group->job;
    for (size_t place = 0; job->ends != SOFTBIT_TAIL_BITING && place < group->count; place++) {
        const ptrdiff_t start =
            (ptrdiff_t)job->plan.warm_up - (ptrdiff_t)group->windows[place].first;
        if (meets(start + (forward ? 0 : (ptrdiff_t)job->steps), row, stop))
            set_edge(group, place, forward);
        if (job->opening_costs && meets(start + (ptrdiff_t)job->opening_steps, row, stop))
            add_opening_costs(group, place);
    }
}

/* ---- A vector of windows for each way ---- */

static void recurse(const window_group *groups, sweep_function sweep, bool forward) {
    const trellis_shape *shape = groups->shape;
    const siso_job *job = groups->job;
    const size_t ways = ways_of(shape);
    const size_t first = job->plan.warm_up, end = first + job->plan.window;
    memset(groups->engine->states, 0, divide_up(shape->states, OCTET) * ways * sizeof(v16));
    sweep_span span = {.engine = groups->engine,
                       .shape = shape,
                       .table_count = count_tables(shape, job),
                       .warm_up = job->plan.warm_up,
                       .forward = forward,
                       .code_bits_wanted = job->soft[CODE_BITS] != NULL};
    const size_t last_stop = forward ? end : first, warmed_up = forward ? first : end;
    size_t row = forward ? 0 : end + job->plan.warm_up;
    while (row != last_stop) {
        span.decoding = forward ? row >= first : row <= end;
        size_t stop = span.decoding ? last_stop : warmed_up;
        for (size_t way = 0; way < ways; way++)
            meet_events(&groups[way], row, &stop, forward);
        span.first = min_size(row, stop);
        span.end = max_size(row, stop);
        sweep(&span);
        row = stop;
    }
}

static void take_windows(window_group *group, window_cursor *cursor) {
    window_place window = {0};
    group->count = 0;
    for (size_t place = 0; place < count_places(group->job); place++) {
        if (windows_left(cursor, group->job)) {
            window = take_window(cursor, group->shape, group->job);
            group->count++;
        }
        group->windows[place] = window;
        UNROLLED (lane, OCTET)
            set_scale(&group->scales, place % V16_PARTS * OCTET + lane, window.shift);
    }
}

SIMD_INLINE v16 with_excess(v16 posterior, v16 llr) {
    return v16_add_sat(posterior, v16_sub(llr, v16_limit(llr, INT8_MAX)));
}

/* The recursions saw each input LLR clipped to a byte. Its posterior gets the rest. */
static void restore_clipped(const siso_job *job) {
    const size_t count = job->blocks * job->steps, rest = count % V16_LANES, body = count - rest;
    const int16_t *llr = job->values[INPUT_BITS];
    softbit_llr *soft = job->soft[INPUT_BITS];
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(soft + i, with_excess(v16_load(soft + i), v16_load(llr + i)));
    if (rest > 0)
        v16_store_first(
            soft + body,
            with_excess(v16_load_first(soft + body, rest), v16_load_first(llr + body, rest)), rest);
}

static void run(const by_state_engine *engine, const trellis_shape *shape, const siso_job *job) {
    const sweep_function sweep = choose_sweep(engine, shape, job);
    const size_t ways = ways_of(shape);
    window_group groups[MOST_WAYS];
    for (size_t way = 0; way < ways; way++)
        groups[way] = (window_group){.shape = shape, .engine = engine, .job = job, .way = way};
    for (window_cursor cursor = first_window(shape, job); windows_left(&cursor, job);) {
        for (size_t way = 0; way < ways; way++) {
            take_windows(&groups[way], &cursor);
            read_group(&groups[way]);
        }
        recurse(groups, sweep, true);
        recurse(groups, sweep, false);
        for (size_t way = 0; way < ways; way++)
            for (size_t stream = 0; stream < BIT_STREAMS; stream++)
                if (wants_soft(job, stream))
                    write_stream(&groups[way], stream);
    }
    if (job->narrow)
        restore_clipped(job);
}

SIMD_DEFINE(siso_by_state_kernel) = {.lanes = V16_LANES, .run = run};
