/* Values on their way into and out of either trellis kernel. */
#ifndef SOFTBIT_TRELLIS_SISO_COMMON_VALUES_H
#define SOFTBIT_TRELLIS_SISO_COMMON_VALUES_H

#include "core/levels.h"
#include "core/signs.h"
#include "trellis/shared.h"
#include "trellis/shared.simd.h"

static inline bool is_logmap(const siso_job *job) {
    return job->options.algorithm == SOFTBIT_LOGMAP;
}

static inline bool wants_soft(const siso_job *job, size_t stream) {
    return job->soft[stream] || (stream == INPUT_BITS && job->decisions);
}

/* ---- The scale of a block ---- */

/* |x| + 1, which wraps below 0 at full scale. */
SIMD_INLINE v16 wrapped_magnitude(v16 x) { return v16_add(v16_abs(x), v16_splat(1)); }

/* 1 where |x| is above `most` but not full scale. */
SIMD_INLINE v16 clipped(v16 x, int16_t most) {
    return v16_select(v16_less(v16_splat((int16_t)(most + 1)), wrapped_magnitude(x)), v16_splat(1),
                      v16_zero());
}

static size_t count_clipped(const int16_t *llr, size_t count, int16_t most) {
    size_t total = 0;
    for (size_t i = 0; i < count;) {
        const size_t end = min_size(count, i + (size_t)INT16_MAX * V16_LANES);
        v16 counts = v16_zero();
        for (; i + V16_LANES <= end; i += V16_LANES)
            counts = v16_add(counts, clipped(v16_load(llr + i), most));
        if (i < end)
            counts = v16_add(counts, clipped(v16_load_first(llr + i, end - i), most));
        i = end;
        if (!v16_any(v16_less(v16_zero(), counts)))
            continue;
        int16_t lanes[V16_LANES];
        v16_store(lanes, counts);
        for (size_t lane = 0; lane < V16_LANES; lane++)
            total += (size_t)lanes[lane];
    }
    return total;
}

/* The values of some blocks that decide their shifts; NULL if those are 0 in any case. */
static const int16_t *scale_sample(const trellis_shape *shape, const siso_job *job, size_t block,
                                   size_t *count) {
    const size_t stream = job->values[CODE_BITS] ? CODE_BITS : INPUT_BITS;
    *count = job->steps * shape->widths[stream];
    const bool free = shape->scale_free && !is_logmap(job) && !job->start_costs && !job->end_costs;
    return free && job->values[stream] ? job->values[stream] + block * *count : NULL;
}

static bool has_known_bits(const trellis_shape *shape, const siso_job *job, size_t block) {
    v16 least = v16_zero();
    for (size_t stream = 0; stream < BIT_STREAMS; stream++) {
        const size_t count = job->values[stream] ? job->steps * shape->widths[stream] : 0;
        for (size_t i = 0; i < count; i += V16_LANES) {
            const int16_t *at = job->values[stream] + block * count + i;
            const v16 x = i + V16_LANES <= count ? v16_load(at) : v16_load_first(at, count - i);
            least = v16_min(least, wrapped_magnitude(x));
        }
    }
    return v16_any(v16_less(least, v16_zero()));
}

/* The least shift from `shift` on that leaves few LLRs past limit / headroom. */
static int shift_to_fit(const int16_t *llr, size_t count, int limit, int headroom, int shift) {
    while (limit << shift < INT16_MAX - 1 &&
           count_clipped(llr, count, (int16_t)((limit << shift) / headroom)) >
               count / CLIPPED_ONE_IN)
        shift++;
    return shift;
}

static bool is_noisy(const int16_t *llr, size_t count, int limit) {
    const int16_t small = (int16_t)(limit / (KNOWN_HEADROOM * KNOWN_HEADROOM));
    return count_clipped(llr, count, 0) - count_clipped(llr, count, small) > count / CLIPPED_ONE_IN;
}

static int block_shift(const trellis_shape *shape, const siso_job *job, size_t block) {
    size_t count;
    const int16_t *llr = scale_sample(shape, job, block, &count);
    if (!llr)
        return 0;
    const int limit = shape->limits[INPUT_BITS];
    int shift = shift_to_fit(llr, count, limit, 1, 0);
    if (has_known_bits(shape, job, block) && is_noisy(llr, count, limit << shift))
        shift = shift_to_fit(llr, count, limit, KNOWN_HEADROOM, shift);
    if (shift == 0)
        return 0;
    const size_t k =
        surveyed_bits(shape, job->steps, job->values[INPUT_BITS] && job->values[CODE_BITS]);
    const int finer = finer_bits(shape);
    return -finer - raise_block_shift(llr, count, k, -finer - shift, -finer);
}

/* ---- Taking a batch's windows in turn ---- */

typedef struct {
    size_t block;
    size_t first; /* the step that follows the warm-up */
    int shift;
} window_place;

typedef struct {
    window_place next;
    bool any_shift;
} window_cursor;

static inline window_cursor first_window(const trellis_shape *shape, const siso_job *job) {
    size_t count;
    const int16_t *llr = scale_sample(shape, job, 0, &count);
    const int16_t always_fits = (int16_t)(shape->limits[INPUT_BITS] / KNOWN_HEADROOM);
    const size_t total = llr ? count_clipped(llr, count * job->blocks, always_fits) : 0;
    return (window_cursor){.any_shift = total > count / CLIPPED_ONE_IN};
}

