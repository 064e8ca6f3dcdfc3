/* The receiver: an estimate without the code, then the turbo loop, whose extrinsics improve it. */
#include "ref/receivers/doa/receiver.h"

#include <stdlib.h>

#include "ref/array/response.h"

static softbit_status equip(softbit_ref_doa_receiver *self,
                            const softbit_doa_receiver_config *given) {
    ref_doa_frame *frame = &self->frame;
    softbit_doa_receiver_config config;
    TRY(softbit_plan_doa(&frame->plan, &config, given));
    TRY(softbit_ref_list_points(&frame->axis, &frame->plan.constellation));
    const size_t count = frame->plan.max_snapshots, llrs = count * frame->plan.symbol_bits;
    frame->snapshots = calloc(frame->plan.antennas * count, sizeof *frame->snapshots);
    frame->level_costs = calloc(2 * count * (size_t)frame->axis.point_count, sizeof(double));
    self->beam = calloc(count, sizeof *self->beam);
    self->llr = calloc(3 * llrs, sizeof *self->llr);
    if (!frame->snapshots || !frame->level_costs || !self->beam || !self->llr)
        return SOFTBIT_ERR_MEMORY;
    self->given = self->llr + llrs;
    self->decoded = self->given + llrs;
    return config.code ? softbit_ref_turbo_decoder_create(&self->decoder, config.code) : SOFTBIT_OK;
}

softbit_status softbit_ref_doa_receiver_create(softbit_ref_doa_receiver **receiver,
                                               const softbit_doa_receiver_config *config) {
    if (!receiver)
        return SOFTBIT_ERR_NULL;
    *receiver = calloc(1, sizeof **receiver);
    const softbit_status status = *receiver ? equip(*receiver, config) : SOFTBIT_ERR_MEMORY;
    if (status != SOFTBIT_OK) {
        softbit_ref_doa_receiver_destroy(*receiver);
        *receiver = NULL;
    }
    return status;
}

void softbit_ref_doa_receiver_destroy(softbit_ref_doa_receiver *receiver) {
    if (!receiver)
        return;
    softbit_ref_turbo_decoder_destroy(receiver->decoder);
    free(receiver->frame.snapshots);
    free(receiver->frame.level_costs);
    free(receiver->beam);
    free(receiver->llr);
    free(receiver);
}

/* ---- The turbo loop ---- */

typedef struct {
    ref_doa_channel channel;
    double likelihood; /* its logarithm, with the decoder's extrinsics as priors */
    bool locked;
} outcome;

/* The other estimators keep their angle; the blind one lets the decoder improve its phase. */
static bool learns_from_decoder(const softbit_doa_options *options) {
    return options->estimator == SOFTBIT_DOA_CODE_AIDED ||
           (options->estimator == SOFTBIT_DOA_NON_DATA_AIDED && options->gain == 0);
}

static softbit_status demap(softbit_ref_doa_receiver *self, const ref_doa_channel *channel) {
    const ref_doa_frame *frame = &self->frame;
    const softbit_ref_demap_options options = {.size = sizeof options,
                                               .algorithm = frame->options.algorithm};
    softbit_ref_doa_beam(self->beam, frame, channel);
    return softbit_ref_demap(self->llr, self->beam, frame->plan.code_snapshots,
                             &frame->plan.constellation, 1 / snr_of(frame, channel), &options);
}

/* Decodes afresh from `start`. Adds to the result's `iterations`, and sets its `stopped`. */
static softbit_status run_loop(softbit_ref_doa_receiver *self, outcome *end,
                               softbit_doa_result *result, ref_doa_channel start, bool move_angle) {
    ref_doa_frame *frame = &self->frame;
    const softbit_doa_options *options = &frame->options;
    const softbit_turbo_options decoding = {.size = sizeof decoding,
                                            .algorithm = options->algorithm,
                                            .iterations = options->iterations,
                                            .stop = options->stop};
    softbit_turbo_result decoded = {0};
    end->channel = start;
    for (uint32_t i = 0; i < options->iterations && !decoded.stopped; i++) {
        TRY(demap(self, &end->channel));
        TRY(i == 0 ? softbit_ref_turbo_begin(self->decoder, self->llr, &decoding, NULL)
                   : softbit_ref_turbo_update(self->decoder, self->llr));
        TRY(softbit_ref_turbo_step(self->decoder, 0));
        TRY(softbit_ref_turbo_step(self->decoder, 1));
        TRY(softbit_ref_turbo_read(self->decoder, NULL, NULL, &decoded));
        TRY(softbit_ref_turbo_read_codeword(self->decoder, NULL, self->decoded));
        softbit_ref_doa_assume(frame, self->decoded);
        if (learns_from_decoder(options))
            softbit_ref_doa_refine(frame, &end->channel, move_angle);
    }
    result->iterations += decoded.iterations;
    result->stopped = decoded.stopped;
    end->likelihood = softbit_ref_doa_log_likelihood(frame, &end->channel);
    softbit_ref_doa_assume(frame, NULL);
    const double without_code = softbit_ref_doa_log_likelihood(frame, &end->channel);
    end->locked = end->likelihood - without_code > (double)frame->plan.k * log(2);
    return SOFTBIT_OK;
}

/* Turns a blind phase to where the code explains the frame best. It tries the four quarter turns,
 * and while none locks, the four of each phase in between. The angle stays, since the
 * extrinsics at a wrong phase would drive it off the beam. */
