/* One trellis step, with a window in each part and an octet of states in its lanes. */
#ifndef SOFTBIT_TRELLIS_SISO_BY_STATE_STEPS_H
#define SOFTBIT_TRELLIS_SISO_BY_STATE_STEPS_H

#include "trellis/siso/by_state/metrics.h"
#include "trellis/siso/common/values.h"

typedef enum {
    LABELS_ON_BRANCHES, /* butterflies without constant costs, whose side is the input bit */
    LABELS_ON_STATES,   /* the same with costs, where a state's two branches share one look-up */
    ANY_BUTTERFLIES,    /* every path is stored, to be summed for each bit of the label */
    PRODUCT,
} step_kind;

/* What a step needs. It is passed by value: the constants fold away, and the rest stay in registers
 * across stores. */
typedef struct {
    step_kind kind;      /* constant */
    metric_kind metrics; /* constant */
    bool upper_flips;
    size_t octets, table_count;
    size_t table_stride;   /* between a row's tables, in vectors */
    const bundle *bundles; /* of the direction at hand */
    const product_link *links;
    v16 *paths;
} stepper;

/* A row's tables of label costs. */
typedef struct {
    v16 first; /* all[0], loaded once */
    const v16 *all;
    const v16 *by_first_label; /* [tables][OCTET], from sum_label_costs() */
} row_tables;

/* A butterfly's labels are linear, so those of any bundle are those of the first, XOR one number.
 * Where picks are slow, the bundles share a row's costs, summed once for each such number. */
SIMD_INLINE bool shares_label_costs(stepper s) { return !SIMD_FAST_PICKS && s.kind != PRODUCT; }

SIMD_INLINE row_tables sum_label_costs(stepper s, row_tables tables,
                                       v16 sums[MOST_TABLES * OCTET]) {
    tables.by_first_label = sums;
    for (size_t t = 0; shares_label_costs(s) && t < s.table_count; t++, sums += OCTET) {
        const int16_t *table = (const int16_t *)(tables.all + t * s.table_stride),
                      *picks = s.bundles->picks[t];
        const v16 unlike_first = v16_xor(v16_splat_part(picks), v16_splat(picks[0]));
        v16 sum = v16_splat(table[0]), changes[OCTET_BITS];
        UNROLLED (bit, OCTET_BITS) {
            const v16 llr = v16_splat((int16_t)(table[1 << bit] - table[0]));
            const v16 flipped = v16_shift_right(v16_shift_left(unlike_first, 14 - bit), 15);
            const v16 paid = v16_and(llr, flipped);
            sum = v16_add(sum, paid);
            changes[bit] = v16_sub(llr, v16_add(paid, paid));
        }
        sums[0] = sum;
        UNROLLED (bit, OCTET_BITS)
            UNROLLED (lower, 1 << bit)
                sums[lower + (1 << bit)] = v16_add(sums[lower], changes[bit]);
    }
    return tables;
}

SIMD_INLINE v16 table_costs(stepper s, const bundle *of, row_tables tables, size_t t) {
    if (shares_label_costs(s)) { /* a pick's low byte is twice its label, so this takes no shift */
        const size_t offset = (uint8_t)of->picks[t][0] * (sizeof(v16) / 2);
        return *(const v16 *)((const char *)(tables.by_first_label + t * OCTET) + offset);
    }
    return v16_pick_lanes(t == 0 ? tables.first : tables.all[t * s.table_stride],
                          v16_splat_part(of->picks[t]));
}

SIMD_INLINE v16 label_costs(stepper s, const bundle *of, row_tables tables) {
    v16 costs = table_costs(s, of, tables, 0);
    for (size_t t = 1; t < s.table_count; t++)
        costs = v16_add(costs, table_costs(s, of, tables, t));
    return costs;
}

SIMD_INLINE v16 constant_costs(stepper s, const bundle *of) {
    return v16_splat_part(of->costs[s.metrics == LOGMAP_16]);
}

/* All that a butterfly's branch costs, but for the label where that is on the state. */
SIMD_INLINE v16 branch_costs(stepper s, const bundle *of, row_tables tables) {
    if (s.kind == LABELS_ON_STATES)
        return constant_costs(s, of);
    const v16 costs = label_costs(s, of, tables);
    return s.kind == LABELS_ON_BRANCHES ? costs : v16_add(costs, constant_costs(s, of));
}

/* The paths with a 0 in the even lanes, and those with a 1 in the odd ones. */
SIMD_INLINE v16 fold_sums(stepper s, v16 zero, v16 one) {
    return joined(s.metrics, v16_zip_low(zero, one), v16_zip_high(zero, one));
}

/* ---- Butterflies, eight at a time ---- */

