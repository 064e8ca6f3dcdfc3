/* The decoder of any turbo code, step by step, with the kernel's rounding and limits, each of which
 * may be off. turbo_loop.c has the formulas alone. */
#include "ref/turbo/decoder.h"

#include <math.h>
#include <stdlib.h>

#include "core/iteration.h"
#include "ref/core/byte_gain.h"
#include "ref/turbo/arithmetic.h"
#include "ref/turbo/constituent.h"
#include "spec/turbo/plan.h"

/* Arrays of [steps] start with the arithmetic's lead-in. */
typedef struct {
    size_t steps;
    ref_constituent decoder[2];
    double *systematic, *extrinsic[2], *posterior; /* [steps] in the order of the block */
    double *by_step;                               /* [steps + tail][outputs] */
} block_state;

struct softbit_ref_turbo_decoder {
    turbo_code code;
    uint32_t *permutation; /* [block] */
    uint32_t *order;       /* [length] A bit of the block is always named as encoder 0's. */
    size_t different;      /* names in `order` */
    double *received;      /* by name: the sum of the bit's LLRs */
    double *outcome;       /* by name: its posterior */
    double *llr;           /* [length] */
    uint8_t *bits, *previous_bits;

    bool begun;
    softbit_turbo_options options;
    softbit_ref_turbo_arithmetic arithmetic;
    block_state block;
    stop_state stop;
};

static size_t name_count(const turbo_code *code) {
    return SOFTBIT_TURBO_BIT((size_t)code->block + SOFTBIT_TURBO_MAX_MEMORY, 0, 0);
}

/* ---- Memory ---- */

static void close_block(block_state *block) {
    for (int which = 0; which < 2; which++) {
        softbit_ref_constituent_close(&block->decoder[which]);
        free(block->extrinsic[which]);
    }
    free(block->systematic);
    free(block->posterior);
    free(block->by_step);
    *block = (block_state){0};
}

static softbit_status open_block(block_state *block, const turbo_code *code, size_t steps) {
    close_block(block);
    const softbit_ref_turbo_arithmetic ideal = {0};
    for (int which = 0; which < 2; which++) {
        TRY(softbit_ref_constituent_open(&block->decoder[which], rsc_of(&code->constituents[which]),
                                         false, steps, &ideal));
        block->extrinsic[which] = calloc(steps, sizeof(double));
    }
    block->systematic = calloc(steps, sizeof(double));
    block->posterior = calloc(steps, sizeof(double));
    block->by_step = calloc(steps + SOFTBIT_TURBO_MAX_MEMORY, TURBO_OUTPUTS * sizeof(double));
    if (!block->extrinsic[0] || !block->extrinsic[1] || !block->systematic || !block->posterior ||
        !block->by_step)
        return SOFTBIT_ERR_MEMORY;
    block->steps = steps;
    return SOFTBIT_OK;
}

void softbit_ref_turbo_decoder_destroy(softbit_ref_turbo_decoder *decoder) {
    if (!decoder)
        return;
    close_block(&decoder->block);
    free(decoder->permutation);
    free(decoder->order);
    free(decoder->received);
    free(decoder->outcome);
    free(decoder->llr);
    free(decoder->bits);
    free(decoder->previous_bits);
    free(decoder);
}

