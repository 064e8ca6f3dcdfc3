/* The Viterbi recursion, with one state in each byte lane, as blocks and streams share it.
 *
 * Metrics are updated in place. A lane's number is the encoder's register, kept as a ring: each
 * step overwrites the oldest bit where it lies. So the two paths into a lane come from that lane
 * and from its partner, whose number differs in that bit. With a memory of 3:
 *
 *                      bit 2   bit 1   bit 0     partner
 *     at the start     w(-3)   w(-2)   w(-1)
 *     after step 0     w(0)    w(-2)   w(-1)     lane ^ 4
 *     after step 1     w(0)    w(1)    w(-1)     lane ^ 2
 *     after step 2     w(0)    w(1)    w(2)      lane ^ 1
 *
 * That is one round. After it a lane's number is its state again, and is also the round's bits.
 * Each survivor carries along the lane in which it began the round, its origin. The traceback is
 * therefore one load for each round.
 *
 * Costs are never negative, so a metric that saturates stays so until the round ends. Saturation
 * only flatters a path. So a winner that ends no round at 255 is the true one; otherwise the gain
 * was too high. */
#ifndef SOFTBIT_TRELLIS_VITERBI_ENGINE_H
#define SOFTBIT_TRELLIS_VITERBI_ENGINE_H

#include "core/levels.h"
#include "core/object.h"
#include "spec/trellis/viterbi.h"
#include "trellis/conv/code_bytes.h"

/* A step's branch costs are a table by label, or two for a label of more than TABLE_BITS. */
enum { TABLE_BITS = 4, TABLE_BYTES = 1 << TABLE_BITS, MOST_TABLES = 2 };
enum { WIDEST_VECTOR = 2 * SOFTBIT_FAMILY_LANES_, UNREACHED = UINT8_MAX };

typedef enum { FORWARD, BACKWARD } direction;

typedef struct {
    conv_taps taps;
    const softbit_backend *backend;
    size_t states, row; /* a row has a byte for each state, repeated to fill a vector */
    size_t tables, table_bytes;
    int survey_shift; /* the last one, as a guess at the next */

    uint8_t *labels;             /* [tables][memory][straight, crossing][row] */
    uint8_t *lane_states;        /* [row] */
    uint8_t *spreads;            /* [outputs][TABLE_BYTES]: see costs.simd.c */
    uint8_t *costs[MOST_TABLES]; /* [steps][table_bytes], or less: see costs.simd.c */
    uint8_t *metrics[2];         /* for each direction: [row] */
    uint8_t *history[2];         /* [rounds][origins, metrics before normalising][states] */
    uint8_t *states_passed;      /* [rounds + 1] the winner's, between rounds */
    uint8_t *path;               /* a byte that ends in the first state, then w for each step */
    uint8_t *codeword;
    code_tables *encoding;
} viterbi_engine;

/* Costs are kept for `steps`, and each direction's history for so many rounds. */
void softbit_viterbi_lay_out(viterbi_engine *engine, arena *memory, size_t steps,
                             size_t forward_rounds, size_t backward_rounds);

/* For LLRs that carry k bits. Its shift is the first to try for their costs. */
static inline block_survey survey_for_costs(viterbi_engine *engine, const softbit_llr *llr,
                                            size_t count, size_t k) {
    block_survey survey = SIMD_PICK(uninterleaved_levels_kernels, engine->backend)
                              ->survey(llr, count, k, engine->survey_shift);
    engine->survey_shift = survey.shift;
    survey.shift += viterbi_extra_shift(&engine->taps, survey.plain);
    return survey;
}

/* Writes the `path` of `steps` that is in `state` where its last `backward_rounds` start. Returns
 * whether its metric saturated. */
bool softbit_viterbi_trace(const viterbi_engine *engine, size_t state, size_t steps,
                           size_t backward_rounds);

/* The input bits of k steps of the path, from step `first`, a multiple of 8. */
void softbit_viterbi_read_bits(const viterbi_engine *engine, uint8_t *bits, size_t first, size_t k);

/* Encodes `steps` of the path into `codeword`, from step `first`, a multiple of 8. */
void softbit_viterbi_encode_path(const viterbi_engine *engine, size_t first, size_t steps);

/* A pass in each direction, of as many rounds. */
typedef struct {
    size_t forward_from, backward_from; /* steps */
    size_t rounds;
    bool recorded;      /* in the history, */
    size_t first_round; /* whose forward part already has this many */
} meeting;

typedef struct {
    /* Takes the forward metrics over `steps`, and writes origins from `first_round` on. It ends
     * with a whole round, so the first may start part of the way through. Returns what normalising
     * took from the metrics. */
    uint32_t (*advance)(const viterbi_engine *engine, size_t steps, size_t first_round);
    /* Leaves the sum of the two directions' metrics in the forward ones. */
    void (*meet)(const viterbi_engine *engine, const meeting *plan);
} viterbi_pass_kernels, viterbi_any_shape_kernels;

typedef struct {
    uint32_t received, errors; /* as in softbit_viterbi_result */
} sign_counts;

typedef struct {
    void (*write_costs)(const viterbi_engine *engine, const softbit_llr *llr, size_t steps,
                        int shift);
    sign_counts (*count_signs)(const softbit_llr *llr, const uint8_t *codeword, size_t count);
    /* The first whose metric is the least. */
    size_t (*best_state)(const viterbi_engine *engine, const uint8_t *metrics);
} viterbi_cost_kernels;

SIMD_DECLARE(viterbi_pass_kernels);
SIMD_DECLARE(viterbi_any_shape_kernels);
SIMD_DECLARE(viterbi_cost_kernels);

#define PASSES(engine) SIMD_PICK(viterbi_pass_kernels, (engine)->backend)
#define COSTS(engine) SIMD_PICK(viterbi_cost_kernels, (engine)->backend)

object_builder softbit_viterbi_build, softbit_viterbi_stream_build;

#endif