SIMD_INLINE void butterflies_forward(stepper s, v16 *next, const v16 *alpha, size_t at,
                                     row_tables tables) {
    const v16 lower = alpha[at], upper = alpha[s.octets / 2 + at];
    v16 into[2];
    UNROLLED (side, 2) {
        const bundle *pair = s.bundles + at * BUTTERFLY_BUNDLES + 2 * (size_t)side;
        into[side] = joined(s.metrics, extended(s.metrics, lower, branch_costs(s, pair, tables)),
                            extended(s.metrics, upper, branch_costs(s, pair + 1, tables)));
        if (s.kind == LABELS_ON_STATES)
            into[side] = extended(s.metrics, into[side], label_costs(s, pair, tables));
    }
    next[2 * at] = v16_zip_low(into[0], into[1]);
    next[2 * at + 1] = v16_zip_high(into[0], into[1]);
}

SIMD_INLINE void add_paths(stepper s, v16 *sum, v16 paths, bool first) {
    *sum = first ? paths : joined(s.metrics, *sum, paths);
    SIMD_PIN(*sum);
}

typedef struct {
    v16 *earlier; /* the result: beta before the step */
    const v16 *beta;
    const v16 *alpha; /* before the step; with LABELS_ON_STATES, after it */
    row_tables tables;
    bool summing; /* constant: the row gives LLRs */
    /* The paths so far: by bundle number, or with LABELS_ON_STATES all in the first. */
    v16 sums[BUTTERFLY_BUNDLES];
} backward_step;

/* In each of two octets, the states of side 0 and then those of side 1. Each pair of neighbours
 * has one of each, so without picks the even and odd states are parted, and some pairs swapped. */
SIMD_INLINE void sort_by_side(v16 sorted[2], const v16 octets[2], const bundle *sorters) {
    const v16 moves[] = {v16_splat_part(sorters[0].move), v16_splat_part(sorters[1].move)};
    if (SIMD_FAST_PICKS) {
        UNROLLED (i, 2)
            sorted[i] = v16_pick_lanes(octets[i], moves[i]);
        return;
    }
    v16 even = octets[0], odd = octets[1];
    UNROLLED (turn, 3) {
        const v16 low = v16_zip_low(even, odd);
        odd = v16_zip_high(even, odd);
        even = low;
    }
    const v16 odd_first = v16_shift_left(v16_low_halves(moves[0], moves[1]), 14); /* LANE_PICK() */
    const v16 change = v16_and(v16_xor(even, odd), v16_shift_right(odd_first, 15));
    sorted[0] = v16_low_halves(v16_xor(even, change), v16_xor(odd, change));
    sorted[1] = v16_high_halves(v16_xor(even, change), v16_xor(odd, change));
}

/* The cost from each side's later states onwards. Labels on states, and their paths, count here. */
SIMD_INLINE void read_later_states(stepper s, backward_step *step, v16 after[2], size_t at) {
    const bundle *four = s.bundles + at * BUTTERFLY_BUNDLES;
    v16 sorted[2];
    sort_by_side(sorted, step->beta + 2 * at, four);
    if (step->summing && s.kind == LABELS_ON_STATES) {
        v16 alpha[2];
        sort_by_side(alpha, step->alpha + 2 * at, four);
        UNROLLED (i, 2)
            add_paths(s, step->sums, extended(s.metrics, sorted[i], alpha[i]), at == 0 && i == 0);
    }
    after[0] = v16_low_halves(sorted[0], sorted[1]);
    after[1] = v16_high_halves(sorted[0], sorted[1]);
    if (s.kind == LABELS_ON_STATES)
        UNROLLED (side, 2)
            after[side] =
                extended(s.metrics, after[side], label_costs(s, &four[2 * side], step->tables));
}

SIMD_INLINE void butterflies_backward(stepper s, backward_step *step, size_t at) {
    const bundle *four = s.bundles + at * BUTTERFLY_BUNDLES;
    v16 after[2];
    read_later_states(s, step, after, at);
    UNROLLED (half, 2) {
        const size_t octet = half * (s.octets / 2) + at;
        v16 onward[2];
        UNROLLED (side, 2) {
            const int number = 2 * side + half;
            onward[side] =
                extended(s.metrics, after[side], branch_costs(s, four + number, step->tables));
            if (!step->summing || s.kind == LABELS_ON_STATES)
                continue;
            const v16 paths = extended(s.metrics, onward[side], step->alpha[octet]);
            if (s.kind == ANY_BUTTERFLIES)
                s.paths[at * BUTTERFLY_BUNDLES + number] = paths;
            else
                add_paths(s, &step->sums[number], paths, at == 0);
        }
        step->earlier[octet] = joined(s.metrics, onward[0], onward[1]);
    }
}

/* The input bit's sums, as fold_sums() leaves them. */
SIMD_INLINE v16 butterfly_sums(stepper s, const v16 of[BUTTERFLY_BUNDLES]) {
    if (s.kind == LABELS_ON_STATES)
        return v16_zip_low(of[0], v16_high_halves(of[0], of[0]));
    return fold_sums(s, joined(s.metrics, of[0], s.upper_flips ? of[3] : of[1]),
                     joined(s.metrics, of[2], s.upper_flips ? of[1] : of[3]));
}