static inline bool windows_left(const window_cursor *cursor, const siso_job *job) {
    return cursor->next.block < job->blocks;
}

static inline window_place take_window(window_cursor *cursor, const trellis_shape *shape,
                                       const siso_job *job) {
    window_place *next = &cursor->next;
    if (next->first == 0 && cursor->any_shift)
        next->shift = block_shift(shape, job, next->block);
    const window_place taken = *next;
    next->first += job->plan.window;
    if (next->first >= job->steps)
        *next = (window_place){.block = next->block + 1};
    return taken;
}

/* ---- Units ---- */

/* Each lane's shift, as what the conversions multiply by. */
typedef struct {
    int16_t down_q15[V16_LANES]; /* 0 for no shift */
    int16_t up[V16_LANES], soft_max[V16_LANES];
} lane_scales;

static inline void set_scale(lane_scales *scales, size_t lane, int shift) {
    scales->down_q15[lane] = (int16_t)(shift > 0 ? 32768 >> shift : 0);
    scales->up[lane] = (int16_t)(1 << shift);
    scales->soft_max[lane] = (int16_t)(shift > 0 ? INT16_MAX >> shift : SOFT_MAX);
}

SIMD_INLINE v16 to_working(v16 x, v16 down_q15, int16_t most, bool logmap) {
    if (logmap)
        return v16_limit(v16_add_sat(x, x), most);
    return v16_limit(v16_select(v16_equal(down_q15, v16_zero()), x, v16_mul_q15(x, down_q15)),
                     most);
}
_Static_assert(LOGMAP_SHIFT == 1, "the conversions double and halve");

/* From a posterior and the LLR that came in, to what the caller asked for. */
SIMD_INLINE v16 to_output(v16 posterior, v16 given, const lane_scales *scales,
                          const softbit_siso_options *options) {
    v16 x = options->output == SOFTBIT_EXTRINSIC ? v16_sub_sat(posterior, given) : posterior;
    const v16 most = v16_load(scales->soft_max);
    x = v16_max(v16_min(x, most), v16_sub(v16_zero(), most));
    if (options->algorithm == SOFTBIT_LOGMAP)
        return halved_llrs(x);
    if (options->scale_q15)
        x = v16_mul_q15(x, v16_splat((int16_t)options->scale_q15));
    return v16_mul(x, v16_load(scales->up));
}

/* ---- The ends of a block ---- */

static inline int16_t edge_cost(const trellis_shape *shape, const siso_job *job, size_t block,
                                size_t state, bool at_start) {
    const int16_t *given = at_start ? job->start_costs : job->end_costs;
    if (!given)
        return state == 0 || (!at_start && job->ends == SOFTBIT_TRUNCATED) ? 0 : COST_INFINITE;
    const int cost = given[block * shape->states + state] * (is_logmap(job) ? 2 : 1);
    return (int16_t)(cost < COST_INFINITE ? cost : COST_INFINITE);
}

/* A state's cost after normalising by the best one's. */
SIMD_INLINE v16 normalised(v16 cost, v16 best) {
    const v16 behind = v16_sub_sat(cost, best);
    return v16_select(v16_less(v16_splat(COST_DROPPED - 1), behind), v16_splat(COST_INFINITE),
                      behind);
}

/* ---- Copying ---- */

/* Copies `count` values from position `first` of a block of `length`. Outside it lie zeros, or the
 * block again if it is `circular`. */
static void copy_around(int16_t *to, const int16_t *block, size_t length, ptrdiff_t first,
                        size_t count, bool circular) {
    const ptrdiff_t end = (ptrdiff_t)length;
    if (circular && (first < 0 || first >= end))
        first = (first % end + end) % end;
    while (count > 0) {
        size_t run = count;
        if (first >= 0 && first < end) {
            run = min_size(run, (size_t)(end - first));
            memcpy(to, block + first, run * sizeof *to);
        } else {
            run = first < 0 ? min_size(run, (size_t)-first) : run;
            memset(to, 0, run * sizeof *to);
        }
        to += run;
        count -= run;
        first = circular ? 0 : first + (ptrdiff_t)run;
    }
}

/* Hands over a block's output from its value `first` on, as far as that is kept. `first` and
 * `count` are multiples of 8. */
static void deliver(const trellis_shape *shape, const siso_job *job, size_t stream, size_t block,
                    size_t first, const int16_t *soft, size_t count) {
    const size_t length = job->kept_steps * shape->widths[stream];
    if (first >= length)
        return;
    count = min_size(count, length - first);
    if (job->soft[stream])
        memcpy(job->soft[stream] + block * length + first, soft, count * sizeof *soft);
    if (stream == INPUT_BITS && job->decisions) {
        uint8_t *bytes = job->decisions + block * bytes_for_bits(length) + first / 8;
        for (size_t i = 0; i < count; i += 8)
            bytes[i / 8] = signs_of_eight(soft + i);
        if (count % 8)
            bytes[count / 8] &= (uint8_t)(0xFF00 >> count % 8);
    }
}

#endif
