#include "polar/steps.h"

/* Whether a node's positions are all `fill`: 0, or all ones. */
static inline bool is_all(const polar_bits *bits, size_t at, unsigned stage, uint32_t fill) {
    const size_t size = (size_t)1 << stage;
    if (size < POLAR_WORD)
        return bits_at(bits, at, size) == fill >> (POLAR_WORD - size);
    for (size_t i = at; i < at + size; i += POLAR_WORD)
        if (bits->words[i / POLAR_WORD] != fill)
            return false;
    return true;
}

typedef struct {
    polar_step *next;
    polar_bits used;
    size_t at; /* the first position that is undecided */
    unsigned stage, top, bottom;
    unsigned skipped; /* a bit for each stage: whether its last first child was */
    bool for_list, forked;
} walk;

static inline void add(walk *w, step_kind kind) { *w->next++ = (polar_step)(kind << 4 | w->stage); }

/* Goes down a node that is not frozen, and decides its first piece. */
static inline void descend(walk *w) {
    bool is_free;
    while (!(is_free = !w->for_list && is_all(&w->used, w->at, w->stage, UINT32_MAX)) &&
           w->stage > w->bottom) {
        const size_t size = (size_t)1 << --w->stage;
        const bool frozen = is_all(&w->used, w->at, w->stage, 0);
        add(w, !frozen ? STEP_FIRST : w->forked ? STEP_SKIP_AND_PAY : STEP_SKIP);
        w->at += frozen * size;
        w->skipped = (w->skipped & ~(1U << w->stage)) | (unsigned)frozen << w->stage;
    }
    add(w, is_free ? STEP_FREE : STEP_UNIT);
    w->at += (size_t)1 << w->stage;
    w->forked = w->for_list;
}

/* Goes up from a node that has ended, to the next one that is not frozen. False if there is none.
 */
static inline bool ascend(walk *w) {
    for (;;) {
        if (w->for_list && w->at >> w->top)
            return false;
        for (; w->stage < w->top && (w->at >> w->stage & 1) == 0; w->stage++)
            add(w, w->skipped >> w->stage & 1 ? STEP_COPY : STEP_JOIN);
        if (w->stage == w->top)
            return false;
        const bool frozen = is_all(&w->used, w->at, w->stage, 0);
        if (!frozen || w->for_list)
            add(w, STEP_SECOND);
        if (!frozen)
            return true;
        add(w, STEP_FROZEN);
        w->at += (size_t)1 << w->stage;
    }
}

void softbit_polar_plan(polar_step *steps, const polar_layout *layout, size_t unit, bool for_list) {
    const unsigned top = (unsigned)__builtin_ctz((unsigned)layout->length);
    walk w = {.stage = top,
              .top = top,
              .bottom = (unsigned)__builtin_ctz((unsigned)unit),
              .for_list = for_list};
    w.next = steps;
    for (size_t i = 0; i < POLAR_WORDS; i++)
        w.used.words[i] = layout->data.words[i] | layout->checks.words[i];
    do
        descend(&w);
    while (ascend(&w));
    add(&w, STEP_END);
}
