#include <softbit/ref/joint_source.h>
#include <softbit/ref/qam.h>
#include <softbit/ref/trellis.h>
#include <softbit/ref/turbo.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pass.h"
#include "ref/turbo/arithmetic.h"
#include "spec/joint_source/frame.h"

enum { MAX_K = SOFTBIT_LTE_MAX_K, MAX_LENGTH = SOFTBIT_LTE_CODE_BITS(MAX_K) };

static const double eighth = 1.0 / SOFTBIT_LLR_PER_NAT;

struct softbit_ref_joint_source_receiver {
    joint_frame frame;
    softbit_ref_turbo_decoder *turbo;
    uint32_t order[MAX_LENGTH];

    /* The ideal trellis has no costs of its own, which would be rounded: it takes them as metrics.
     */
    softbit_trellis rounded, ideal;
    softbit_branch rounded_branches[MOST_JOINT_BRANCHES], ideal_branches[MOST_JOINT_BRANCHES];
    double *costs; /* [k][nodes][2] -ln P(bit | node) */

    bool bit_true;
    softbit_algorithm algorithm;
    double received[MAX_LENGTH], codeword[MAX_LENGTH];
    double input[MAX_K], extrinsic[MAX_K], posterior[MAX_K];
    uint8_t decisions[MAX_K / 8];
};

static softbit_status make_trellises(softbit_ref_joint_source_receiver *receiver) {
    const source_tree *tree = &receiver->frame.tree;
    receiver->rounded = softbit_source_tree_product(receiver->rounded_branches, tree);
    receiver->ideal = softbit_source_tree_product(receiver->ideal_branches, tree);
    receiver->ideal.metric_count = (uint32_t)(2 * tree->nodes);
    for (size_t i = 0; i < receiver->ideal.branch_count; i++) {
        softbit_branch *branch = &receiver->ideal_branches[i];
        branch->cost = 0;
        branch->metric = (uint16_t)(branch->from / ENCODER_STATES * 2 + branch->input);
    }

    const size_t count = receiver->frame.k * receiver->ideal.metric_count;
    receiver->costs = calloc(count, sizeof *receiver->costs);
    if (!receiver->costs)
        return SOFTBIT_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        const double *mass = tree->mass[i / 2 % tree->nodes];
        if (mass[i % 2] > 0)
            receiver->costs[i] = -log(mass[i % 2] / (mass[0] + mass[1]));
    }
    return SOFTBIT_OK;
}

static softbit_status prepare(softbit_ref_joint_source_receiver *receiver,
                              const softbit_joint_source_config *config) {
    TRY(softbit_joint_frame_read(&receiver->frame, config));
    softbit_joint_frame_order(receiver->order, &receiver->frame);
    if (receiver->frame.tree.nodes > 0)
        TRY(make_trellises(receiver));
    return softbit_ref_turbo_decoder_create(&receiver->turbo, &receiver->frame.code);
}

softbit_status
softbit_ref_joint_source_receiver_create(softbit_ref_joint_source_receiver **receiver,
                                         const softbit_joint_source_config *config) {
    if (!receiver)
        return SOFTBIT_ERR_NULL;
    *receiver = calloc(1, sizeof **receiver);
    const softbit_status status = *receiver ? prepare(*receiver, config) : SOFTBIT_ERR_MEMORY;
    if (status != SOFTBIT_OK) {
        softbit_ref_joint_source_receiver_destroy(*receiver);
        *receiver = NULL;
    }
    return status;
}

void softbit_ref_joint_source_receiver_destroy(softbit_ref_joint_source_receiver *receiver) {
    if (!receiver)
        return;
    softbit_ref_turbo_decoder_destroy(receiver->turbo);
    free(receiver->costs);
    free(receiver);
}

/* ---- The joint decoder ---- */

/* The source may stop at any node, and each encoder state has one way home. */
static void cost_of_ending(double *costs, size_t states, const double *tail) {
    double least = 0;
    for (size_t state = 0; state < states; state++) {
        costs[state] = 0;
        for (size_t i = 0; i < 2 * (size_t)JOINT_TAIL_STEPS; i++)
            costs[state] += joint_tail_bit((int)(state % ENCODER_STATES), i) * tail[i];
        least = fmin(least, costs[state]);
    }
    for (size_t state = 0; state < states; state++)
        costs[state] -= least;
}

