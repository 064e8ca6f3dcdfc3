/* The codes and blocks that a Viterbi decoder takes, and its plan for a tail-biting block. */
#ifndef SOFTBIT_SPEC_TRELLIS_VITERBI_H
#define SOFTBIT_SPEC_TRELLIS_VITERBI_H

#include <softbit/viterbi.h>

#include "spec/trellis/conv_code.h"

/* Bit i of sent[t] says whether generator i's bit is sent at step t of the cycle. */
typedef struct {
    size_t period;
    uint8_t sent[SOFTBIT_VITERBI_MAX_PERIOD];
} puncturing;

softbit_status softbit_viterbi_read_code(conv_taps *taps, const softbit_conv_code *code);
softbit_status softbit_viterbi_read_puncturing(puncturing *pattern, const conv_taps *taps,
                                               const softbit_viterbi_stream_config *config);

/* Paths forget their past in about memory / (1 - rate) steps. This is `times` that, in whole
 * memories, for `k` bits in `sent` values; and at most `most`. */
static inline size_t merging_steps(size_t times, size_t memory, size_t k, size_t sent,
                                   size_t most) {
    const size_t spare = sent > k ? sent - k : 1;
    return memory * min_size((times * sent + spare / 2) / spare, most / memory);
}

/* What to add to the shift of core/levels.h. Metrics grow with the code bits in a round, and a
 * block of mixed levels needs a finer step than a plain one. */
static inline int viterbi_extra_shift(const conv_taps *taps, bool plain) {
    const unsigned per_round = taps->memory * taps->outputs;
    return (plain ? 0 : 2) - (per_round >= 8) - (per_round >= 16) - (per_round >= 32);
}

/* While the winner's metric saturates, the gain is halved, up to this often. */
enum { VITERBI_MOST_HALVINGS = 6 };

/* From the useful values in a sample of a block, those in all `count` of it. */
static inline size_t sent_in_block(size_t sent, size_t sampled, size_t count) {
    return sampled == count ? sent : count / 32 * sent / (sampled / 32);
}

enum { VITERBI_SEARCHED_ROUNDS = 64 }; /* the most, in a block that is searched */

/* The steps on each side of a tail-biting block's start that are run to find its state there. It is
 * 0 where that would cost errors, as the block is short or has few parity bits: the states are then
 * searched. */
static inline size_t viterbi_warm_up(size_t memory, size_t k, size_t sent) {
    const bool searched =
        k < 6 * memory || (sent < k + 12 * memory && k < VITERBI_SEARCHED_ROUNDS * memory);
    return searched ? 0 : merging_steps(4, memory, k, sent, k);
}

/* In a short block, a second start is tried if its metric is this little `behind` the best. */
static inline bool viterbi_tries_second(size_t memory, size_t k, size_t behind) {
    return k < 16 * memory && behind < 12;
}

/* If the best path with open ends bites its tail, it is the answer. That is tried first where
 * finding the start would cost as much. */
static inline bool viterbi_tries_open_ends(size_t k, size_t warm_up) {
    return warm_up == 0 || k <= 2 * warm_up;
}

#endif
