/* A group of windows, one per lane, and the transposes between their blocks and the lanes. */
#ifndef SOFTBIT_TRELLIS_SISO_BY_WINDOW_GROUP_H
#define SOFTBIT_TRELLIS_SISO_BY_WINDOW_GROUP_H

#include "core/transpose.h"
#include "trellis/siso/by_window/engine.h"
#include "trellis/siso/common/values.h"

typedef struct {
    const trellis_shape *shape;
    const by_window_engine *engine;
    const siso_job *job;
    size_t count; /* lanes in use; the others repeat the last */
    size_t block[V16_LANES];
    size_t first[V16_LANES]; /* the step that follows the warm-up */
    lane_scales scales;
} window_group;

static void transpose_in(int16_t *vectors, const int16_t *base, const lane_starts *starts,
                         size_t count, const window_group *group, int16_t most) {
    const v16 down_q15 = v16_load(group->scales.down_q15);
    const bool logmap = is_logmap(group->job);
    for (size_t i = 0; i < count; i += PART_LANES) {
        v16 rows[PART_LANES];
        load_lanes(rows, base + i, starts);
        UNROLLED (j, PART_LANES)
            v16_store(vectors + (i + j) * V16_LANES, to_working(rows[j], down_q15, most, logmap));
    }
}

/* The values from `from` to `to` of each window, through a copy that supplies what lies outside its
 * block. */
static void gather_staged(const window_group *group, size_t stream, size_t from, size_t to) {
    const siso_job *job = group->job;
    const size_t width = group->shape->widths[stream], length = job->steps * width;
    lane_starts starts;
    space_lane_starts(&starts, group->count, STAGE_VALUES);
    for (; from < to; from += STAGE_VALUES) {
        const size_t count = min_size(to - from, STAGE_VALUES);
        for (size_t lane = 0; lane < group->count; lane++) {
            const ptrdiff_t step = (ptrdiff_t)group->first[lane] - (ptrdiff_t)job->plan.warm_up;
            copy_around(group->engine->stage + lane * STAGE_VALUES,
                        job->values[stream] + group->block[lane] * length, length,
                        step * (ptrdiff_t)width + (ptrdiff_t)from, count,
                        job->ends == SOFTBIT_TAIL_BITING);
        }
        transpose_in(group->engine->values[stream] + from * V16_LANES, group->engine->stage,
                     &starts, count, group, group->shape->limits[stream]);
    }
}

/* The rows that every lane has inside its own block: from `*first` to before `*last`. */
static void find_inner_rows(const window_group *group, size_t *first, size_t *last) {
    const siso_job *job = group->job;
    const size_t warm_up = job->plan.warm_up;
    *first = 0;
    *last = job->plan.window + 2 * warm_up;
    for (size_t lane = 0; lane < group->count; lane++) {
        *first = max_size(*first, warm_up - min_size(warm_up, group->first[lane]));
        *last = min_size(*last, warm_up + job->steps - group->first[lane]);
    }
}

static void gather(const window_group *group, size_t stream) {
    const siso_job *job = group->job;
    const size_t width = group->shape->widths[stream], warm_up = job->plan.warm_up;
    size_t first, last;
    find_inner_rows(group, &first, &last);
    const size_t from = first * width, to = last * width / PART_LANES * PART_LANES;
    lane_starts starts;
    for (size_t lane = 0; lane < V16_LANES; lane++)
        set_lane_start(&starts, lane,
                       (group->block[lane] * job->steps + group->first[lane] + first - warm_up) *
                           width);
    gather_staged(group, stream, 0, from);
    transpose_in(group->engine->values[stream] + from * V16_LANES, job->values[stream], &starts,
                 to - from, group, group->shape->limits[stream]);
    gather_staged(group, stream, to, (job->plan.window + 2 * warm_up) * width);
}

/* Finishes `count` of each window's output values, from value `from` on. */
static void transpose_out(int16_t *base, const lane_starts *starts, const window_group *group,
                          size_t stream, size_t from, size_t count) {
    const softbit_siso_options options = group->job->options;
    const size_t skipped = group->job->plan.warm_up * group->shape->widths[stream];
    const int16_t *soft = group->engine->soft[stream] + from * V16_LANES;
    const int16_t *given = group->engine->values[stream] + (skipped + from) * V16_LANES;
    const bool any_given = group->job->values[stream] != NULL;
    for (size_t i = 0; i < count; i += PART_LANES) {
        v16 rows[PART_LANES];
        UNROLLED (j, PART_LANES) {
            const size_t at = (i + j) * V16_LANES;
            rows[j] = to_output(v16_load(soft + at), any_given ? v16_load(given + at) : v16_zero(),
                                &group->scales, &options);
        }
        store_lanes(base + i, rows, starts);
    }
}

/* Writes the values that every lane has room for straight to the output. Returns their count. */
static size_t scatter_directly(const window_group *group, size_t stream) {
    const siso_job *job = group->job;
    const size_t width = group->shape->widths[stream];
    if (job->decisions)
        return 0;
    size_t steps = job->plan.window;
    lane_starts starts;
    for (size_t lane = 0; lane < V16_LANES; lane++) {
        steps = min_size(steps, job->kept_steps - min_size(job->kept_steps, group->first[lane]));
        set_lane_start(&starts, lane,
                       (group->block[lane] * job->kept_steps + group->first[lane]) * width);
    }
    const size_t count = steps * width / PART_LANES * PART_LANES;
    transpose_out(job->soft[stream], &starts, group, stream, 0, count);
    return count;
}

static void scatter(const window_group *group, size_t stream) {
    const size_t width = group->shape->widths[stream], end = group->job->plan.window * width;
    int16_t *stage = group->engine->stage;
    lane_starts starts;
    space_lane_starts(&starts, V16_LANES, STAGE_VALUES);
    for (size_t from = scatter_directly(group, stream); from < end; from += STAGE_VALUES) {
        const size_t count = min_size(end - from, STAGE_VALUES);
        transpose_out(stage, &starts, group, stream, from, count);
        for (size_t lane = 0; lane < group->count; lane++)
            deliver(group->shape, group->job, stream, group->block[lane],
                    group->first[lane] * width + from, stage + lane * STAGE_VALUES, count);
    }
}

#endif