static softbit_status joint_pass(const softbit_ref_joint_source_receiver *receiver,
                                 double *extrinsic, softbit_ref_siso_input input,
                                 const double *tail, size_t steps) {
    double end_costs[SOFTBIT_TRELLIS_MAX_STATES];
    cost_of_ending(end_costs, receiver->ideal.states, tail);
    input.size = sizeof input;
    input.ends = SOFTBIT_TRUNCATED;
    input.end_costs = end_costs;
    const softbit_siso_options options = joint_siso_options(receiver->algorithm);
    if (!receiver->bit_true) {
        input.metrics = receiver->costs;
        return softbit_ref_siso_decode(extrinsic, NULL, &receiver->ideal, &input, steps, &options,
                                       NULL);
    }
    const softbit_siso_config config = joint_siso_config(&receiver->frame);
    softbit_ref_siso_arithmetic arithmetic;
    TRY(softbit_ref_siso_kernel_arithmetic(&arithmetic, &receiver->rounded, &input, steps, 1,
                                           &config, &options));
    return softbit_ref_siso_decode(extrinsic, NULL, &receiver->rounded, &input, steps, &options,
                                   &arithmetic);
}

softbit_status softbit_ref_joint_source_pass(softbit_ref_joint_source_receiver *receiver,
                                             double *extrinsic, const double *input,
                                             const double *parity, const double *tail, size_t steps,
                                             softbit_algorithm algorithm) {
    if (!receiver || !extrinsic || !input || !parity || !tail)
        return SOFTBIT_ERR_NULL;
    if (receiver->frame.tree.nodes == 0)
        return SOFTBIT_ERR_SOURCE_CODE;
    if (steps > receiver->frame.k)
        return SOFTBIT_ERR_TOO_LARGE;
    if ((unsigned)algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    receiver->bit_true = false;
    receiver->algorithm = algorithm;
    return joint_pass(receiver, extrinsic,
                      (softbit_ref_siso_input){.input_llr = input, .code_llr = parity}, tail,
                      steps);
}

/* The kernel's limit; the ideal decoder's is only there to keep sums finite. */
static double limited(const softbit_ref_joint_source_receiver *receiver, double llr, int most) {
    return softbit_ref_limited(llr, receiver->bit_true ? most * eighth : 0);
}

static softbit_status decode_jointly(softbit_ref_joint_source_receiver *receiver) {
    const size_t k = receiver->frame.k;
    double tail[2 * JOINT_TAIL_STEPS];
    for (size_t i = 0; i < COUNT_OF(tail); i++)
        tail[i] = limited(receiver, receiver->codeword[joint_tail_position(&receiver->frame, i)],
                          JOINT_TAIL_MAX);
    for (size_t i = 0; i < k; i++)
        receiver->input[i] =
            limited(receiver, receiver->codeword[i] + receiver->extrinsic[i], INT16_MAX);
    const softbit_ref_siso_input input = {.input_llr = receiver->input,
                                          .code_llr = receiver->codeword + k + 4};
    TRY(joint_pass(receiver, receiver->extrinsic, input, tail, k));
    for (size_t i = 0; i < k; i++)
        receiver->posterior[i] =
            limited(receiver, receiver->input[i] + receiver->extrinsic[i], INT16_MAX);
    return SOFTBIT_OK;
}

/* ---- Iterating ---- */

static softbit_status decode_half(softbit_ref_joint_source_receiver *receiver, unsigned which) {
    if (which == 0 && receiver->frame.tree.nodes > 0)
        return decode_jointly(receiver);
    TRY(softbit_ref_turbo_step(receiver->turbo, which));
    TRY(softbit_ref_turbo_read(receiver->turbo, NULL, receiver->posterior, NULL));
    return softbit_ref_turbo_read_extrinsic(receiver->turbo, receiver->extrinsic, which);
}

/* The share of the bits whose extrinsic and posterior have one sign. A 0 counts for half. */
static double agreement(const softbit_ref_joint_source_receiver *receiver) {
    double agreeing = 0;
    for (size_t i = 0; i < receiver->frame.k; i++) {
        const double product = receiver->extrinsic[i] * receiver->posterior[i];
        agreeing += product > 0 ? 1 : product == 0 ? 0.5 : 0;
    }
    return agreeing / (double)receiver->frame.k;
}

/* Hands the extrinsics over, times `share`. The kernel rounds that down to Q15. */
static softbit_status pass_on(softbit_ref_joint_source_receiver *receiver, unsigned which,
                              double share) {
    const size_t k = receiver->frame.k;
    if (receiver->bit_true)
        share = fmin(floor(share * 32768), INT16_MAX) / 32768;
    for (size_t i = 0; i < k; i++) {
        double scaled = share * softbit_ref_limited(receiver->extrinsic[i], 0);
        if (receiver->bit_true)
            scaled = floor(scaled / eighth + 0.5) * eighth;
        receiver->extrinsic[i] = softbit_ref_limited(scaled, JOINT_EXTRINSIC_MAX * eighth);
    }
    return softbit_ref_turbo_write_extrinsic(receiver->turbo, receiver->extrinsic, which);
}

static softbit_status decode(softbit_ref_joint_source_receiver *receiver, uint8_t *bits,
                             double *soft, softbit_turbo_result *result, const double *llr,
                             const softbit_joint_source_options *options, bool bit_true) {
    if (!receiver || !bits || !llr)
        return SOFTBIT_ERR_NULL;
    softbit_joint_source_options chosen;
    TRY(softbit_joint_options_read(&chosen, options));
    receiver->bit_true = bit_true;
    receiver->algorithm = chosen.algorithm;
    for (size_t i = 0; i < receiver->frame.length; i++)
        receiver->codeword[receiver->order[i]] = softbit_ref_limited(llr[i], 0);

    const softbit_turbo_options turbo_options = joint_turbo_options(&chosen);
    softbit_ref_turbo_arithmetic arithmetic = {.size = sizeof arithmetic};
    if (bit_true)
        TRY(softbit_ref_turbo_kernel_arithmetic(receiver->turbo, &arithmetic, receiver->codeword,
                                                &turbo_options));
    if (is_plain_turbo(&receiver->frame, &chosen))
        return softbit_ref_turbo_decode(receiver->turbo, bits, soft, result, receiver->codeword,
                                        &turbo_options, &arithmetic);

    const size_t k = receiver->frame.k;
    TRY(softbit_ref_turbo_begin(receiver->turbo, receiver->codeword, &turbo_options, &arithmetic));
    memset(receiver->extrinsic, 0, sizeof receiver->extrinsic);
    stop_state stop = start_turbo_steps(&turbo_options, NULL);
    while (!steps_are_over(&stop)) {
        const unsigned which = stop.steps++ % 2;
        TRY(decode_half(receiver, which));
        stop.weakest = softbit_ref_decide(receiver->decisions, receiver->posterior, k);
        const bool scaled = chosen.algorithm == SOFTBIT_SCALED;
        const double share = scaled ? agreement(receiver) : 1;
        stop.stopped = scaled && share == 1;
        TRY(pass_on(receiver, which, share));
    }
    report_turbo_steps(result, &stop);
    memcpy(bits, receiver->decisions, k / 8);
    if (soft)
        memcpy(soft, receiver->posterior, k * sizeof *soft);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_joint_source_decode(softbit_ref_joint_source_receiver *receiver,
                                               uint8_t *bits, double *soft,
                                               softbit_turbo_result *result, const double *llr,
                                               const softbit_joint_source_options *options) {
    return decode(receiver, bits, soft, result, llr, options, false);
}

softbit_status softbit_ref_joint_source_decode_bit_true(
    softbit_ref_joint_source_receiver *receiver, uint8_t *bits, double *soft,
    softbit_turbo_result *result, const double *llr, const softbit_joint_source_options *options) {
    return decode(receiver, bits, soft, result, llr, options, true);
}

softbit_status softbit_ref_joint_source_receive(softbit_ref_joint_source_receiver *receiver,
                                                uint8_t *bits, double *soft,
                                                softbit_turbo_result *result,
                                                const softbit_cf64 *samples, double noise_variance,
                                                const softbit_joint_source_options *options) {
    if (!receiver)
        return SOFTBIT_ERR_NULL;
    softbit_joint_source_options chosen;
    TRY(softbit_joint_options_read(&chosen, options));
    const softbit_ref_demap_options config = {.size = sizeof config, .algorithm = chosen.algorithm};
    TRY(softbit_ref_demap(receiver->received, samples, receiver->frame.samples,
                          &receiver->frame.constellation, noise_variance, &config));
    return decode(receiver, bits, soft, result, receiver->received, options, false);
}
