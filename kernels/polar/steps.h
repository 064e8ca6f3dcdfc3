/* The walk over a code's tree, as a list of steps that is made once for each code.
 *
 * A node of stage s decides 2^s positions. From its LLRs p and q, in two halves, its first child
 * gets f = sign(p q) min(|p|, |q|), and returns bits v. The second gets g = q + (1 - 2 v) p, and
 * returns w. The node returns (v ^ w, w). */
#ifndef SOFTBIT_POLAR_STEPS_H
#define SOFTBIT_POLAR_STEPS_H

#include "spec/polar/layout.h"

typedef enum {
    STEP_FIRST,        /* f, for a first child of this stage */
    STEP_SECOND,       /* g, for a second child */
    STEP_SKIP,         /* the first child is frozen: g with v = 0 */
    STEP_SKIP_AND_PAY, /* the same, and paths pay for those frozen bits */
    STEP_FROZEN,       /* a second child is frozen */
    STEP_FREE,         /* a node is all data, and there is one path: the LLRs' signs decide */
    STEP_UNIT,         /* a node of the smallest size, which is decided in registers */
    STEP_JOIN,         /* both children of this stage have ended */
    STEP_COPY,         /* the same, after a skip */
    STEP_END,
} step_kind;

typedef uint8_t polar_step;
static inline step_kind kind_of(polar_step step) { return (step_kind)(step >> 4); }
static inline unsigned stage_of(polar_step step) { return step & 15U; }

/* Each node above the units takes at most three steps. */
static inline size_t most_steps(size_t length, size_t unit) { return 4 * length / unit; }

/* `unit` is a power of two up to POLAR_WORD. A list's steps end with its last decision; one path's
 * go on to give the whole codeword. */
void softbit_polar_plan(polar_step *steps, const polar_layout *layout, size_t unit, bool for_list);

/* The bits of `size` positions within one word, the last one lowest. */
static inline uint32_t bits_at(const polar_bits *bits, size_t at, size_t size) {
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): size is 1 to 32. */
    return bits->words[at / POLAR_WORD] << at % POLAR_WORD >> (POLAR_WORD - size);
}

#endif
