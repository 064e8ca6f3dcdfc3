/* The LDPC presets. The kernel's checks are no plain min-sum, and its reference already has them
 * bit for bit, so these models run that reference. */
#ifndef SOFTBIT_REF_MODEL_LDPC_PRESET_H
#define SOFTBIT_REF_MODEL_LDPC_PRESET_H

#include "ref/model/model.h"
#include "spec/ldpc/code.h"

/* What both kinds of LDPC model have. */
#define LDPC_KIND                                                                                  \
    .default_iterations = 10, .steps_per_iteration = 1,                                            \
    .stop_rules = ((2U << SOFTBIT_STOP_CRC16) - 1) & ~(1U << SOFTBIT_STOP_AGREEMENT)

static inline void size_ldpc_model(softbit_ref_model *model, const ldpc_shape *shape,
                                   const ldpc_hardware *hardware) {
    model->k = ldpc_message_bits(shape);
    model->length = ldpc_code_bits(shape);
    model->soft_count = ldpc_soft_bits(shape);
    model->posterior_bits = hardware->posterior.bits;
}

/* On failure, `model` may still need destroying. */
softbit_status softbit_ref_ldpc_preset_create(softbit_ref_model **model,
                                              const ldpc_hardware *hardware,
                                              const softbit_ldpc_code *code);

#endif
