/* A turbo code's constituent decoder in a hardware's words. Here metrics are costs and a positive
 * input means 0, whatever the hardware's sign. */
#ifndef SOFTBIT_REF_MODEL_CONSTITUENT_H
#define SOFTBIT_REF_MODEL_CONSTITUENT_H

#include "ref/model/words.h"
#include "spec/trellis/rsc_code.h"

enum { MODEL_MAX_STATES = 1 << SOFTBIT_TURBO_MAX_MEMORY };

/* The keys that a preset may leave to the kernel, with nothing left open. */
typedef struct {
    size_t window, span, warm_up, normalise_every;
    int32_t start_cost;
} trellis_plan;

typedef struct {
    uint16_t state, label; /* the state at its other end */
} model_branch;

/* The Log-MAP table as a sum of these: it adds `size` while minus the distance is at least `least`.
 */
typedef struct {
    words least, size;
} table_stair;

typedef struct {
    const turbo_hardware *hardware;
    rsc_code code;
    size_t steps, states;
    /* Modulo metrics are held this many bits up, so that they wrap as the lanes do. */
    int spare_bits;
    model_branch into[MODEL_MAX_STATES][2], out_of[MODEL_MAX_STATES][2];
    table_stair stairs[MOST_LISTED];
    size_t stair_count;

    trellis_plan plan;
    words *input, *parity, *output; /* [steps], [steps][parities], [steps] */
    /* Each is [steps + 1][states]. An edge is what a run starts from, and is kept at that step. */
    words *alpha, *beta, *alpha_edges, *beta_edges;
} model_constituent;

/* `hardware` must outlive it. Close it even if this fails. */
softbit_status softbit_ref_trellis_open(model_constituent *decoder, const turbo_hardware *hardware,
                                        rsc_code code, size_t steps);
void softbit_ref_trellis_close(model_constituent *decoder);

/* Forgets the last block. `tail` is [memory][1 + parities], or NULL if the code has none. */
void softbit_ref_trellis_restart(model_constituent *decoder, trellis_plan plan, const words *tail,
                                 bool ends_in_zero);

/* From `input` and `parity` to `output`, the posteriors. */
void softbit_ref_trellis_run(model_constituent *decoder);

/* The [states] betas after a step, from which the latest run found its posterior. */
const words *softbit_ref_trellis_beta_after(const model_constituent *decoder, size_t step);

#endif
