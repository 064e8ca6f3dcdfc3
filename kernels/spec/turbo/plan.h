/* How the general decoder cuts up and limits a code's blocks. The plan decides the bits that come
 * out, so it never depends on the instruction set. The reference reports it as an arithmetic. */
#ifndef SOFTBIT_SPEC_TURBO_PLAN_H
#define SOFTBIT_SPEC_TURBO_PLAN_H

#include "spec/trellis/rsc_code.h"
#include "spec/turbo/code.h"
#include "spec/turbo/window_plan.h"

/* At the working scale. A tail can make a bit certain, so its posteriors have a limit too. */
enum { TURBO_EXTRINSIC_MAX = 768, TURBO_TAIL_MAX = 8 * TURBO_EXTRINSIC_MAX };

typedef struct {
    window_plan windows; /* without the warm-up, which depends on the block's LLRs */
    size_t lead_in;      /* known zeros before the block, which make the windows equal */
    int16_t channel_max;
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

static inline turbo_plan plan_turbo(const turbo_code *code) {
    enum { FEWEST_WINDOWS = 8, SHORTEST_WINDOW = 8, USUAL_SPAN = 96 };
    turbo_plan plan = {.windows.windows = MAX_WINDOWS, .channel_max = 320};
    window_plan *cut = &plan.windows;
    while (cut->windows > FEWEST_WINDOWS && code->block / cut->windows < SHORTEST_WINDOW)
        cut->windows /= 2;
    const size_t rows = max_size(divide_up(code->block, cut->windows), SHORTEST_WINDOW);
    const size_t spans =
        divide_up(rows, max_size(USUAL_SPAN, 2 * warm_up_steps(code, code->length)));
    cut->span = divide_up(rows, spans);
    cut->rows = spans * cut->span;
    plan.lead_in = cut->windows * cut->rows - code->block;

    for (int which = 0; which < 2; which++)
        while (!sums_fit(rsc_of(&code->constituents[which]), plan.channel_max))
            plan.channel_max -= 64;
    return plan;
}

/* For a block of which `sent` LLRs in `sampled` say something, of `different` code bits. */
static inline size_t plan_warm_up(const turbo_plan *plan, const turbo_code *code, size_t different,
                                  size_t sent, size_t sampled) {
    const size_t steps =
        warm_up_steps(code, (size_t)((uint64_t)different * sent / max_size(sampled, 1)));
    return window_spans(&plan->windows) > 2 ? min_size(steps, plan->windows.span - 1) : steps;
}

#endif
