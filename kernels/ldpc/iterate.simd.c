/* One iteration: each received row in turn, compiled for its degree where that is a common one. */
#include "ldpc/checks.h"

/* 6 (w ln(1 + e^(-gap / 6)) + r), with w, r = 0.75, 0.25; then 1, 0.2; then 1, 0.1. */
static const min_sum_offsets corrected = {
    .light = {5, 4, 4, 4, 3, 3, 3, 3, 3, 2, 2, 2, 2, 2, 2, 2},
    .to_weakest = {5, 5, 4, 4, 4, 3, 3, 3, 3, 2, 2, 2, 2, 2, 2, 2},
    .to_others = {5, 4, 4, 3, 3, 3, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1},
};
static const min_sum_offsets plain = {0};

enum { ANY_DEGREE = 0, SUM_PRODUCT = -1, MOST_COMPILED_DEGREE = 19 };

/* `kind` is a constant: the row's degree, or one of the first two above. */
SIMD_INLINE void update_row(const ldpc_plan *plan, const ldpc_row *row, int kind, ldpc_stage stage,
                            const min_sum_offsets *offsets) {
    const size_t degree = kind > 0 ? (size_t)kind : row->degree, width = plan->width;
    int8_t *const slots = plan->slots, *const prefixes = plan->prefixes;
    int8_t no_own[V8_LANES];
    v8_store(no_own, v8_splat(LDPC_LIMIT));
    const size_t own_step = row->own == LDPC_NONE ? 0 : V8_LANES;
    check_vector check = {
        .stage = stage,
        .slots = slots,
        .reads = plan->reads + row->first * plan->vectors,
        .messages = plan->messages + row->first * plan->vectors * V8_LANES,
        .own = own_step ? plan->channel + row->own * width : no_own,
        .written = slots,
        .writes = plan->writes + row->first,
    };
    uint32_t writes[MOST_COMPILED_DEGREE]; /* a copy that no store can alias */
    if (kind > 0 && kind <= LDPC_MOST_LIGHT_DEGREE) {
        UNROLLED (e, kind)
            writes[e] = check.writes[e];
        check.writes = writes;
    }

    do {
        if (kind == SUM_PRODUCT)
            update_exactly(&check, degree, prefixes);
        else if (kind == ANY_DEGREE)
            update_heavy(&check, degree - 10, 10, offsets);
        else if (kind <= LDPC_MOST_LIGHT_DEGREE)
            update_light(&check, kind, offsets);
        else
            update_heavy(&check, kind > KEPT_EDGES ? degree - KEPT_EDGES : 0,
                         kind > KEPT_EDGES ? KEPT_EDGES : kind, offsets);
        check.reads += degree;
        check.messages += degree * V8_LANES;
        check.own += own_step;
        check.written += V8_LANES;
    } while (check.written < slots + width);

    if (kind > 0) {
        UNROLLED (e, kind)
            v8_store(slots + check.writes[e] + width, v8_load(slots + check.writes[e]));
    } else {
        for (size_t e = 0; e < degree; e++)
            v8_store(slots + check.writes[e] + width, v8_load(slots + check.writes[e]));
    }
}

/* Puts the fillers back at full scale, in the slot that an edge has just written. */
static void pin_fillers(const ldpc_plan *plan, size_t edge) {
    const size_t width = plan->width;
    const size_t count = plan->shape.fillers % plan->shape.lifting * plan->blocks;
    const size_t start = ldpc_turn(width - count, plan->edges[edge].shift, width);
    const size_t to_end = min_size(count, width - start);
    int8_t *slot = plan->slots + plan->writes[edge];
    memset(slot + start, INT8_MAX, to_end);
    memset(slot, INT8_MAX, count - to_end);
    v8_store(slot + width, v8_load(slot));
}

SIMD_INLINE void update_by_min_sum(const ldpc_plan *plan, const ldpc_row *row, ldpc_stage stage,
                                   const min_sum_offsets *offsets) {
#define COMPILED(degree)                                                                           \
    case degree:                                                                                   \
        update_row(plan, row, degree, stage, offsets);                                             \
        break

    switch (row->degree) {
        COMPILED(1);
        COMPILED(2);
        COMPILED(3);
        COMPILED(4);
        COMPILED(5);
        COMPILED(6);
        COMPILED(7);
        COMPILED(8);
        COMPILED(9);
        COMPILED(19);
    default:
        update_row(plan, row, ANY_DEGREE, stage, offsets);
    }
}

SIMD_INLINE void update_rows(const ldpc_plan *plan, softbit_algorithm algorithm, ldpc_stage stage) {
    const min_sum_offsets *offsets = algorithm == SOFTBIT_SCALED ? &corrected : &plain;
    for (const ldpc_row *row = plan->rows; row < plan->rows + plan->shape.rows; row++) {
        if (!row->received)
            continue;
        if (algorithm == SOFTBIT_LOGMAP)
            update_row(plan, row, SUM_PRODUCT, stage, offsets);
        else
            update_by_min_sum(plan, row, stage, offsets);
        if (row->filler_edge != LDPC_NONE)
            pin_fillers(plan, row->filler_edge);
    }
}

static void iterate(const ldpc_plan *plan, softbit_algorithm algorithm, ldpc_stage stage) {
    if (stage == LDPC_FIRST)
        update_rows(plan, algorithm, LDPC_FIRST);
    else if (stage == LDPC_MIDDLE)
        update_rows(plan, algorithm, LDPC_MIDDLE);
    else
        update_rows(plan, algorithm, LDPC_LAST);
}

SIMD_DEFINE(ldpc_iteration_kernels) = {V8_LANES, iterate};
