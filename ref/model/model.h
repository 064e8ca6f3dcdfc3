/* What the models of each kind of code share. Each kind's own struct starts with this one. */
#ifndef SOFTBIT_REF_MODEL_MODEL_H
#define SOFTBIT_REF_MODEL_MODEL_H

#include "ref/model/words.h"

typedef struct {
    uint32_t default_iterations, steps_per_iteration;
    unsigned stop_rules; /* a bit for each softbit_stop that it has */

    /* Begins the first of `blocks`, and as many of the next as can run beside it; sets `lanes`. */
    softbit_status (*begin)(softbit_ref_model *model, const double *llr, size_t blocks);
    /* Runs step `steps_run`. */
    void (*step)(softbit_ref_model *model);
    /* Puts a stage of lane 0 in the model's `stage`, and sets `count` and `bits`; or returns false.
     */
    bool (*read)(softbit_ref_model *model, softbit_ref_model_stage *stage, const char *name);
    void (*close)(softbit_ref_model *model);
} model_kind;

struct softbit_ref_model {
    const model_kind *kind;
    const decoder_ports *ports;
    size_t k, length;
    int32_t posterior_bits;
    const words *posterior; /* [k] in the hardware's sign */
    int16_t *stage;         /* room for the largest */
    uint8_t *previous_bits; /* [LANES][bytes_for_bits(k)] */

    size_t lanes; /* in use; 0 before a block is begun */
    uint32_t steps_run;
    double step[LANES];
};

/* For a kind to call once it has set `k`. */
softbit_status softbit_ref_model_open(softbit_ref_model *model, size_t largest_stage);

/* Ends a `_create`: on failure, it destroys the model. */
softbit_status softbit_ref_model_created(softbit_ref_model **model, char *message,
                                         softbit_status status);

/* Copies lane 0 to the stage. Returns true. */
bool softbit_ref_give_stage(softbit_ref_model *model, softbit_ref_model_stage *stage,
                            const words *from, size_t count, int32_t bits);

#endif
