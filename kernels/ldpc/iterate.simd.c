/* One iteration: each received row in turn, by the kind of check that suits it. */
#include "ldpc/checks.h"

/* 4 (w ln(1 + e^(-gap / 4)) + r), with w, r = 0.75, 0.25; then 1, 0.2; then 1, 0.1. */
static const min_sum_offsets corrected = {
    .light = STAIRCASE(1, 0, 2, 7),
    .to_weakest = STAIRCASE(1, 1, 3, 7),
    .to_others = STAIRCASE(1, 0, 2, 5),
};
static const min_sum_offsets plain = {0};

SIMD_INLINE check_vector first_checks(const ldpc_plan *plan, const ldpc_row *row, bool has_own,
                                      ldpc_stage stage) {
    return (check_vector){
        .stage = stage,
        .has_own = has_own,
        .slots = plan->slots,
        .reads = plan->reads + row->first * plan->vectors,
        .messages = plan->messages + row->first * plan->vectors * V8_LANES,
        .own = plan->channel + (has_own ? row->own * plan->width : 0),
        .written = plan->slots,
        .end = plan->slots + plan->width,
        .writes = plan->writes + row->first,
    };
}

/* False after the row's last vector. */
SIMD_INLINE bool next_checks(check_vector *check, size_t degree) {
    check->reads += degree;
    check->messages += degree * V8_LANES;
    check->own += V8_LANES;
    check->written += V8_LANES;
    return check->written < check->end;
}

SIMD_INLINE void repeat_first_vector(const check_vector *check, size_t edge) {
    v8_store(check->end + check->writes[edge], v8_load(check->slots + check->writes[edge]));
}

/* `degree` is a constant. */
SIMD_INLINE void update_light_row(check_vector check, int degree, const min_sum_offsets *offsets) {
    uint32_t writes[LDPC_MOST_LIGHT_DEGREE]; /* a copy that no store can alias */
    UNROLLED (e, degree)
        writes[e] = check.writes[e];
    check.writes = writes;
    do
        update_light(&check, degree, offsets);
    while (next_checks(&check, (size_t)degree));
    UNROLLED (e, degree)
        repeat_first_vector(&check, (size_t)e);
}

SIMD_INLINE void update_heavy_row(check_vector check, size_t degree, int most,
                                  const min_sum_offsets *offsets) {
    do
        update_heavy(&check, degree, most, offsets);
    while (next_checks(&check, degree));
    UNROLLED (e, most)
        if ((size_t)e < degree)
            repeat_first_vector(&check, (size_t)e);
    for (size_t e = (size_t)most; e < degree; e++)
        repeat_first_vector(&check, e);
}

SIMD_INLINE void update_exact_row(check_vector check, size_t degree, int8_t *prefixes) {
    do
        update_exactly(&check, degree, prefixes);
    while (next_checks(&check, degree));
    for (size_t e = 0; e < degree; e++)
        repeat_first_vector(&check, e);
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

/* Fillers are settled from the start, so these rows leave them as they are. */
SIMD_INLINE void update_own_row(const ldpc_plan *plan, const ldpc_row *row, ldpc_stage stage,
                                const min_sum_offsets *offsets) {
    const check_vector check = first_checks(plan, row, true, stage);
#define LIGHT(degree)                                                                              \
    case degree:                                                                                   \
        update_light_row(check, degree, offsets);                                                  \
        break

    switch (row->degree) {
        LIGHT(1);
        LIGHT(2);
        LIGHT(3);
        LIGHT(4);
        LIGHT(5);
        LIGHT(6);
    default:
        update_heavy_row(check, row->degree, MOST_OTHER_DEGREE, offsets);
    }
}

SIMD_INLINE void update_by_min_sum(const ldpc_plan *plan, ldpc_stage stage,
                                   const min_sum_offsets *offsets) {
    for (const ldpc_row *row = plan->rows; row < plan->rows + plan->shape.rows; row++) {
        if (!row->received)
            continue;
        if (row->own != LDPC_NONE) {
            update_own_row(plan, row, stage, offsets);
            continue;
        }
        const check_vector check = first_checks(plan, row, false, stage);
        if (row->degree == CORE_DEGREE)
            update_heavy_row(check, CORE_DEGREE, CORE_DEGREE, offsets);
        else
            update_heavy_row(check, row->degree, CORE_DEGREE, offsets);
        if (row->filler_edge != LDPC_NONE)
            pin_fillers(plan, row->filler_edge);
    }
}

SIMD_INLINE void update_by_sum_product(const ldpc_plan *plan, ldpc_stage stage) {
    for (const ldpc_row *row = plan->rows; row < plan->rows + plan->shape.rows; row++) {
        if (!row->received)
            continue;
        if (row->own != LDPC_NONE) {
            update_exact_row(first_checks(plan, row, true, stage), row->degree, plan->prefixes);
            continue;
        }
        update_exact_row(first_checks(plan, row, false, stage), row->degree, plan->prefixes);
        if (row->filler_edge != LDPC_NONE)
            pin_fillers(plan, row->filler_edge);
    }
}

SIMD_INLINE void update_rows(const ldpc_plan *plan, softbit_algorithm algorithm, ldpc_stage stage) {
    if (algorithm == SOFTBIT_LOGMAP)
        update_by_sum_product(plan, stage);
    else
        update_by_min_sum(plan, stage, algorithm == SOFTBIT_SCALED ? &corrected : &plain);
}

static void iterate(const ldpc_plan *given, softbit_algorithm algorithm, ldpc_stage stage) {
    const ldpc_plan plan = *given; /* a copy that no store can alias */
    if (stage == LDPC_FIRST)
        update_rows(&plan, algorithm, LDPC_FIRST);
    else if (stage == LDPC_MIDDLE)
        update_rows(&plan, algorithm, LDPC_MIDDLE);
    else
        update_rows(&plan, algorithm, LDPC_LAST);
}

SIMD_DEFINE(ldpc_iteration_kernels) = {V8_LANES, iterate};