/* Of the lanes of a bundle, those with a 1 in this bit of the label. */
SIMD_INLINE v16_mask lanes_with_one(const bundle *of, size_t bit) {
    const v16 in_picks = v16_splat((int16_t)(2 << bit % OCTET_BITS)); /* see LANE_PICK() */
    return v16_equal(v16_and(v16_splat_part(of->picks[bit / OCTET_BITS]), in_picks), in_picks);
}

/* The sums of any bit. Since labels are linear, each bundle has that bit as the first bundle does,
 * or flipped in every lane. */
SIMD_INLINE v16 sum_stored_paths(stepper s, size_t bit) {
    const size_t table = bit / OCTET_BITS;
    const int first = s.bundles->picks[table][0], in_picks = 2 << bit % OCTET_BITS;
    v16 alike = s.paths[0], flipped = v16_splat(COST_INFINITE);
    for (size_t b = 1; b < 2 * s.octets; b++)
        if ((s.bundles[b].picks[table][0] ^ first) & in_picks)
            add_paths(s, &flipped, s.paths[b], false);
        else
            add_paths(s, &alike, s.paths[b], false);
    const v16_mask one = lanes_with_one(s.bundles, bit);
    return fold_sums(s, v16_select(one, flipped, alike), v16_select(one, alike, flipped));
}

/* ---- A product, in either direction and both ways at once ---- */

typedef struct {
    v16 move[2], labels[2][MOST_WAYS]; /* by the input bit */
    v16 paths[2][MOST_WAYS];           /* all that have each input bit, by the code's state */
    const int16_t *near[MOST_WAYS];
    const v16 *alpha[MOST_WAYS];
} product_step;

SIMD_INLINE v16 along_link(stepper s, const product_link *link, const int16_t *near) {
    return v16_add_sat(v16_load(near + link->other),
                       v16_splat_part(link->costs[s.metrics == LOGMAP_16]));
}

/* The paths along an octet's links with one input bit. Returns the link after them. */
SIMD_INLINE const product_link *follow_links(stepper s, product_step *step, v16 onward[MOST_WAYS],
                                             const product_link *link, size_t octet, int input,
                                             bool summing) {
    UNROLLED (way, MOST_WAYS)
        onward[way] = along_link(s, link, step->near[way]);
    for (link++; __builtin_expect(!link[-1].ends_input, false); link++)
        UNROLLED (way, MOST_WAYS)
            onward[way] = joined(s.metrics, onward[way], along_link(s, link, step->near[way]));
    UNROLLED (way, MOST_WAYS) {
        onward[way] =
            v16_add_sat(v16_pick_lanes(onward[way], step->move[input]), step->labels[input][way]);
        if (summing)
            add_paths(s, &step->paths[input][way],
                      v16_add_sat(onward[way], step->alpha[way][octet]), false);
    }
    return link;
}

SIMD_INLINE void cross_product(stepper s, product_step *step, v16 *far, const v16 *near,
                               const v16 *alpha, const row_tables tables[MOST_WAYS], bool summing) {
    UNROLLED (way, MOST_WAYS) {
        step->near[way] = (const int16_t *)(near + way * s.octets);
        step->alpha[way] = alpha + way * s.octets;
        UNROLLED (input, 2) {
            step->move[input] = v16_splat_part(s.bundles[input].move);
            step->labels[input][way] = label_costs(s, &s.bundles[input], tables[way]);
            step->paths[input][way] = v16_splat(COST_INFINITE);
        }
    }
    const product_link *link = s.links;
    for (size_t octet = 0; octet < s.octets; octet++) {
        v16 best[MOST_WAYS], other[MOST_WAYS];
        if (link->input) {
            link = follow_links(s, step, best, link, octet, 1, summing);
        } else {
            link = follow_links(s, step, best, link, octet, 0, summing);
            if (!link[-1].ends_octet) {
                link = follow_links(s, step, other, link, octet, 1, summing);
                UNROLLED (way, MOST_WAYS)
                    best[way] = joined(s.metrics, best[way], other[way]);
            }
        }
        UNROLLED (way, MOST_WAYS)
            far[way * s.octets + octet] = best[way];
    }
}

/* The sums of any bit, given the paths with each input bit. */
SIMD_INLINE v16 sum_product_paths(stepper s, v16 input_zero, v16 input_one, size_t bit) {
    const v16 infinite = v16_splat(COST_INFINITE);
    const v16_mask one[2] = {lanes_with_one(s.bundles, bit), lanes_with_one(s.bundles + 1, bit)};
    return fold_sums(s,
                     joined(s.metrics, v16_select(one[0], infinite, input_zero),
                            v16_select(one[1], infinite, input_one)),
                     joined(s.metrics, v16_select(one[0], input_zero, infinite),
                            v16_select(one[1], input_one, infinite)));
}

#endif
