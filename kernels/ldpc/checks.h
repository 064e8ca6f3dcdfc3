/* Updating one vector of a row's checks, in three ways. docs/ldpc.md defines the arithmetic.
 *
 * An edge's input is its bit's posterior, less the check's old message. The new message has the
 * sign of the other inputs' product, and at most the size of the weakest of them. */
#ifndef SOFTBIT_LDPC_CHECKS_H
#define SOFTBIT_LDPC_CHECKS_H

#include "ldpc/lanes.h"
#include "spec/ldpc/schedule.h"

typedef struct {
    ldpc_stage stage; /* this and the next are constants */
    bool has_own;
    const int8_t *slots;
    const uint32_t *reads; /* [edge] */
    int8_t *messages;      /* [edge][V8_LANES] */
    const int8_t *own;     /* the own column's channel values */
    /* Edge e's new posteriors go to `written` + writes[e]. The row is done at `end`. */
    int8_t *written, *end;
    const uint32_t *writes;
} check_vector;

/* What min-sum takes off a size, by the gap between two weak inputs. */
typedef struct {
    staircase light, to_weakest, to_others;
} min_sum_offsets;

SIMD_INLINE int8_t *message_of(const check_vector *check, size_t edge) {
    return check->messages + edge * V8_LANES;
}

SIMD_INLINE v8 input_of(const check_vector *check, size_t edge) {
    const v8 posterior = v8_load(check->slots + check->reads[edge]);
    return check->stage == LDPC_FIRST ? posterior
                                      : v8_sub_sat(posterior, v8_load(message_of(check, edge)));
}

/* An own bit that was received wrong contradicts the others for ever. If one of them saturated,
 * each iteration would take that message off it again, until the block fell apart. So such a row
 * leaves a bit alone from here on. Below, its message always fits. */
enum { SETTLED = INT8_MAX - CHANNEL_MAX };

/* `signs` is the full scale with the sign of all the inputs' product. The stored message is what
 * was really added, so that taking it off again undoes no more than that. */
SIMD_INLINE void reply(const check_vector *check, size_t edge, v8 input, v8 size, v8 signs) {
    v8 posterior, message;
    if (check->has_own) {
        message = v8_signed_as(v8_where_below(size, v8_abs(input), SETTLED), v8_xor(signs, input));
        posterior = v8_add(input, message);
    } else {
        posterior = v8_push_sat(input, size, signs);
        message = v8_sub(posterior, input);
    }
    v8_store(check->written + check->writes[edge], posterior);
    if (check->stage != LDPC_LAST)
        v8_store(message_of(check, edge), message);
}

/* ---- Light checks ----
 * Minimums from both ends give each edge the least of the others, in three operations. The even
 * edges are one group, and the odd ones, with the own column, the other. The groups' minimums are
 * often the two weakest inputs, so their gap sets the offset. */

SIMD_HOT void update_light(const check_vector *check, int degree, const min_sum_offsets *offsets) {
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
    const v8 offset = at_gap(&offsets->light, v8_abs(v8_sub(least[0], least[1])));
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

/* The most edges that a row of NR has: among the first four of graph 1, and among all others. */
enum { CORE_DEGREE = 19, MOST_OTHER_DEGREE = 10 };

typedef struct {
    v8 least, next;
} weakest_two;

typedef struct {
    v8 signs;
    weakest_two groups[2];
} heavy_check;

/* `held` is a constant: how many sizes the group has had, or at least 2. */
SIMD_HOT void take_input(weakest_two *group, v8 *signs, v8 input, int held) {
    const v8 size = v8_abs(input), greater = v8_max_unsigned(group->least, size);
    if (held > 0)
        group->next = held == 1 ? greater : v8_min_unsigned(group->next, greater);
    group->least = held == 0 ? size : v8_min_unsigned(group->least, size);
    *signs = v8_xor(*signs, input);
    SIMD_PIN(group->least);
    if (SIMD_REGISTERS > 16) /* the XORs can wait, and may then be joined in pairs */
        SIMD_PIN(group->next);
    else
        SIMD_PIN_BOTH(group->next, *signs);
}

/* An edge's message is `top` less its input's size, or `floor` if that is more. */
typedef struct {
    v8 top, floor, signs;
} heavy_replies;

SIMD_INLINE heavy_replies replies_of(const heavy_check *heavy, const min_sum_offsets *offsets) {
    const weakest_two a = heavy->groups[0], b = heavy->groups[1];
    const v8 one = v8_max_unsigned(a.least, b.least), other = v8_min_unsigned(a.next, b.next);
    const v8 second = v8_min_unsigned(v8_min_unsigned(one, other), v8_splat(MESSAGE_MAX));
    const v8 first = v8_min_unsigned(v8_min_unsigned(a.least, b.least), v8_splat(MESSAGE_MAX));
    const v8 third = v8_max_unsigned(one, other);
    const v8 to_weakest =
        v8_sub_unsigned_sat(second, at_gap(&offsets->to_weakest, v8_sub(third, second)));
    const v8 to_others =
        v8_sub_unsigned_sat(first, at_gap(&offsets->to_others, v8_sub(second, first)));
    return (heavy_replies){v8_add(to_weakest, first), to_others, v8_full_scale(heavy->signs)};
}

SIMD_HOT void reply_heavily(const check_vector *check, size_t edge, v8 input,
                            heavy_replies replies) {
    SIMD_PIN(input); /* or its size would be kept from the first pass, on the stack */
    const v8 size = v8_max(v8_sub(replies.top, v8_abs(input)), replies.floor);
    reply(check, edge, input, size, replies.signs);
}

/* `most` is a constant: the edges up to there are unrolled, so that their inputs can stay in
 * registers. Any further inputs wait in their messages' places. */
SIMD_INLINE void update_heavy(const check_vector *check, size_t degree, int most,
                              const min_sum_offsets *offsets) {
    const v8 none = v8_splat(-1), own = check->has_own ? v8_load(check->own) : v8_splat(0);
    heavy_check heavy = {own, {{none, none}, {check->has_own ? v8_abs(own) : none, none}}};
    v8 inputs[CORE_DEGREE];
    UNROLLED (e, most) {
        inputs[e] = own;
        if ((size_t)e < degree) {
            inputs[e] = input_of(check, (size_t)e);
            take_input(&heavy.groups[e % 2], &heavy.signs, inputs[e], (e + check->has_own) / 2);
        }
    }
    for (size_t e = (size_t)most; e < degree; e++) {
        const v8 input = input_of(check, e);
        v8_store(message_of(check, e), input);
        if (e % 2)
            take_input(&heavy.groups[1], &heavy.signs, input, 2);
        else
            take_input(&heavy.groups[0], &heavy.signs, input, 2);
    }
    const heavy_replies replies = replies_of(&heavy, offsets);
    UNROLLED (e, most)
        if ((size_t)e < degree)
            reply_heavily(check, (size_t)e, inputs[e], replies);
    for (size_t e = (size_t)most; e < degree; e++)
        reply_heavily(check, e, v8_load(message_of(check, e)), replies);
}

/* ---- Sum-product ----
 * As for a light check, from both ends, but every minimum is corrected. */

SIMD_INLINE void update_exactly(const check_vector *check, size_t degree, int8_t *prefixes) {
    const staircase *corrections = exact_corrections(SOFTBIT_LOGMAP);
    v8 signs = check->has_own ? v8_load(check->own) : v8_splat(MESSAGE_MAX);
    v8 before = v8_abs(signs), input;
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
