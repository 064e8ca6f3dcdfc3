/* The decoder's vector kernels. Each works on the blocks that lie side by side in a plan. */
#ifndef SOFTBIT_LDPC_KERNELS_H
#define SOFTBIT_LDPC_KERNELS_H

#include "core/byte_gain.h"
#include "ldpc/plan.h"

enum { LDPC_MOST_BLOCKS = 128 };

/* The first iteration has no old messages to read, and the last may have no use for new ones. */
typedef enum { LDPC_FIRST, LDPC_MIDDLE, LDPC_LAST } ldpc_stage;

typedef struct {
    size_t lanes;
    /* One iteration. */
    void (*iterate)(const ldpc_plan *plan, softbit_algorithm algorithm, ldpc_stage stage);
} ldpc_iteration_kernels;

typedef struct {
    /* Clears holds[b] for each block b that fails a check. */
    void (*test_parity)(const ldpc_plan *plan, bool *holds);
    /* The posteriors of a row's own column. */
    void (*finish_own_column)(const ldpc_plan *plan, int8_t *posteriors, const ldpc_row *row,
                              softbit_algorithm algorithm);
} ldpc_review_kernels;

typedef struct {
    /* For min-sum, from one block's code bits. `guess` is kept from block to block, and changes
     * only how soon the gain is found. */
    block_gain (*find_gain)(int *guess, const softbit_llr *llr, const ldpc_shape *shape);
} ldpc_gain_kernels;

typedef struct {
    /* Fills `channel` from `count` blocks. Any others are silent. */
    void (*quantise)(const ldpc_plan *plan, const softbit_llr *llr, const block_gain *gains,
                     size_t count);
    /* Fills the homes from `channel`. */
    void (*load_homes)(const ldpc_plan *plan);
    /* Puts the posteriors of some homes, not rotated, in the first half of the spare slots. */
    void (*gather)(const ldpc_plan *plan, size_t first_home, size_t count);
    /* Takes `count` values of each block from there, and returns them block after block. */
    const int8_t *(*separate)(const ldpc_plan *plan, size_t count);
    /* Packs the decisions, and returns the smallest magnitude, in the unit of the input. */
    softbit_llr (*decide)(uint8_t *bits, const int8_t *posteriors, size_t count, block_gain gain);
    /* The same without those steps, for one block with no fillers, in whole vectors. */
    softbit_llr (*decide_at_home)(uint8_t *bits, const ldpc_plan *plan, block_gain gain);
    /* `llr` is NULL for a punctured column. */
    void (*write_soft)(softbit_llr *soft, const int8_t *posteriors, const softbit_llr *llr,
                       size_t count, block_gain gain);
} ldpc_io_kernels;

SIMD_DECLARE(ldpc_iteration_kernels);
SIMD_DECLARE(ldpc_review_kernels);
SIMD_DECLARE(ldpc_gain_kernels);
SIMD_DECLARE(ldpc_io_kernels);

#endif
