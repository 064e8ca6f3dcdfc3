#include "ref/receivers/doa/receiver.h"

#include <stdlib.h>

static softbit_status equip(softbit_ref_doa_receiver *self,
                            const softbit_doa_receiver_config *given) {
    const doa_plan *plan = &self->search.plan;
    softbit_doa_receiver_config config;
    self->search.engine = &softbit_ref_doa_engine;
    TRY(softbit_plan_doa(&self->search.plan, &config, given));
    TRY(softbit_ref_list_points(&self->axis, &plan->constellation));
    const size_t count = plan->max_snapshots, llrs = count * plan->symbol_bits;
    self->snapshots = calloc((plan->antennas + 3) * count, sizeof *self->snapshots);
    self->llr = calloc(3 * llrs, sizeof *self->llr);
    if (!self->snapshots || !self->llr)
        return SOFTBIT_ERR_MEMORY;
    for (size_t order = 0; order < 3; order++)
        self->beams[order] = self->snapshots + (plan->antennas + order) * count;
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
    free(receiver->snapshots);
    free(receiver->llr);
    free(receiver);
}

static softbit_status take_snapshots(softbit_ref_doa_receiver *self, const softbit_cf64 *snapshots,
                                     size_t samples) {
    for (size_t i = 0; i < samples; i++) {
        if (is_nan(snapshots[i]))
            return SOFTBIT_ERR_NAN;
        if (!at_most(snapshots[i].re, LARGEST_SAMPLE) || !at_most(snapshots[i].im, LARGEST_SAMPLE))
            return SOFTBIT_ERR_RANGE;
        self->snapshots[i] = snapshots[i];
    }
    return SOFTBIT_OK;
}

/* An infinite one counts as very large. */
static softbit_status take_priors(softbit_ref_doa_receiver *self, const double *priors,
                                  size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (isnan(priors[i]))
            return SOFTBIT_ERR_NAN;
        self->given[i] = within(priors[i], -1e6, 1e6);
    }
    return SOFTBIT_OK;
}

/* Returns the mean power at one antenna. */
static double correlate(softbit_ref_doa_receiver *self, size_t antennas, size_t count) {
    double power = 0;
    for (size_t i = 0; i < antennas; i++) {
        for (size_t j = 0; j <= i; j++) {
            const softbit_cf64 *a = self->snapshots + i * count, *b = self->snapshots + j * count;
            double complex sum = 0;
            for (size_t k = 0; k < count; k++)
                sum += (a[k].re + I * a[k].im) * (b[k].re - I * b[k].im);
            self->covariance[i][j] = sum / (double)count;
            self->covariance[j][i] = conj(self->covariance[i][j]);
        }
        power += creal(self->covariance[i][i]) / (double)antennas;
    }
    return power;
}

softbit_status softbit_ref_doa_receive(softbit_ref_doa_receiver *receiver, uint8_t *bits,
                                       softbit_doa_result *result, const softbit_cf64 *snapshots,
                                       const double *priors, size_t channels, size_t count,
                                       const softbit_doa_options *options) {
    if (!receiver || !result || !snapshots)
        return SOFTBIT_ERR_NULL;
    doa_search *search = &receiver->search;
    TRY(softbit_doa_open_frame(search, bits != NULL, priors != NULL, channels, count, options));
    TRY(take_snapshots(receiver, snapshots, channels * count));
    if (priors)
        TRY(take_priors(receiver, priors, count * search->plan.symbol_bits));
    return softbit_doa_search(search, bits, result, correlate(receiver, channels, count));
}

softbit_status softbit_ref_doa_likelihood(softbit_ref_doa_receiver *receiver, double *nats,
                                          double *information, const double *angles, size_t count) {
    if (!receiver || !angles)
        return SOFTBIT_ERR_NULL;
    for (size_t i = 0; i < count; i++)
        TRY(softbit_doa_probe(&receiver->search, nats ? nats + i : NULL,
                              information ? information + i : NULL, angles[i]));
    return SOFTBIT_OK;
}
