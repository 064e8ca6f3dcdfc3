/* Iterating, stopping and reading out, for a model of any code. */
#include "ref/model/model.h"

#include <softbit/ref/crc.h>
#include <stdlib.h>

#include "core/iteration.h"

softbit_status softbit_ref_model_wanted(softbit_ref_model **model, char *message,
                                        const softbit_ref_hardware *hardware,
                                        hardware_section section) {
    start_message(message);
    if (model)
        *model = NULL;
    if (!model || !hardware)
        return end_message(message, SOFTBIT_ERR_NULL);
    return hardware->has[section] ? SOFTBIT_OK
                                  : BAD_CODE(message, "the section \"%s\" is missing",
                                             softbit_ref_section_names[section]);
}

softbit_status softbit_ref_model_open(softbit_ref_model *model, size_t largest_stage) {
    model->stage = calloc(largest_stage, sizeof *model->stage);
    model->previous_bits = calloc(LANES, bytes_for_bits(model->k));
    return model->stage && model->previous_bits ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}

void softbit_ref_model_destroy(softbit_ref_model *model) {
    if (!model)
        return;
    model->kind->close(model);
    free(model->stage);
    free(model->previous_bits);
    free(model);
}

softbit_status softbit_ref_model_created(softbit_ref_model **model, char *message,
                                         softbit_status status) {
    if (status != SOFTBIT_OK) {
        softbit_ref_model_destroy(*model);
        *model = NULL;
    }
    return end_message(message, status);
}

/* ---- Decisions ---- */

static bool decision(const decoder_ports *ports, int posterior) {
    return polarity_of(ports->sign) * posterior < ports->tie;
}

/* As a kernel's soft output is rounded. */
static double in_eighths(double nats) {
    return copysign(fmin(ceil(fabs(nats) * SOFTBIT_LLR_PER_NAT), INT16_MAX), nats);
}

static softbit_status decide(const softbit_ref_model *model, uint8_t *bits, stop_state *stop,
                             size_t lane) {
    int least = INT16_MAX + 1;
    for (size_t first = 0; first < model->k; first += 8) {
        unsigned byte = 0;
        for (size_t i = first; i < min_size(first + 8, model->k); i++) {
            const int posterior = model->posterior[i][lane];
            byte |= (unsigned)decision(model->ports, posterior) << (7 - i % 8);
            least = abs(posterior) < least ? abs(posterior) : least;
        }
        bits[first / 8] = (uint8_t)byte;
    }
    const softbit_llr weakest = (softbit_llr)in_eighths(least * model->step[lane]);
    uint32_t crc = 0;
    if (crc_is_due(stop, weakest))
        TRY(softbit_ref_crc(&crc, bits, model->k, crc_of_stop(stop->rule)));
    apply_stop_rule(stop, bits, model->k, weakest, crc);
    return SOFTBIT_OK;
}

/* A preset that leaves the step to its kernel rounds to eighths of a nat, as the kernel does. */
static void give_soft(const softbit_ref_model *model, double *soft, size_t lane) {
    const int polarity = polarity_of(model->ports->sign);
    for (size_t i = 0; i < model->soft_count; i++) {
        const double nats = polarity * model->posterior[i][lane] * model->step[lane];
        soft[i] = model->ports->step == 0 ? in_eighths(nats) / SOFTBIT_LLR_PER_NAT : nats;
    }
}

static softbit_turbo_result result_of(const softbit_ref_model *model, const stop_state *stop) {
    const uint32_t steps = model->kind->steps_per_iteration;
    return (softbit_turbo_result){.iterations = (stop->steps + steps - 1) / steps,
                                  .half_iterations = 2 * stop->steps / steps,
                                  .weakest_llr = stop->weakest,
                                  .stopped = stop->stopped};
}

/* ---- Decoding ---- */

static softbit_status begin(softbit_ref_model *model, const double *llr, size_t blocks) {
    model->lanes = model->steps_run = 0;
    blocks = min_size(blocks, LANES);
    for (size_t i = 0; i < blocks * model->length; i++)
        if (isnan(llr[i]))
            return SOFTBIT_ERR_NAN;
    return model->kind->begin(model, llr, blocks);
}

static void step(softbit_ref_model *model) {
    model->kind->step(model);
    model->steps_run++;
}

