/* Updating one vector of a row's checks, in three ways. docs/ldpc.md defines the arithmetic.
 *
 * An edge's input is its bit's posterior, less the check's old message. The new message has the
 * sign of the other inputs' product, and at most the size of the weakest of them. */
#ifndef SOFTBIT_LDPC_CHECKS_H
#define SOFTBIT_LDPC_CHECKS_H

#include "ldpc/lanes.h"
#include "spec/ldpc/schedule.h"

/* Edges whose inputs a heavy check keeps in registers. Any before them wait in their messages. */
enum { KEPT_EDGES = SIMD_REGISTERS > 16 ? 19 : 10 };

typedef struct {
    ldpc_stage stage;
    const int8_t *slots;
    const uint32_t *reads; /* [edge] */
    int8_t *messages;      /* [edge][V8_LANES] */
    const int8_t *own;     /* the own column's channel values, or LDPC_LIMIT */
    /* Edge e's new posteriors go to `written` + writes[e]. */
    int8_t *written;
    const uint32_t *writes;
} check_vector;

/* What min-sum takes off a size, by the gap between two weak inputs. */
typedef struct {
    int8_t light[V8_TABLE], to_weakest[V8_TABLE], to_others[V8_TABLE];
} min_sum_offsets;

SIMD_INLINE int8_t *message_of(const check_vector *check, size_t edge) {
    return check->messages + edge * V8_LANES;
}

SIMD_INLINE v8 input_of(const check_vector *check, size_t edge) {
    const v8 posterior = v8_load(check->slots + check->reads[edge]);
    return check->stage == LDPC_FIRST ? posterior
                                      : v8_sub_sat(posterior, v8_load(message_of(check, edge)));
}

/* `signs` is the full scale with the sign of all the inputs' product. Its XOR with an input is 0
 * only if that input is at full scale too, and then gets no message. The stored message is what
 * was really added, so that saturation cannot wear a posterior down. */
SIMD_INLINE void reply(const check_vector *check, size_t edge, v8 input, v8 size, v8 signs) {
    const v8 posterior = v8_add_signed_sat(input, size, v8_xor(signs, input));
    v8_store(check->written + check->writes[edge], posterior);
    if (check->stage != LDPC_LAST)
        v8_store(message_of(check, edge), v8_sub(posterior, input));
}

/* ---- Light checks ----
 * Minimums from both ends give each edge the least of the others, in three operations. The even
 * edges are one group, and the odd ones, with the own column, the other. The groups' minimums are
 * often the two weakest inputs, so their gap sets the offset. */

SIMD_INLINE void update_light(const check_vector *check, int degree,
                              const min_sum_offsets *offsets) {
    v8 inputs[LDPC_MOST_LIGHT_DEGREE], sizes[LDPC_MOST_LIGHT_DEGREE];
    v8 before[LDPC_MOST_LIGHT_DEGREE]; /* the least of the group so far */
    v8 signs = v8_load(check->own), least[2] = {signs, v8_abs(signs)};
    UNROLLED (e, degree) {
        inputs[e] = input_of(check, (size_t)e);
        sizes[e] = v8_abs(inputs[e]);
        signs = v8_xor(signs, inputs[e]);
        before[e] = least[e % 2];
        least[e % 2] = e == 0 ? sizes[e] : v8_min_unsigned(before[e], sizes[e]);
        SIMD_PIN(signs);
    }
    signs = v8_full_scale(signs);
    const v8 offset = at_gap(v8_load_table(offsets->light), v8_abs(v8_sub(least[0], least[1])));
    v8 after[2] = {least[1], least[0]};
    UNROLLED (i, degree) {
        const int e = degree - 1 - i;
        const v8 others = e == 0 ? after[0] : v8_min_unsigned(before[e], after[e % 2]);
        after[e % 2] = v8_min_unsigned(after[e % 2], sizes[e]);
        reply(check, (size_t)e, inputs[e], v8_sub_unsigned_sat(others, offset), signs);
    }
}

/* ---- Heavy checks ----
 * Registers cannot hold a minimum for each edge, so these find the weakest inputs instead. Each of
 * the two groups keeps its two least sizes, which also gives the third least of all, mostly. */

typedef struct {
    v8 least, next;
} weakest_two;