static softbit_status find_phase(softbit_ref_doa_receiver *self, ref_doa_channel *channel,
                                 softbit_doa_result *result) {
    const int per_quarter = self->frame.axis.point_count > 4 ? 8 : 4;
    outcome best = {*channel, -INFINITY, false};
    for (int offset = 0; offset < per_quarter && !best.locked; offset++)
        for (int quarter = 0; quarter < 4; quarter++) {
            ref_doa_channel start = *channel;
            start.phase += TURN / 4 * (quarter + (double)offset / per_quarter);
            outcome end;
            TRY(run_loop(self, &end, result, start, false));
            if (end.likelihood > best.likelihood)
                best = end;
        }
    *channel = best.channel;
    return SOFTBIT_OK;
}

static softbit_status decode(softbit_ref_doa_receiver *self, uint8_t *bits,
                             softbit_doa_result *result) {
    const softbit_doa_options *options = &self->frame.options;
    if (options->gain == 0 && options->estimator != SOFTBIT_DOA_DATA_AIDED)
        TRY(find_phase(self, &self->found, result));
    outcome end;
    TRY(run_loop(self, &end, result, self->found, options->estimator == SOFTBIT_DOA_CODE_AIDED));
    self->found = end.channel;
    result->locked = end.locked;
    return softbit_ref_turbo_read(self->decoder, bits, NULL, NULL);
}

/* ---- A frame ---- */

static softbit_status take_snapshots(ref_doa_frame *frame, const softbit_cf64 *snapshots) {
    for (size_t i = 0; i < frame->plan.antennas * frame->count; i++) {
        if (is_nan(snapshots[i]))
            return SOFTBIT_ERR_NAN;
        if (!at_most(snapshots[i].re, LARGEST_SAMPLE) || !at_most(snapshots[i].im, LARGEST_SAMPLE))
            return SOFTBIT_ERR_RANGE;
        frame->snapshots[i] = snapshots[i].re + I * snapshots[i].im;
    }
    softbit_ref_doa_correlate(frame);
    return SOFTBIT_OK;
}

/* An infinite one counts as very large. */
static softbit_status take_priors(softbit_ref_doa_receiver *self, const double *priors) {
    for (size_t i = 0; i < self->frame.count * self->frame.plan.symbol_bits; i++) {
        if (isnan(priors[i]))
            return SOFTBIT_ERR_NAN;
        self->given[i] = within(priors[i], -1e6, 1e6);
    }
    return SOFTBIT_OK;
}

void softbit_ref_doa_report(softbit_ref_doa_receiver *receiver, softbit_doa_result *result) {
    const ref_doa_frame *frame = &receiver->frame;
    const ref_doa_channel *found = &receiver->found;
    const double to_origin = phase_at((softbit_position){0, 0}, frame->pivot, found->angle);
    result->angle = (float)found->angle;
    result->variance = (float)softbit_ref_doa_variance(frame, found);
    result->gain = (float)found->gain;
    result->phase = (float)remainder(found->phase + to_origin, TURN);
    result->noise_variance = (float)found->noise_variance;
    result->first_angle = (float)frame->plan.first_angle;
    result->last_angle = (float)frame->plan.last_angle;
    if (!result->ambiguous || isnan(result->alternative))
        result->alternative = result->angle;
    receiver->finished = true;
}

softbit_status softbit_ref_doa_receive(softbit_ref_doa_receiver *receiver, uint8_t *bits,
                                       softbit_doa_result *result, const softbit_cf64 *snapshots,
                                       const double *priors, size_t channels, size_t count,
                                       const softbit_doa_options *options) {
    if (!receiver || !result || !snapshots)
        return SOFTBIT_ERR_NULL;
    ref_doa_frame *frame = &receiver->frame;
    receiver->finished = false;
    TRY(softbit_read_doa_options(&frame->options, &frame->plan, options));
    TRY(softbit_check_doa_frame(&frame->plan, &frame->options, bits != NULL, priors != NULL,
                                channels, count));
    frame->count = count;
    frame->pivot = frame->options.gain > 0 ? (softbit_position){0, 0} : frame->plan.centre;
    TRY(take_snapshots(frame, snapshots));
    if (priors)
        TRY(take_priors(receiver, priors));

    const bool code_aided = frame->options.estimator == SOFTBIT_DOA_CODE_AIDED;
    const double *known = priors ? receiver->given : NULL;
    softbit_doa_result made = {0};
    receiver->found = softbit_ref_doa_scan(frame, &made);
    softbit_ref_doa_assume(frame, known);
    softbit_ref_doa_estimate(frame, &receiver->found);
    if (bits || code_aided) {
        TRY(decode(receiver, bits, &made));
        softbit_ref_doa_assume(frame, code_aided ? receiver->decoded : known);
    }
    softbit_ref_doa_report(receiver, &made);
    *result = made;
    return SOFTBIT_OK;
}

softbit_status softbit_ref_doa_likelihood(softbit_ref_doa_receiver *receiver, double *nats,
                                          double *information, const double *angles, size_t count) {
    if (!receiver || !angles)
        return SOFTBIT_ERR_NULL;
    const ref_doa_frame *frame = &receiver->frame;
    for (size_t i = 0; i < count; i++) {
        TRY(receiver->finished ? check_angle(angles[i]) : SOFTBIT_ERR_NO_BLOCK);
        ref_doa_channel at = receiver->found;
        at.angle = angles[i];
        if (nats)
            nats[i] = softbit_ref_doa_log_likelihood(frame, &at) -
                      softbit_ref_doa_log_likelihood(frame, &receiver->found);
        if (information)
            information[i] = softbit_ref_doa_information(
                frame, &at, softbit_ref_doa_small_angle(frame, &at) / 100);
    }
    return SOFTBIT_OK;
}
