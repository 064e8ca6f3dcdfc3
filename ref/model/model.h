/* What the models of each kind of code share. Each kind's own struct starts with this one. */
#ifndef SOFTBIT_REF_MODEL_MODEL_H
#define SOFTBIT_REF_MODEL_MODEL_H

#include "ref/model/words.h"

typedef struct {
    uint32_t default_iterations, steps_per_iteration;
    unsigned stop_rules; /* a bit for each softbit_stop that it has */

    /* Begins the first of `blocks`, and as many of the next as can run beside it; sets `lanes`. A
     * demapper has neither this nor `step`. */
    softbit_status (*begin)(softbit_ref_model *model, const double *llr, size_t blocks);
    /* Runs step `steps_run`. */
    void (*step)(softbit_ref_model *model);
    /* Puts a stage of lane 0 in the model's `stage`, and sets `count` and `bits`; or returns false.
     */
    bool (*read)(softbit_ref_model *model, softbit_ref_model_stage *stage, const char *name);
    void (*close)(softbit_ref_model *model);

    /* For SOFTBIT_STOP_PARITY: not 0 in each lane where a check fails. */
    words (*failed_checks)(const softbit_ref_model *model);
    /* Or NULL. It decodes a whole block, in place of `begin` and `step`. */
    softbit_status (*decode_one)(softbit_ref_model *model, uint8_t *bits, double *soft,
                                 softbit_turbo_result *result, const double *llr,
                                 const softbit_ref_model_options *options);
} model_kind;

struct softbit_ref_model {
    const model_kind *kind;
    const decoder_ports *ports;
    size_t k, length, soft_count;
    int32_t posterior_bits;
    const words *posterior; /* [soft_count] in the hardware's sign */
    int16_t *stage;         /* room for the largest */
    uint8_t *previous_bits; /* [LANES][bytes_for_bits(k)] */

    size_t lanes; /* in use; 0 before a block is begun */
    uint32_t steps_run;
    double step[LANES];
};

/* Starts a `_create`. */
softbit_status softbit_ref_model_wanted(softbit_ref_model **model, char *message,
                                        const softbit_ref_hardware *hardware,
                                        hardware_section section);

/* For a kind to call once it has set `k`. */
softbit_status softbit_ref_model_open(softbit_ref_model *model, size_t largest_stage);

/* Ends a `_create`: on failure, it destroys the model. */
softbit_status softbit_ref_model_created(softbit_ref_model **model, char *message,
                                         softbit_status status);

/* These two end a kind's `read`, so they return true. The second copies lane 0 to the stage. */
static inline bool give_count(softbit_ref_model_stage *stage, size_t count, int32_t bits) {
    stage->count = count;
    stage->bits = (uint32_t)bits;
    return true;
}

bool softbit_ref_give_stage(softbit_ref_model *model, softbit_ref_model_stage *stage,
                            const words *from, size_t count, int32_t bits);

#endif
