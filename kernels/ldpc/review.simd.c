/* Looking over the rows between iterations, when every column is at home. */
#include "ldpc/lanes.h"

/* An edge's posteriors, for the checks from `at` on. */
SIMD_INLINE v8 posteriors_at(const ldpc_plan *plan, ldpc_edge edge, size_t at) {
    const size_t width = plan->width;
    at += ldpc_turn(edge.shift, plan->homes[edge.home].rotation, width);
    return load_around(ldpc_slot(plan, edge.home), at, width);
}

/* Negative where a check fails. An own bit counts only where it is surer than one of the others. */
SIMD_INLINE v8 failures_at(const ldpc_plan *plan, const ldpc_row *row, size_t at) {
    v8 signs = v8_splat(0), least = v8_splat(INT8_MAX);
    for (size_t e = row->first; e < row->first + row->degree; e++) {
        const v8 posteriors = posteriors_at(plan, plan->edges[e], at);
        signs = v8_xor(signs, posteriors);
        least = v8_min_unsigned(least, v8_abs(posteriors));
    }
    if (row->own == LDPC_NONE)
        return signs;
    const v8 own = v8_load(plan->channel + row->own * plan->width + at);
    return v8_and(v8_xor(signs, own), v8_sub(least, v8_abs(own)));
}

/* Whether any block still holds. `watched` is negative in the lanes of those that do. */
static bool watch_blocks(int8_t *watched, size_t span, const bool *holds, size_t blocks) {
    bool any = false;
    for (size_t i = 0; i < span; i++) {
        watched[i] = (int8_t)-holds[i & (blocks - 1)];
        any |= watched[i] != 0;
    }
    return any;
}

static void test_parity(const ldpc_plan *plan, bool *holds) {
    const size_t width = plan->width, blocks = plan->blocks, span = max_size(blocks, V8_LANES);
    const v8 last_lanes = negative_in_first((width - 1) % V8_LANES + 1);
    int8_t watched[LDPC_MOST_BLOCKS], lanes[V8_LANES];
    watch_blocks(watched, span, holds, blocks);
    for (const ldpc_row *row = plan->rows; row < plan->rows + plan->shape.rows; row++)
        for (size_t at = 0; row->received && at < width; at += V8_LANES) {
            v8 failures = v8_and(failures_at(plan, row, at), v8_load(watched + (at & (span - 1))));
            failures = v8_and(failures, at + V8_LANES < width ? v8_splat(INT8_MIN) : last_lanes);
            uint64_t signs = 0;
            v8_store_signs((uint8_t *)&signs, failures);
            if (signs == 0)
                continue;
            v8_store(lanes, failures);
            for (size_t i = 0; i < V8_LANES; i++)
                holds[(at + i) & (blocks - 1)] &= lanes[i] >= 0;
            if (!watch_blocks(watched, span, holds, blocks))
                return;
        }
}

static void finish_own_column(const ldpc_plan *plan, int8_t *posteriors, const ldpc_row *row,
                              softbit_algorithm algorithm) {
    const staircase *corrections = exact_corrections(algorithm);
    const int8_t *message = plan->messages + row->first * plan->vectors * V8_LANES;
    for (size_t at = 0; at < plan->width; at += V8_LANES) {
        v8 signs = v8_splat(0), size = v8_splat(MESSAGE_MAX);
        for (size_t e = row->first; e < row->first + row->degree; e++, message += V8_LANES) {
            v8 input = posteriors_at(plan, plan->edges[e], at);
            if (row->received)
                input = v8_sub_sat(input, v8_load(message));
            signs = v8_xor(signs, input);
            size = combined(size, v8_abs(input), corrections);
        }
        const v8 own = v8_load(plan->channel + row->own * plan->width + at);
        v8_store(posteriors + at, v8_add(own, v8_signed_as(size, v8_full_scale(signs))));
    }
}

SIMD_DEFINE(ldpc_review_kernels) = {test_parity, finish_own_column};