static softbit_status prepare(softbit_ref_turbo_decoder *decoder, const softbit_turbo_code *given) {
    const turbo_code *code = &decoder->code;
    TRY(softbit_turbo_code_read(&decoder->code, given));
    decoder->permutation = calloc(code->block, 2 * sizeof(uint32_t));
    decoder->order = calloc(code->length, sizeof(uint32_t));
    decoder->received = calloc(name_count(code), sizeof(double));
    decoder->outcome = calloc(name_count(code), sizeof(double));
    decoder->llr = calloc(code->length, sizeof(double));
    decoder->bits = calloc(bytes_for_bits(code->k), 1);
    decoder->previous_bits = calloc(bytes_for_bits(code->k), 1);
    if (!decoder->permutation || !decoder->order || !decoder->received || !decoder->outcome ||
        !decoder->llr || !decoder->bits || !decoder->previous_bits)
        return SOFTBIT_ERR_MEMORY;
    TRY(softbit_turbo_code_permutation(decoder->permutation, decoder->permutation + code->block,
                                       code));
    softbit_turbo_code_list(decoder->order, code);
    for (size_t i = 0; i < code->length; i++) {
        const code_bit bit = code_bit_of(decoder->order[i]);
        if (bit.encoder == 1 && bit.output == 0 && bit.step < code->block)
            decoder->order[i] = SOFTBIT_TURBO_BIT(decoder->permutation[bit.step], 0, 0);
        decoder->different += decoder->received[decoder->order[i]] == 0;
        decoder->received[decoder->order[i]] = 1;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_turbo_decoder_create(softbit_ref_turbo_decoder **decoder,
                                                const softbit_turbo_code *code) {
    if (!decoder)
        return SOFTBIT_ERR_NULL;
    *decoder = calloc(1, sizeof **decoder);
    const softbit_status status = *decoder ? prepare(*decoder, code) : SOFTBIT_ERR_MEMORY;
    if (status != SOFTBIT_OK) {
        softbit_ref_turbo_decoder_destroy(*decoder);
        *decoder = NULL;
    }
    return status;
}

ref_turbo_layout softbit_ref_turbo_layout(const softbit_ref_turbo_decoder *decoder) {
    return (ref_turbo_layout){&decoder->code, decoder->permutation, decoder->order};
}

/* ---- The channel ---- */

static softbit_status check_llrs(const softbit_ref_turbo_decoder *decoder, const double *llr) {
    if (!decoder || !llr)
        return SOFTBIT_ERR_NULL;
    for (size_t i = 0; i < decoder->code.length; i++)
        if (isnan(llr[i]))
            return SOFTBIT_ERR_NAN;
    return SOFTBIT_OK;
}

static void sum_repeats(const softbit_ref_turbo_decoder *decoder, double *sums, const double *llr) {
    memset(sums, 0, name_count(&decoder->code) * sizeof *sums);
    for (size_t i = 0; i < decoder->code.length; i++)
        sums[decoder->order[i]] += softbit_ref_limited(llr[i], 0);
}

/* Sums that may pass 16 bits are divided by LOUD, and rounded, before a gain is chosen for them. */
enum { LOUD = 64 };

static bool are_loud_sums(const softbit_ref_turbo_decoder *decoder, double step) {
    return decoder->different < decoder->code.length && step * SOFTBIT_LLR_PER_NAT > LOUD;
}

static double quietened(double sum) {
    return floor(sum * SOFTBIT_LLR_PER_NAT / LOUD + 0.5) / SOFTBIT_LLR_PER_NAT;
}

double softbit_ref_turbo_received(const softbit_ref_turbo_decoder *decoder,
                                  softbit_ref_turbo_arithmetic rules, double sum) {
    if (rules.saturating_bits == 0 || !are_loud_sums(decoder, rules.step))
        return softbit_ref_channel_value(&rules, sum);
    /* At 8 bits, the gain is applied to that quotient too. */
    rules.step /= LOUD;
    rules.channel_max /= LOUD;
    return LOUD * softbit_ref_channel_value(&rules, quietened(sum));
}

/* `step` counts the lead-in. */
static double channel_value(const softbit_ref_turbo_decoder *decoder, size_t step, size_t which,
                            size_t output) {
    const size_t lead_in = decoder->arithmetic.lead_in;
    if (step < lead_in)
        return softbit_ref_limited(INFINITY, decoder->arithmetic.channel_max);
    const double sum = decoder->received[SOFTBIT_TURBO_BIT(step - lead_in, which, output)];
    return softbit_ref_turbo_received(decoder, decoder->arithmetic, sum);
}

static void load_channel(softbit_ref_turbo_decoder *decoder, const double *llr) {
    block_state *block = &decoder->block;
    memcpy(decoder->llr, llr, decoder->code.length * sizeof *llr);
    sum_repeats(decoder, decoder->received, llr);
    for (size_t step = 0; step < block->steps; step++)
        block->systematic[step] = channel_value(decoder, step, 0, 0);

    for (size_t which = 0; which < 2; which++) {
        const turbo_constituent *c = &decoder->code.constituents[which];
        for (size_t step = 0; step < block->steps; step++)
            for (size_t parity = 0; parity < c->parities; parity++)
                block->decoder[which].parity[step * c->parities + parity] =
                    channel_value(decoder, step, which, 1 + parity);
        if (c->tail == 0)
            continue;
        double tail[SOFTBIT_TURBO_MAX_MEMORY * TURBO_OUTPUTS], *next = tail;
        for (size_t step = 0; step < c->tail; step++)
            for (size_t output = 0; output <= c->parities; output++)
                *next++ = channel_value(decoder, block->steps + step, which, output);
        softbit_ref_constituent_terminate(&block->decoder[which], tail);
    }
}

softbit_status softbit_ref_turbo_arithmetic_for(softbit_ref_turbo_decoder *decoder,
                                                softbit_ref_turbo_arithmetic *arithmetic,
                                                const double *llr,
                                                const softbit_turbo_options *options,
                                                uint32_t metric_bits) {
    if (!arithmetic)
        return SOFTBIT_ERR_NULL;
    TRY(check_llrs(decoder, llr));
    softbit_turbo_options chosen;
    TRY(read_turbo_options(&chosen, options));
    TRY(read_metric_bits(&metric_bits));
    TRY(check_metric_bits(metric_bits, chosen.algorithm));
    const turbo_code *code = &decoder->code;
    const turbo_plan plan = plan_turbo(code, metric_bits);
    const double eighth = 1.0 / SOFTBIT_LLR_PER_NAT;
    double *sums = calloc(code->length, sizeof *sums);
    if (!sums)
        return SOFTBIT_ERR_MEMORY;
    sum_repeats(decoder, decoder->outcome, llr);
    for (size_t i = 0; i < code->length; i++)
        sums[i] = decoder->outcome[decoder->order[i]];
    ref_survey survey = softbit_ref_turbo_survey(sums, code->length, code->k, chosen.algorithm);
    const bool loud = are_loud_sums(decoder, survey.step);
    if (loud) {
        for (size_t i = 0; i < code->length; i++)
            sums[i] = quietened(sums[i]);
        survey = softbit_ref_survey(sums, code->length, code->k);
    }
    double step = survey.step;
    if (plan.windows.narrow) {
        const ref_byte_gain gain =
            softbit_ref_byte_gain(sums, code->length, code->k, ilogb(eighth / survey.step));
        step = ldexp(eighth * gain.divisor, -gain.shift);
    }
    step *= loud ? LOUD : 1;
    free(sums);

    *arithmetic = (softbit_ref_turbo_arithmetic){
        .size = sizeof *arithmetic,
        .window = (uint32_t)plan.windows.rows,
        .span = (uint32_t)plan.windows.span,
        .warm_up =
            (uint32_t)plan_warm_up(&plan, code, decoder->different, survey.sent, survey.sampled),
        .step = step,
        .channel_max = plan.channel_max * step,
        .extrinsic_max = plan.extrinsic_max * step,
        .soft_step = eighth,
        .correction_reach = 42. / 16,
        .wrong_state_cost = plan.wrong_state_cost * step,
        .tail_max = plan.tail_max * step,
        .lead_in = (uint32_t)plan.lead_in,
        .saturating_bits = plan.windows.narrow ? 8 : 0};
    return SOFTBIT_OK;
}

softbit_status softbit_ref_turbo_kernel_arithmetic(softbit_ref_turbo_decoder *decoder,
                                                   softbit_ref_turbo_arithmetic *arithmetic,
                                                   const double *llr,
                                                   const softbit_turbo_options *options) {
    return softbit_ref_turbo_arithmetic_for(decoder, arithmetic, llr, options, 16);
}

softbit_status softbit_ref_turbo_begin(softbit_ref_turbo_decoder *decoder, const double *llr,
                                       const softbit_turbo_options *options,
                                       const softbit_ref_turbo_arithmetic *arithmetic) {
    TRY(check_llrs(decoder, llr));
    softbit_turbo_options chosen;
    softbit_ref_turbo_arithmetic rules;
    TRY(read_turbo_options(&chosen, options));
    TRY(softbit_ref_read_arithmetic(&rules, arithmetic));
    if (rules.lead_in > SOFTBIT_TURBO_MAX_K)
        return SOFTBIT_ERR_TOO_LARGE;
    block_state *block = &decoder->block;
    const size_t steps = (size_t)rules.lead_in + decoder->code.block;
    decoder->begun = false;
    if (block->steps != steps)
        TRY(open_block(block, &decoder->code, steps));

    decoder->begun = true;
    decoder->options = chosen;
    decoder->arithmetic = rules;
    decoder->stop = start_turbo_steps(&chosen, decoder->previous_bits);
    for (int which = 0; which < 2; which++) {
        block->decoder[which].logmap = chosen.algorithm == SOFTBIT_LOGMAP;
        block->decoder[which].arithmetic = rules;
        softbit_ref_constituent_restart(
            &block->decoder[which], rules.wrong_state_cost > 0 ? rules.wrong_state_cost : INFINITY,
            decoder->code.constituents[which].ends_in_zero);
        memset(block->extrinsic[which], 0, steps * sizeof(double));
    }
    load_channel(decoder, llr);
    memcpy(block->posterior, block->systematic, steps * sizeof(double));
    return SOFTBIT_OK;
}

static softbit_status check_block(const softbit_ref_turbo_decoder *decoder, unsigned constituent) {
    return decoder ? check_turbo_step(decoder->begun, constituent) : SOFTBIT_ERR_NULL;
}

softbit_status softbit_ref_turbo_update(softbit_ref_turbo_decoder *decoder, const double *llr) {
    TRY(check_llrs(decoder, llr));
    TRY(check_block(decoder, 0));
    load_channel(decoder, llr);
    return SOFTBIT_OK;
}

/* ---- Iterating ---- */

/* The bit that an encoder reads at this step. Both count the lead-in. */
static size_t position(const softbit_ref_turbo_decoder *decoder, unsigned which, size_t step) {
    const size_t lead_in = decoder->arithmetic.lead_in;
    return which == 0 || step < lead_in ? step : lead_in + decoder->permutation[step - lead_in];
}

static void give_priors(softbit_ref_turbo_decoder *decoder, unsigned which) {
    block_state *block = &decoder->block;
    for (size_t step = 0; step < block->steps; step++) {
        const size_t bit = position(decoder, which, step);
        block->decoder[which].input[step] =
            block->systematic[bit] + block->extrinsic[1 - which][bit];
    }
}

softbit_status softbit_ref_turbo_step(softbit_ref_turbo_decoder *decoder, unsigned constituent) {
    TRY(check_block(decoder, constituent));
    block_state *block = &decoder->block;
    const uint32_t scale_q15 = extrinsic_scale_q15(&decoder->options, decoder->stop.steps++);
    give_priors(decoder, constituent);
    softbit_ref_constituent_decode(&block->decoder[constituent], block->by_step);
    for (size_t step = 0; step < block->steps; step++) {
        const size_t bit = position(decoder, constituent, step);
        const double news = block->by_step[step] - block->decoder[constituent].input[step];
        block->posterior[bit] = block->by_step[step];
        block->extrinsic[constituent][bit] =
            softbit_ref_extrinsic_value(&decoder->arithmetic, news, scale_q15);
    }

    return softbit_ref_check_stop(&decoder->stop, decoder->bits,
                                  block->posterior + decoder->arithmetic.lead_in, decoder->code.k);
}

/* ---- Reading out ---- */

static void give_block(const softbit_ref_turbo_decoder *decoder, double *soft, const double *line) {
    for (size_t i = 0; i < decoder->code.k; i++)
        soft[i] =
            softbit_ref_soft_value(&decoder->arithmetic, line[decoder->arithmetic.lead_in + i]);
}

softbit_status softbit_ref_turbo_read(softbit_ref_turbo_decoder *decoder, uint8_t *bits,
                                      double *soft, softbit_turbo_result *result) {
    TRY(check_block(decoder, 0));
    decoder->stop.weakest = softbit_ref_decide(
        decoder->bits, decoder->block.posterior + decoder->arithmetic.lead_in, decoder->code.k);
    if (bits)
        memcpy(bits, decoder->bits, bytes_for_bits(decoder->code.k));
    if (soft)
        give_block(decoder, soft, decoder->block.posterior);
    report_turbo_steps(result, &decoder->stop);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_turbo_decode(softbit_ref_turbo_decoder *decoder, uint8_t *bits,
                                        double *soft, softbit_turbo_result *result,
                                        const double *llr, const softbit_turbo_options *options,
                                        const softbit_ref_turbo_arithmetic *arithmetic) {
    if (!bits)
        return SOFTBIT_ERR_NULL;
    TRY(softbit_ref_turbo_begin(decoder, llr, options, arithmetic));
    while (!steps_are_over(&decoder->stop))
        TRY(softbit_ref_turbo_step(decoder, decoder->stop.steps % 2));
    return softbit_ref_turbo_read(decoder, bits, soft, result);
}

static softbit_status decode_outputs(softbit_ref_turbo_decoder *decoder, unsigned which) {
    const turbo_constituent *c = &decoder->code.constituents[which];
    const block_state *block = &decoder->block;
    give_priors(decoder, which);
    TRY(softbit_ref_constituent_outputs(&block->decoder[which], block->by_step, c->tail > 0));
    const double *next = block->by_step + (size_t)decoder->arithmetic.lead_in * (1 + c->parities);
    for (size_t step = 0; step < decoder->code.block + c->tail; step++)
        for (size_t output = 0; output <= c->parities; output++)
            decoder->outcome[SOFTBIT_TURBO_BIT(step, which, output)] = softbit_ref_limited(
                *next++, step < decoder->code.block ? 0 : decoder->arithmetic.tail_max);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_turbo_read_codeword(softbit_ref_turbo_decoder *decoder,
                                               double *posterior, double *extrinsic) {
    TRY(check_block(decoder, 0));
    TRY(decode_outputs(decoder, 0));
    TRY(decode_outputs(decoder, 1));
    const softbit_ref_turbo_arithmetic *arithmetic = &decoder->arithmetic;
    for (size_t i = 0; i < decoder->code.length; i++) {
        const double whole = decoder->outcome[decoder->order[i]];
        if (posterior)
            posterior[i] = softbit_ref_soft_value(arithmetic, whole);
        if (extrinsic)
            extrinsic[i] = softbit_ref_soft_value(
                arithmetic, whole - softbit_ref_channel_value(arithmetic, decoder->llr[i]));
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_turbo_read_extrinsic(softbit_ref_turbo_decoder *decoder,
                                                double *extrinsic, unsigned constituent) {
    if (!extrinsic)
        return SOFTBIT_ERR_NULL;
    TRY(check_block(decoder, constituent));
    give_block(decoder, extrinsic, decoder->block.extrinsic[constituent]);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_turbo_write_extrinsic(softbit_ref_turbo_decoder *decoder,
                                                 const double *extrinsic, unsigned constituent) {
    if (!extrinsic)
        return SOFTBIT_ERR_NULL;
    TRY(check_block(decoder, constituent));
    for (size_t i = 0; i < decoder->code.k; i++)
        if (isnan(extrinsic[i]))
            return SOFTBIT_ERR_NAN;
    /* They come in as channel values do, but to their own limit. */
    softbit_ref_turbo_arithmetic rules = decoder->arithmetic;
    rules.channel_max = rules.extrinsic_max;
    for (size_t i = 0; i < decoder->code.k; i++)
        decoder->block.extrinsic[constituent][decoder->arithmetic.lead_in + i] =
            softbit_ref_channel_value(&rules, extrinsic[i]);
    return SOFTBIT_OK;
}
