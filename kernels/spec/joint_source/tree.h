/* A source code's tree, and its product with LTE's constituent code. The reference shares them. */
#ifndef SOFTBIT_SPEC_JOINT_SOURCE_TREE_H
#define SOFTBIT_SPEC_JOINT_SOURCE_TREE_H

#include <softbit/joint_source.h>

#include "core/common.h"

enum { ENCODER_STATES = 8, MOST_JOINT_BRANCHES = 2 * ENCODER_STATES * SOFTBIT_SOURCE_MAX_NODES };
enum { ROOT = 0, NO_WORD = UINT8_MAX };

typedef struct {
    bool exists;
    uint8_t next; /* the root, if this bit ends a word */
    uint8_t word; /* that it ends, or NO_WORD */
} tree_branch;

typedef struct {
    size_t nodes;
    tree_branch branches[SOFTBIT_SOURCE_MAX_NODES][2];
    double mass[SOFTBIT_SOURCE_MAX_NODES][2]; /* the probability of the words that take a branch */
} source_tree;

softbit_status softbit_source_tree_grow(source_tree *tree, const softbit_source_code *code);

/* State 8 n + s is node n with encoder state s. A branch costs -ln P(bit | node), rounded. */
softbit_trellis softbit_source_tree_product(softbit_branch branches[MOST_JOINT_BRANCHES],
                                            const source_tree *tree);

static inline unsigned bit_of_word(const softbit_source_word *word, uint32_t index) {
    return word->bits >> (word->length - 1 - index) & 1;
}

#endif
