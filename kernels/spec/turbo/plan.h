/* How the general decoder cuts up and limits a code's blocks. The plan decides the bits that come
 * out, so it never depends on the instruction set. The reference reports it as an arithmetic. */
#ifndef SOFTBIT_SPEC_TURBO_PLAN_H
#define SOFTBIT_SPEC_TURBO_PLAN_H

#include "spec/trellis/rsc_code.h"
#include "spec/turbo/code.h"
#include "spec/turbo/window_plan.h"

/* At the working scale. A tail can make a bit certain, so its posteriors have a limit too. */
enum { TURBO_EXTRINSIC_MAX = 768, TURBO_TAIL_MAX = 8 * TURBO_EXTRINSIC_MAX };
enum { TURBO_BYTE_EXTRINSIC_MAX = 64 };

typedef struct {
    window_plan windows; /* without the warm-up, which depends on the block's LLRs */
    size_t lead_in;      /* known zeros before the block, which make the windows equal */
    int16_t channel_max, extrinsic_max, tail_max;
    int16_t wrong_state_cost; /* of starting in a state other than 0 */
} turbo_plan;

static inline rsc_code rsc_of(const turbo_constituent *c) {
    return (rsc_code){(int)c->memory,
                      (int)c->feedback,
                      (int)c->parities,
                      {(int)c->parity[0], (int)c->parity[1], (int)c->parity[2]}};
}

static inline size_t larger_memory(const turbo_code *code) {
    return max_size(code->constituents[0].memory, code->constituents[1].memory);
}

/* The bound of rsc_unnormalised_steps(). Within `memory` steps of a tail, two paths may stay apart
 * until the tail ends. */
static inline bool sums_fit(rsc_code code, int32_t channel_max) {
    enum { ROOM = 32400 }; /* the rest is for Log-MAP's corrections */
    const int32_t channel = (1 + code.parities) * channel_max;
    const int32_t steps = (int32_t)rsc_unnormalised_steps(code) + 2 * code.memory - 1;
    return steps * (channel + TURBO_EXTRINSIC_MAX) + code.memory * channel <= ROOM;
}

/* A trellis takes longer to forget where it started if it has more memory, or if fewer of its
 * parities arrived. `arrived` counts different code bits. */
static inline size_t warm_up_steps(const turbo_code *code, size_t arrived) {
    const size_t percent = (size_t)((uint64_t)arrived * 100 / 3 / code->block);
    const size_t rounds = percent > 80 ? 1 : percent > 55 ? 2 : percent > 42 ? 3 : 6;
    return rounds * max_size(8 * (larger_memory(code) - 1), 8);
}

static inline size_t longest_span(const turbo_code *code) {
    return max_size(96, 2 * warm_up_steps(code, code->length));
}

static inline turbo_plan plan_wide(const turbo_code *code) {
    enum { FEWEST_WINDOWS = 8, SHORTEST_WINDOW = 8 };
    turbo_plan plan = {.windows.windows = MAX_WINDOWS,
                       .channel_max = 320,
                       .extrinsic_max = TURBO_EXTRINSIC_MAX,
                       .tail_max = TURBO_TAIL_MAX};
    window_plan *cut = &plan.windows;
    while (cut->windows > FEWEST_WINDOWS && code->block / cut->windows < SHORTEST_WINDOW)
        cut->windows /= 2;
    const size_t rows = max_size(divide_up(code->block, cut->windows), SHORTEST_WINDOW);
    const size_t spans = divide_up(rows, longest_span(code));
    cut->span = divide_up(rows, spans);
    cut->rows = spans * cut->span;

    for (int which = 0; which < 2; which++)
        while (!sums_fit(rsc_of(&code->constituents[which]), plan.channel_max))
            plan.channel_max -= 64;
    plan.wrong_state_cost = (int16_t)(plan.channel_max + TURBO_EXTRINSIC_MAX);
    return plan;
}

/* Spans are multiples of every normalising period, so the last one is shorter. A second span costs
 * no warm-up, and spares the cache. With more, the last must outlast the code's warm-up. */
static inline window_plan narrow_windows(const turbo_code *code) {
    enum { PERIODS = 16 };
    const size_t windows = 2 * (size_t)MAX_WINDOWS, longest = longest_span(code);
    size_t rows = divide_up(code->block, windows);
    const size_t spans = rows <= longest / 2 ? 1 : max_size(divide_up(rows, longest), 2);
    const size_t span = spans == 1 ? rows : round_up(divide_up(rows, spans), PERIODS);
    if (spans > 2)
        rows = max_size(rows, (spans - 1) * span + longest / 2 + 1);
    return (window_plan){.windows = windows, .rows = rows, .span = span, .narrow = true};
}

/* A branch's magnitudes add up to 127 or less with one parity, and fit an unsigned byte with three.
 */
static inline turbo_plan plan_narrow(const turbo_code *code) {
    return (turbo_plan){.windows = narrow_windows(code),
                        .channel_max = 31,
                        .extrinsic_max = TURBO_BYTE_EXTRINSIC_MAX,
                        .tail_max = INT8_MAX,
                        .wrong_state_cost = INT8_MAX};
}

/* Twice the windows have twice the warm-ups, which in a short block outweigh the gain. */
static inline bool fills_narrow_windows(const turbo_code *code) {
    enum { SHORTEST_WINDOW = 16 };
    const size_t rows = divide_up(code->block, 2 * (size_t)MAX_WINDOWS);
    return rows >= max_size(SHORTEST_WINDOW, warm_up_steps(code, code->length) / 2);
}

static inline turbo_plan plan_turbo(const turbo_code *code, uint32_t metric_bits) {
    turbo_plan plan =
        metric_bits == 8 && fills_narrow_windows(code) ? plan_narrow(code) : plan_wide(code);
    plan.lead_in = plan.windows.windows * plan.windows.rows - code->block;
    return plan;
}

/* For a block of which `sent` LLRs in `sampled` say something, of `different` code bits. */
static inline size_t plan_warm_up(const turbo_plan *plan, const turbo_code *code, size_t different,
                                  size_t sent, size_t sampled) {
    const size_t steps =
        warm_up_steps(code, (size_t)((uint64_t)different * sent / max_size(sampled, 1)));
    const size_t spans = window_spans(&plan->windows);
    const size_t last_span = plan->windows.rows - (spans - 1) * plan->windows.span;
    return spans > 2 ? min_size(steps, last_span - 1) : steps;
}

#endif