/* A lane that has stopped runs on with the others, but its outputs are taken at once. */
static softbit_status finish_lanes(softbit_ref_model *model, uint8_t *bits, double *soft,
                                   softbit_turbo_result *results,
                                   const softbit_ref_model_options *options) {
    const size_t bytes = bytes_for_bits(model->k);
    stop_state stops[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        stops[lane] =
            (stop_state){.previous = model->previous_bits + lane * bytes,
                         .rule = options->stop,
                         .most_steps = options->iterations * model->kind->steps_per_iteration};
    for (size_t running = model->lanes; running > 0;) {
        step(model);
        const bool by_parity = options->stop == SOFTBIT_STOP_PARITY;
        const words failed = by_parity ? model->kind->failed_checks(model) : (words){0};
        for (size_t lane = 0; lane < model->lanes; lane++) {
            stop_state *stop = &stops[lane];
            if (steps_are_over(stop))
                continue;
            stop->steps++;
            if (steps_are_over(stop) || (decisions_are_due(stop) && !failed[lane]))
                TRY(decide(model, bits + lane * bytes, stop, lane));
            if (by_parity)
                stop->stopped = !failed[lane] && stop->weakest > 0;
            if (!steps_are_over(stop))
                continue;
            running--;
            if (soft)
                give_soft(model, soft + lane * model->soft_count, lane);
            if (results)
                results[lane] = result_of(model, stop);
        }
    }
    return SOFTBIT_OK;
}

/* Sets `lanes` to the number that it took. */
static softbit_status decode_some(softbit_ref_model *model, uint8_t *bits, double *soft,
                                  softbit_turbo_result *results, const double *llr, size_t blocks,
                                  const softbit_ref_model_options *options) {
    if (model->kind->decode_one) {
        model->lanes = 1;
        return model->kind->decode_one(model, bits, soft, results, llr, options);
    }
    TRY(begin(model, llr, blocks));
    return finish_lanes(model, bits, soft, results, options);
}

softbit_status softbit_ref_model_decode(softbit_ref_model *model, uint8_t *bits, double *soft,
                                        softbit_turbo_result *results, const double *llr,
                                        size_t blocks, const softbit_ref_model_options *options) {
    if (!model || !bits || !llr)
        return SOFTBIT_ERR_NULL;
    if (!model->kind->begin)
        return SOFTBIT_ERR_ARITHMETIC_CODE;
    softbit_ref_model_options known;
    TRY(READ_CONFIG(known, options));
    if (known.iterations > SOFTBIT_TURBO_MAX_ITERATIONS ||
        (unsigned)known.stop > SOFTBIT_STOP_CRC16 || !(model->kind->stop_rules >> known.stop & 1))
        return SOFTBIT_ERR_RANGE;
    if (known.iterations == 0)
        known.iterations = model->kind->default_iterations;
    softbit_status status = SOFTBIT_OK;
    for (size_t done = 0; done < blocks && status == SOFTBIT_OK; done += model->lanes)
        status = decode_some(model, bits + done * bytes_for_bits(model->k),
                             soft ? soft + done * model->soft_count : NULL,
                             results ? results + done : NULL, llr + done * model->length,
                             blocks - done, &known);
    model->lanes = 0;
    return status;
}

/* ---- Step by step ---- */

softbit_status softbit_ref_model_begin(softbit_ref_model *model, const double *llr) {
    if (!model || !llr)
        return SOFTBIT_ERR_NULL;
    return model->kind->begin ? begin(model, llr, 1) : SOFTBIT_ERR_ARITHMETIC_CODE;
}

softbit_status softbit_ref_model_step(softbit_ref_model *model) {
    if (!model)
        return SOFTBIT_ERR_NULL;
    if (!model->kind->step)
        return SOFTBIT_ERR_ARITHMETIC_CODE;
    if (model->lanes == 0)
        return SOFTBIT_ERR_NO_BLOCK;
    step(model);
    return SOFTBIT_OK;
}

bool softbit_ref_give_stage(softbit_ref_model *model, softbit_ref_model_stage *stage,
                            const words *from, size_t count, int32_t bits) {
    for (size_t i = 0; i < count; i++)
        model->stage[i] = from[i][0];
    return give_count(stage, count, bits);
}

softbit_status softbit_ref_model_read(softbit_ref_model *model, softbit_ref_model_stage *stage,
                                      const char *name) {
    if (!model || !stage || !name)
        return SOFTBIT_ERR_NULL;
    if (model->lanes == 0)
        return SOFTBIT_ERR_NO_BLOCK;
    *stage = (softbit_ref_model_stage){.words = model->stage,
                                       .step = polarity_of(model->ports->sign) * model->step[0]};
    const bool wants_bits = strcmp(name, "bits") == 0;
    if (!wants_bits && strcmp(name, "soft") != 0)
        return model->kind->read(model, stage, name) ? SOFTBIT_OK : SOFTBIT_ERR_STAGE;
    if (model->steps_run == 0)
        return SOFTBIT_ERR_STAGE;
    softbit_ref_give_stage(model, stage, model->posterior, model->k,
                           wants_bits ? 1 : model->posterior_bits);
    for (size_t i = 0; wants_bits && i < model->k; i++)
        model->stage[i] = decision(model->ports, model->stage[i]);
    return SOFTBIT_OK;
}
