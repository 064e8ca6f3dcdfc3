/* The sweeps of sweep-inl.h, with the same sums in the same order, for a code that is known only at
 * run time. Lanes are still windows, but the metrics live in memory.
 *
 * Parameters: SWEEP_EMIT, as for sweep-inl.h; SWEEP_TABLES, the function that finds the tables. */
#ifndef SOFTBIT_TURBO_BCJR_TABLED_SWEEP_INL_H
#define SOFTBIT_TURBO_BCJR_TABLED_SWEEP_INL_H

#if !defined(SWEEP_EMIT) || !defined(SWEEP_TABLES)
#error "define SWEEP_EMIT and SWEEP_TABLES before including this template"
#else

#include "trellis/shared.simd.h"
#include "turbo/bcjr/sweep.h"

typedef struct {
    /* [states][2] The label of the branch that shifts a 0, or a 1, into the register. */
    const uint8_t *labels;
    v16 *spare; /* two sets of metrics */
} sweep_tables;

SIMD_INLINE sweep_tables SWEEP_TABLES(const void *context);
SIMD_INLINE void SWEEP_EMIT(const sweep *rows, size_t at, v16 posterior, v16 input);

SIMD_INLINE void tabled_copy(rsc_code code, v16 *to, const v16 *from) {
    memmove(to, from, (size_t)rsc_states(code) * sizeof *to);
}

SIMD_INLINE v16 byte_cost_of_zero(v16 llr) {
    return ON_BYTES(v8_sub, v16_zero(), ON_BYTES(v8_min, llr, v16_zero()));
}

/* Each label's cost, as rsc_costs has it. At 16 bits `offset` is taken off: with state 0's metric
 * there, that normalises for free. Returns the row's input. */
SIMD_INLINE v16 tabled_costs(const sweep *rows, v16 costs[RSC_LABELS], size_t row, v16 offset) {
    const size_t at = rows->at + row;
    const v16 input = rows->input[at];
    costs[0] = v16_sub(v16_zero(), offset);
    if (rows->kind == MAXLOG_8) {
        costs[0] = byte_cost_of_zero(input);
        UNROLLED (which, RSC_MAX_PARITIES)
            if (which < rows->code.parities)
                costs[0] =
                    metric_add(MAXLOG_8, costs[0], byte_cost_of_zero(rows->parity[which][at]));
    }
    costs[1] = metric_add(rows->kind, costs[0], input);
    UNROLLED (which, RSC_MAX_PARITIES) {
        if (which >= rows->code.parities)
            break;
        UNROLLED (rest, 2 << which)
            costs[(2 << which) + rest] =
                metric_add(rows->kind, costs[rest], rows->parity[which][at]);
    }
    return input;
}

/* 8-bit metrics that have just reached the edge before `row`. Normalising changes what saturates,
 * so it comes at the rows of sweep-inl.h, and where a warm-up `stops`. */
SIMD_INLINE void tabled_normalise(const sweep *rows, v16 *metrics, size_t row, bool stops) {
    const bool due = (row & (rsc_unnormalised_byte_steps(rows->code) - 1)) == 0;
    if (rows->kind != MAXLOG_8 || !(due || (stops && !rows->decoding)))
        return;
    const size_t states = (size_t)rsc_states(rows->code);
    v16 least = metrics[0];
    for (size_t state = 1; state < states; state++)
        least = metric_survivor(MAXLOG_8, least, metrics[state]);
    for (size_t state = 0; state < states; state++)
        metrics[state] = ON_BYTES(v8_sub, metrics[state], byte_excess(least));
}

/* What a sum over paths starts from. */
SIMD_INLINE v16 no_path(metric_kind kind) {
    return metric_splat(kind, kind == MAXLOG_8 ? INT8_MAX : NO_PATH);
}

