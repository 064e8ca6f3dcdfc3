/* Sums over the snapshots, at a guess of the channel. */
#include "receivers/doa/steps.h"

static bearing bearing_of(const doa_search *search, double angle, double phase) {
    const plane_vector u = direction_of(angle);
    return (bearing){.positions = search->plan.positions,
                     .antennas = search->plan.antennas,
                     .pivot = search->pivot,
                     .sine = (float)u.x,
                     .cosine = (float)u.y,
                     .phase_turns = (float)(phase * (1 / TURN))};
}

void softbit_doa_scan(doa_search *search, double powers[SCAN_ANGLES], double first, double step) {
    const softbit_doa_receiver *self = receiver_of(search);
    const bearing towards = bearing_of(search, first, 0);
    float sums[SCAN_ANGLES];
    SIMD_PICK(steering_kernels, self->backend)
        ->scan(sums, self->scan_room, self->covariance, &towards, (float)step);
    const double scale = self->unit * self->unit / (double)search->count;
    for (int i = 0; i < SCAN_ANGLES; i++)
        powers[i] = sums[i] * scale;
}

/* Forms the beam and `orders` - 1 derivatives, at the constellation's scale. */
static beam_view form_beams(softbit_doa_receiver *self, const doa_guess *at, doa_priors priors,
                            size_t orders) {
    const doa_search *search = &self->search;
    const size_t antennas = search->plan.antennas;
    const beam_kernels *kernels = SIMD_PICK(beam_kernels, self->backend);
    const bearing towards = bearing_of(search, at->angle, at->phase);
    const float scale = (float)(self->unit / (at->gain * (double)antennas));
    SIMD_PICK(steering_kernels, self->backend)->steer(self->weights, &towards, orders);
    for (size_t order = 0; order < orders; order++) {
        fixed_weights fixed;
        kernels->quantise(&fixed, self->weights + order * round_up(antennas, BLOCK), antennas);
        fixed.unit *= scale;
        kernels->form(self->beams[order], &self->rows, &fixed);
    }
    return (beam_view){.beams = {self->beams[0], self->beams[1], self->beams[2]},
                       .priors = priors == PRIORS_GIVEN     ? self->given
                                 : priors == PRIORS_DECODED ? self->decoded
                                                            : NULL,
                       .count = search->count,
                       .axis_bits = (int)search->plan.symbol_bits / 2,
                       .snr = (float)beam_snr(search, at)};
}

likelihood_value softbit_doa_value(doa_search *search, const doa_guess *at, doa_priors priors) {
    softbit_doa_receiver *self = receiver_of(search);
    const beam_view seen = form_beams(self, at, priors, 1);
    return SIMD_PICK(likelihood_kernels, self->backend)->value(&seen);
}

void softbit_doa_slopes(doa_search *search, likelihood_slopes *sums, const doa_guess *at,
                        doa_priors priors) {
    softbit_doa_receiver *self = receiver_of(search);
    const beam_view seen = form_beams(self, at, priors, BEAM_ORDERS);
    SIMD_PICK(likelihood_kernels, self->backend)->slopes(sums, &seen);
}

softbit_status softbit_doa_demap(doa_search *search, softbit_llr *llr, const doa_guess *at) {
    softbit_doa_receiver *self = receiver_of(search);
    const beam_view seen = form_beams(self, at, PRIORS_UNIFORM, 1);
    const softbit_demap_options config = {.size = sizeof config,
                                          .algorithm = search->options.algorithm};
    return softbit_demap_cf32(self->backend, llr, seen.beams[0], self->rows.count,
                              &search->plan.constellation, 1 / seen.snr, &config);
}
