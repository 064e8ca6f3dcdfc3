#include <string.h>

#include "receivers/joint_source/kernels.h"

struct softbit_joint_source_receiver {
    joint_frame frame;
    const softbit_backend *backend;
    const joint_exchange_kernels *kernels;
    softbit_turbo_decoder *turbo;
    softbit_siso *joint; /* in place of the first constituent decoder; or NULL */
    softbit_siso_options joint_options;

    uint32_t *places;                 /* [length] where each bit of the codeword is sent */
    softbit_llr *received, *codeword; /* [length] as sent, and as d0, d1 and d2 */
    softbit_llr *input, *extrinsic, *posterior;
    int16_t *end_costs; /* [states] */
    uint8_t *decisions;
};

static softbit_status lay_out_decoders(softbit_joint_source_receiver *receiver, arena *memory) {
    const joint_frame *frame = &receiver->frame;
    const softbit_turbo_decoder_config turbo_config = {sizeof turbo_config, frame->isa,
                                                       frame->metric_bits};
    size_t bytes;
    TRY(softbit_turbo_decoder_size(&bytes, &frame->code, &turbo_config));
    void *room = ARENA_TAKE(memory, uint8_t, bytes);
    if (room)
        TRY(softbit_turbo_decoder_init(&receiver->turbo, room, bytes, &frame->code, &turbo_config));
    if (frame->tree.nodes == 0)
        return SOFTBIT_OK;

    softbit_branch branches[MOST_JOINT_BRANCHES];
    const softbit_trellis trellis = softbit_source_tree_product(branches, &frame->tree);
    const softbit_siso_config config = joint_siso_config(frame);
    TRY(softbit_siso_size(&bytes, &trellis, &config));
    room = ARENA_TAKE(memory, uint8_t, bytes);
    receiver->end_costs = ARENA_TAKE(memory, int16_t, trellis.states);
    return room ? softbit_siso_init(&receiver->joint, room, bytes, &trellis, &config) : SOFTBIT_OK;
}

softbit_status softbit_joint_source_receiver_build(arena *memory, const void *code,
                                                   const void *config) {
    (void)code;
    softbit_joint_source_receiver made = {0};
    TRY(softbit_joint_frame_read(&made.frame, config));
    TRY(softbit_backend_get(&made.backend, made.frame.isa));
    made.kernels = SIMD_PICK(joint_exchange_kernels, made.backend);
    const size_t length = made.frame.length, padded = made.frame.k + JOINT_PADDING;

    softbit_joint_source_receiver *receiver = ARENA_TAKE(memory, softbit_joint_source_receiver, 1);
    made.places = ARENA_TAKE(memory, uint32_t, length);
    /* The order of sending is needed only here, so the two arrays of LLRs then take its place. */
    _Static_assert(sizeof(uint32_t) == 2 * sizeof(softbit_llr), "the order fills both arrays");
    void *order_then_llrs = ARENA_TAKE(memory, uint32_t, length);
    made.input = ARENA_TAKE(memory, softbit_llr, padded);
    made.extrinsic = ARENA_TAKE(memory, softbit_llr, padded);
    made.posterior = ARENA_TAKE(memory, softbit_llr, padded);
    made.decisions = ARENA_TAKE(memory, uint8_t, padded / 8);
    TRY(lay_out_decoders(&made, memory));
    if (!receiver)
        return SOFTBIT_OK;
    softbit_joint_frame_order(order_then_llrs, &made.frame);
    TRY(softbit_interleaver_invert(made.places, order_then_llrs, length));
    made.received = order_then_llrs;
    made.codeword = made.received + length;
    *receiver = made;
    return SOFTBIT_OK;
}

softbit_status softbit_joint_source_receiver_size(size_t *bytes,
                                                  const softbit_joint_source_config *config) {
    return object_size(softbit_joint_source_receiver_build, bytes, NULL, config);
}

softbit_status softbit_joint_source_receiver_init(softbit_joint_source_receiver **receiver,
                                                  void *memory, size_t bytes,
                                                  const softbit_joint_source_config *config) {
    return object_init(softbit_joint_source_receiver_build, receiver, memory, bytes, NULL, config);
}

/* The source may stop at any node, and each encoder state has one tail that leads to state 0. */
static void set_end_costs(softbit_joint_source_receiver *receiver) {
    int costs[ENCODER_STATES] = {0}, least = 0;
    for (int start = 0; start < ENCODER_STATES; start++) {
        for (size_t i = 0; i < 2 * (size_t)JOINT_TAIL_STEPS; i++) {
            const int llr = receiver->codeword[joint_tail_position(&receiver->frame, i)];
            costs[start] += joint_tail_bit(start, i) * (llr > JOINT_TAIL_MAX    ? JOINT_TAIL_MAX
                                                        : llr < -JOINT_TAIL_MAX ? -JOINT_TAIL_MAX
                                                                                : llr);
        }
        least = costs[start] < least ? costs[start] : least;
    }
    for (size_t state = 0; state < ENCODER_STATES * receiver->frame.tree.nodes; state++)
        receiver->end_costs[state] = (int16_t)(costs[state % ENCODER_STATES] - least);
}

