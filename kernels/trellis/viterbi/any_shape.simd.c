/* The passes as plain loops, for a compact build and for the largest codes. */
#define FOR_SHAPE(i, count)                                                                        \
    for (int i = 0; (i) < (count); (i)++) /* NOLINT(*-macro-parentheses)                           \
                                           */
#include "trellis/viterbi/passes-inl.h"

static shape shape_of(const viterbi_engine *engine) {
    return (shape){(int)engine->taps.memory, (int)engine->tables};
}

static uint32_t advance(const viterbi_engine *engine, size_t steps, size_t first_round) {
    return advance_in_shape(engine, steps, first_round, shape_of(engine));
}

static void meet(const viterbi_engine *engine, const meeting *plan) {
    meet_in_shape(engine, plan, true, shape_of(engine));
}

SIMD_DEFINE(viterbi_any_shape_kernels) = {advance, meet};