/* Rows first to end - 1. States 2j and 2j + 1 lead to j and to j + half. */
SIMD_INLINE void tabled_forward(sweep rows, v16 *to, const v16 *from, size_t first, size_t end) {
    const sweep_tables tables = SWEEP_TABLES(rows.context);
    const size_t states = (size_t)rsc_states(rows.code), half = states / 2;
    if (rows.decoding)
        tabled_copy(rows.code, rows.stored + first * states, from);
    for (size_t row = first; row < end; row++) {
        const bool kept = rows.decoding && row + 1 < end;
        v16 *next = kept ? rows.stored + (row + 1) * states : tables.spare + row % 2 * states;
        v16 costs[RSC_LABELS];
        tabled_costs(&rows, costs, row, from[0]);
        for (size_t j = 0; j < half; j++) {
            const v16 even = from[2 * j], odd = from[2 * j + 1];
            uint8_t labels[4];
            memcpy(labels, tables.labels + 4 * j, sizeof labels);
            UNROLLED (shifted, 2)
                next[j + shifted * half] = metric_survivor(
                    rows.kind, metric_extend(rows.kind, true, even, costs[labels[shifted]]),
                    metric_extend(rows.kind, true, odd, costs[labels[2 + shifted]]));
        }
        tabled_normalise(&rows, next, row + 1, row + 1 == end);
        from = next;
    }
    tabled_copy(rows.code, to, from);
}

/* Each code bit's posterior, from the sums of paths by label. */
SIMD_INLINE void emit_outputs(const sweep *rows, const v16 *labelled, size_t at, v16 input) {
    for (int output = 0; output <= rows->code.parities; output++) {
        v16 given[2] = {no_path(rows->kind), no_path(rows->kind)};
        for (int label = 0; label < 2 << rows->code.parities; label++) {
            v16 *sum = &given[label >> output & 1];
            *sum = metric_join(rows->kind, *sum, labelled[label]);
        }
        const v16 posterior = metric_sub(rows->kind, given[1], given[0]);
        if (output == 0)
            SWEEP_EMIT(rows, at, posterior, input);
        else
            rows->parity_posterior[output - 1][at] = posterior;
    }
}

SIMD_INLINE void tabled_row_backward(const sweep *rows, v16 *earlier, const v16 *beta, size_t row) {
    const uint8_t *labels = SWEEP_TABLES(rows->context).labels;
    const size_t states = (size_t)rsc_states(rows->code);
    v16 costs[RSC_LABELS], labelled[RSC_LABELS];
    v16 given[2] = {no_path(rows->kind), no_path(rows->kind)};
    const v16 input = tabled_costs(rows, costs, row, beta[0]);
    if (rows->kind == MAXLOG_8 && rows->code.parities > 1)
        for (int label = 0; label < 2 << rows->code.parities; label++)
            costs[label] = backward_cost(costs[label]);
    if (rows->with_parities)
        for (int label = 0; label < 2 << rows->code.parities; label++)
            labelled[label] = no_path(rows->kind);

    for (size_t state = 0; state < states; state++) {
        const size_t swapped = labels[2 * state] & 1U; /* input 0 shifts a 1 in */
        const size_t label[2] = {labels[2 * state + swapped], labels[2 * state + 1 - swapped]};
        const size_t next = (state + swapped * states) / 2;
        const v16 paths[2] = {
            metric_extend(rows->kind, false, beta[next], costs[label[0]]),
            metric_extend(rows->kind, false, beta[next ^ states / 2], costs[label[1]])};
        UNROLLED (bit, 2) {
            if (!rows->decoding)
                break;
            const v16 whole =
                metric_add(rows->kind, paths[bit], rows->stored[row * states + state]);
            v16 *sum = rows->with_parities ? &labelled[label[bit]] : &given[bit];
            *sum = metric_join(rows->kind, *sum, whole);
        }
        earlier[state] = metric_survivor(rows->kind, paths[0], paths[1]);
    }
    if (rows->with_parities)
        emit_outputs(rows, labelled, rows->at + row, input);
    else if (rows->decoding)
        SWEEP_EMIT(rows, rows->at + row, metric_sub(rows->kind, given[1], given[0]), input);
}

/* Rows end - 1 down to first. */
SIMD_INLINE void tabled_backward(sweep rows, v16 *to, const v16 *from, size_t first, size_t end) {
    for (size_t row = end; row-- > first;) {
        v16 *earlier = SWEEP_TABLES(rows.context).spare + row % 2 * (size_t)rsc_states(rows.code);
        tabled_row_backward(&rows, earlier, from, row);
        tabled_normalise(&rows, earlier, row, row == first);
        from = earlier;
    }
    tabled_copy(rows.code, to, from);
}

#endif
#endif
