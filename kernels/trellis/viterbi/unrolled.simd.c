/* The passes with a loop for each usual shape, whose metrics and origins are then registers. */
#define FOR_SHAPE UNROLLED
#include "trellis/viterbi/passes-inl.h"

#define ANY_SHAPE SIMD_APPLY(SIMD_TABLE, viterbi_any_shape_kernels, SIMD_TARGET)

#ifdef SOFTBIT_COMPACT
enum { MOST_UNROLLED_VECTORS = 0 };
#else
enum { MOST_UNROLLED_VECTORS = V8_LANES > 16 ? 8 : 4 }; /* more would spill, and gain little */
#endif

SIMD_INLINE bool unrolls(const viterbi_engine *engine, unsigned memory) {
    return vectors_for((int)memory) <= MOST_UNROLLED_VECTORS && engine->taps.memory == memory &&
           engine->tables == 1;
}

#define EACH_MEMORY(CASE) CASE(6) CASE(2) CASE(3) CASE(4) CASE(5) CASE(7) CASE(8)

static uint32_t advance(const viterbi_engine *engine, size_t steps, size_t first_round) {
#define ADVANCE(m)                                                                                 \
    if (unrolls(engine, m))                                                                        \
        return advance_in_shape(engine, steps, first_round, (shape){m, 1});
    EACH_MEMORY(ADVANCE)
    return ANY_SHAPE.advance(engine, steps, first_round);
}

/* Without a record the compiler drops the origins, which is worth a loop for LTE's code. */
static void meet(const viterbi_engine *engine, const meeting *plan) {
    if (unrolls(engine, 6) && !plan->recorded) {
        meet_in_shape(engine, plan, false, (shape){6, 1});
        return;
    }
#define MEET(m)                                                                                    \
    if (unrolls(engine, m)) {                                                                      \
        meet_in_shape(engine, plan, true, (shape){m, 1});                                          \
        return;                                                                                    \
    }
    EACH_MEMORY(MEET)
    ANY_SHAPE.meet(engine, plan);
}

SIMD_DEFINE(viterbi_pass_kernels) = {advance, meet};