static softbit_status decode_jointly(softbit_joint_source_receiver *receiver) {
    const size_t k = receiver->frame.k;
    receiver->kernels->add(receiver->input, receiver->codeword, receiver->extrinsic, k);
    const softbit_siso_input input = {.size = sizeof input,
                                      .ends = SOFTBIT_TRUNCATED,
                                      .input_llr = receiver->input,
                                      .code_llr = receiver->codeword + k + 4,
                                      .end_costs = receiver->end_costs};
    TRY(softbit_siso_decode(receiver->joint, receiver->extrinsic, NULL, &input, k, 1,
                            &receiver->joint_options));
    receiver->kernels->add(receiver->posterior, receiver->input, receiver->extrinsic, k);
    return SOFTBIT_OK;
}

/* Runs a constituent decoder on the other one's extrinsics. */
static softbit_status decode_half(softbit_joint_source_receiver *receiver, unsigned which) {
    if (which == 0 && receiver->joint)
        return decode_jointly(receiver);
    TRY(softbit_turbo_step(receiver->turbo, which));
    TRY(softbit_turbo_read(receiver->turbo, NULL, receiver->posterior, NULL));
    return softbit_turbo_read_extrinsic(receiver->turbo, receiver->extrinsic, which);
}

/* Hands its own extrinsics over, times `agreement` / 2 k. In Q15, 32767 stands for 1. */
static softbit_status pass_on(softbit_joint_source_receiver *receiver, unsigned which,
                              size_t agreement) {
    const size_t k = receiver->frame.k;
    receiver->kernels->scale(receiver->extrinsic, k,
                             (int16_t)min_size((agreement << 14) / k, INT16_MAX));
    if (which == 1 && receiver->joint)
        return SOFTBIT_OK;
    return softbit_turbo_write_extrinsic(receiver->turbo, receiver->extrinsic, which);
}

softbit_status softbit_joint_source_decode(softbit_joint_source_receiver *receiver, uint8_t *bits,
                                           softbit_llr *soft, softbit_turbo_result *result,
                                           const softbit_llr *llr,
                                           const softbit_joint_source_options *options) {
    if (!receiver || !bits)
        return SOFTBIT_ERR_NULL;
    softbit_joint_source_options chosen;
    TRY(softbit_joint_options_read(&chosen, options));
    TRY(softbit_interleave_llr(receiver->codeword, llr, receiver->places, receiver->frame.length));
    const softbit_turbo_options turbo_options = joint_turbo_options(&chosen);
    if (is_plain_turbo(&receiver->frame, &chosen))
        return softbit_turbo_decode(receiver->turbo, bits, soft, result, receiver->codeword,
                                    &turbo_options);

    const size_t k = receiver->frame.k;
    TRY(softbit_turbo_begin(receiver->turbo, receiver->codeword, &turbo_options));
    receiver->joint_options = joint_siso_options(chosen.algorithm);
    memset(receiver->extrinsic, 0, (k + JOINT_PADDING) * sizeof *receiver->extrinsic);
    set_end_costs(receiver);
    const bool scaled = chosen.algorithm == SOFTBIT_SCALED;
    stop_state stop = start_turbo_steps(&turbo_options, NULL);
    while (!steps_are_over(&stop)) {
        const unsigned which = stop.steps++ % 2;
        TRY(decode_half(receiver, which));
        const joint_verdict verdict = receiver->kernels->judge(
            receiver->decisions, receiver->posterior, receiver->extrinsic, k);
        stop.weakest = verdict.weakest;
        stop.stopped = scaled && verdict.agreement == 2 * k;
        if (!steps_are_over(&stop))
            TRY(pass_on(receiver, which, scaled ? verdict.agreement : 2 * k));
    }
    report_turbo_steps(result, &stop);
    memcpy(bits, receiver->decisions, k / 8);
    if (soft)
        memcpy(soft, receiver->posterior, k * sizeof *soft);
    return SOFTBIT_OK;
}

static softbit_status demapping_for(softbit_demap_options *config,
                                    const softbit_joint_source_receiver *receiver,
                                    const softbit_joint_source_options *options) {
    softbit_joint_source_options chosen;
    TRY(softbit_joint_options_read(&chosen, options));
    *config = (softbit_demap_options){.size = sizeof *config, .algorithm = chosen.algorithm};
    return receiver ? SOFTBIT_OK : SOFTBIT_ERR_NULL;
}

softbit_status softbit_joint_source_receive_ci16(softbit_joint_source_receiver *receiver,
                                                 uint8_t *bits, softbit_llr *soft,
                                                 softbit_turbo_result *result,
                                                 const softbit_ci16 *samples, float noise_variance,
                                                 const softbit_joint_source_options *options) {
    softbit_demap_options config;
    TRY(demapping_for(&config, receiver, options));
    TRY(softbit_demap_ci16(receiver->backend, receiver->received, samples, receiver->frame.samples,
                           &receiver->frame.constellation, noise_variance, &config));
    return softbit_joint_source_decode(receiver, bits, soft, result, receiver->received, options);
}

softbit_status softbit_joint_source_receive_cf32(softbit_joint_source_receiver *receiver,
                                                 uint8_t *bits, softbit_llr *soft,
                                                 softbit_turbo_result *result,
                                                 const softbit_cf32 *samples, float noise_variance,
                                                 const softbit_joint_source_options *options) {
    softbit_demap_options config;
    TRY(demapping_for(&config, receiver, options));
    TRY(softbit_demap_cf32(receiver->backend, receiver->received, samples, receiver->frame.samples,
                           &receiver->frame.constellation, noise_variance, &config));
    return softbit_joint_source_decode(receiver, bits, soft, result, receiver->received, options);
}