typedef struct {
    v8 signs;
    weakest_two groups[2]; /* the one whose turn it is, and the other */
} heavy_check;

SIMD_INLINE void take_input(heavy_check *heavy, v8 input, bool starts_group) {
    const v8 size = v8_abs(input);
    weakest_two group = heavy->groups[0];
    const v8 greater = v8_max_unsigned(group.least, size);
    group.next = starts_group ? greater : v8_min_unsigned(group.next, greater);
    group.least = v8_min_unsigned(group.least, size);
    heavy->signs = v8_xor(heavy->signs, input);
    SIMD_PIN(group.least);
    SIMD_PIN(group.next);
    SIMD_PIN(heavy->signs);
    heavy->groups[0] = heavy->groups[1];
    heavy->groups[1] = group;
}

/* An edge's message is `top` less its input's size, or `floor` if that is more. */
typedef struct {
    v8 top, floor, signs;
} heavy_replies;

SIMD_INLINE heavy_replies replies_of(const heavy_check *heavy, const min_sum_offsets *offsets) {
    const weakest_two a = heavy->groups[0], b = heavy->groups[1];
    const v8 first = v8_min_unsigned(a.least, b.least);
    const v8 one = v8_max_unsigned(a.least, b.least), other = v8_min_unsigned(a.next, b.next);
    const v8 second = v8_min_unsigned(one, other);
    const v8 to_weakest = v8_sub_unsigned_sat(
        second, at_gap(v8_load_table(offsets->to_weakest), v8_abs(v8_sub(one, other))));
    const v8 to_others = v8_sub_unsigned_sat(
        first, at_gap(v8_load_table(offsets->to_others), v8_sub(second, first)));
    return (heavy_replies){v8_add(to_weakest, first), to_others, v8_full_scale(heavy->signs)};
}

SIMD_INLINE void reply_heavily(const check_vector *check, size_t edge, v8 input,
                               heavy_replies replies) {
    SIMD_PIN(input); /* or its size would be kept from the first pass, on the stack */
    const v8 size = v8_max(v8_sub(replies.top, v8_abs(input)), replies.floor);
    reply(check, edge, input, size, replies.signs);
}

/* `kept` is a constant, and `parked` the number of edges before those. */
SIMD_INLINE void update_heavy(const check_vector *check, size_t parked, int kept,
                              const min_sum_offsets *offsets) {
    const v8 own = v8_load(check->own), none = v8_splat(-1);
    heavy_check heavy = {own, {{v8_splat(LDPC_LIMIT), none}, {v8_abs(own), none}}};
    for (size_t e = 0; e < parked; e++) {
        const v8 input = input_of(check, e);
        v8_store(message_of(check, e), input);
        take_input(&heavy, input, false);
    }
    v8 inputs[KEPT_EDGES];
    UNROLLED (i, kept) {
        inputs[i] = input_of(check, parked + (size_t)i);
        take_input(&heavy, inputs[i], false);
    }
    const heavy_replies replies = replies_of(&heavy, offsets);
    UNROLLED (i, kept)
        reply_heavily(check, parked + (size_t)i, inputs[i], replies);
    for (size_t e = 0; e < parked; e++)
        reply_heavily(check, e, v8_load(message_of(check, e)), replies);
}

/* ---- Sum-product ----
 * As for a light check, from both ends, but every minimum is corrected. */

SIMD_INLINE void update_exactly(const check_vector *check, size_t degree, int8_t *prefixes) {
    const v8 corrections = exact_corrections(SOFTBIT_LOGMAP);
    v8 signs = v8_load(check->own), before = v8_abs(signs), input;
    for (size_t e = 0;; e++) {
        input = input_of(check, e);
        signs = v8_xor(signs, input);
        if (e + 1 == degree)
            break;
        v8_store(message_of(check, e), input);
        v8_store(prefixes + e * V8_LANES, before);
        before = combined(before, v8_abs(input), corrections);
    }
    signs = v8_full_scale(signs);
    reply(check, degree - 1, input, before, signs);
    v8 after = v8_abs(input);
    for (size_t e = degree - 1; e-- > 0;) {
        input = v8_load(message_of(check, e));
        before = v8_load(prefixes + e * V8_LANES);
        reply(check, e, input, combined(before, after, corrections), signs);
        if (e > 0)
            after = combined(after, v8_abs(input), corrections);
    }
}

#endif
