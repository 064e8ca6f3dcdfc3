/* What the receiver and its reference share: the checks of their arguments, and the order in which
 * the code bits are sent. */
#ifndef SOFTBIT_SPEC_JOINT_SOURCE_FRAME_H
#define SOFTBIT_SPEC_JOINT_SOURCE_FRAME_H

#include "core/iteration.h"
#include "spec/joint_source/tree.h"
#include "spec/trellis/rsc_code.h"

enum { JOINT_EXTRINSIC_MAX = 96 * SOFTBIT_LLR_PER_NAT, JOINT_TAIL_MAX = 192 * SOFTBIT_LLR_PER_NAT };
enum { JOINT_TAIL_STEPS = 3 };

typedef struct {
    size_t k, length, samples;
    softbit_isa isa;
    uint32_t metric_bits;
    softbit_constellation constellation;
    softbit_bit_mapping mapping;
    softbit_turbo_code code;
    source_tree tree; /* of no nodes, without a source code */
} joint_frame;

softbit_status softbit_joint_frame_read(joint_frame *frame,
                                        const softbit_joint_source_config *given);

/* [length] Where each bit that is sent stands in the codeword: d0, d1, d2. */
void softbit_joint_frame_order(uint32_t *order, const joint_frame *frame);

/* Where bit i of the tails stands, the first encoder's first: input, parity, input, ... */
static inline size_t joint_tail_position(const joint_frame *frame, size_t i) {
    return i % 3 * (frame->k + 4) + frame->k + i / 3;
}

/* That value, if the block leaves the encoder in state `start`. */
static inline int joint_tail_bit(int start, size_t i) {
    const int state = start >> i / 2;
    return rsc_label(RSC_LTE, state, rsc_tail_input(RSC_LTE, state)) >> i % 2 & 1;
}

/* Fills in the defaults. */
softbit_status softbit_joint_options_read(softbit_joint_source_options *options,
                                          const softbit_joint_source_options *given);

/* For the constituent decoders, which leave all scaling to the loop. */
static inline softbit_algorithm unscaled(softbit_algorithm algorithm) {
    return algorithm == SOFTBIT_LOGMAP ? SOFTBIT_LOGMAP : SOFTBIT_MAXLOG;
}

static inline softbit_turbo_options
joint_turbo_options(const softbit_joint_source_options *options) {
    return (softbit_turbo_options){.size = sizeof(softbit_turbo_options),
                                   .algorithm = unscaled(options->algorithm),
                                   .iterations = options->iterations};
}

static inline softbit_siso_options joint_siso_options(softbit_algorithm algorithm) {
    return (softbit_siso_options){.size = sizeof(softbit_siso_options),
                                  .algorithm = unscaled(algorithm)};
}

static inline softbit_siso_config joint_siso_config(const joint_frame *frame) {
    return (softbit_siso_config){
        .size = sizeof(softbit_siso_config), .isa = frame->isa, .max_steps = (uint32_t)frame->k};
}

/* With no source and no scaling, nothing is left to do between half-iterations. */
static inline bool is_plain_turbo(const joint_frame *frame,
                                  const softbit_joint_source_options *options) {
    return frame->tree.nodes == 0 && options->algorithm != SOFTBIT_SCALED;
}

#endif
