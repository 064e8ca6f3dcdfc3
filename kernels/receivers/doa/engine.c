#include "receivers/doa/receiver.h"

static softbit_doa_receiver *receiver_of(doa_search *search) {
    return (softbit_doa_receiver *)search;
}

static bearing bearing_of(const doa_search *search, double angle, double phase) {
    const plane_vector u = direction_of(angle);
    return (bearing){.positions = search->plan.positions,
                     .antennas = search->plan.antennas,
                     .pivot = search->pivot,
                     .sine = (float)u.x,
                     .cosine = (float)u.y,
                     .phase_turns = (float)(phase * (1 / TURN))};
}

static void scan(doa_search *search, double powers[SCAN_ANGLES], double first, double step) {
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
static beam_view look(softbit_doa_receiver *self, const doa_guess *at, doa_priors priors,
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

static likelihood_value value(doa_search *search, const doa_guess *at, doa_priors priors) {
    softbit_doa_receiver *self = receiver_of(search);
    const beam_view seen = look(self, at, priors, 1);
    return SIMD_PICK(likelihood_kernels, self->backend)->value(&seen);
}

static void slopes(doa_search *search, likelihood_slopes *sums, const doa_guess *at,
                   doa_priors priors) {
    softbit_doa_receiver *self = receiver_of(search);
    const beam_view seen = look(self, at, priors, BEAM_ORDERS);
    SIMD_PICK(likelihood_kernels, self->backend)->slopes(sums, &seen);
}

static softbit_status demap(doa_search *search, const doa_guess *at,
                            const softbit_turbo_options *options) {
    softbit_doa_receiver *self = receiver_of(search);
    const beam_view seen = look(self, at, PRIORS_UNIFORM, 1);
    const softbit_demap_options config = {.size = sizeof config,
                                          .algorithm = search->options.algorithm};
    TRY(softbit_demap_cf32(self->backend, self->llr, seen.beams[0], self->rows.count,
                           &search->plan.constellation, 1 / seen.snr, &config));
    return options ? softbit_turbo_begin(self->decoder, self->llr, options)
                   : softbit_turbo_update(self->decoder, self->llr);
}

static softbit_status step(doa_search *search, unsigned constituent) {
    return softbit_turbo_step(receiver_of(search)->decoder, constituent);
}

static softbit_status learn(doa_search *search) {
    const softbit_doa_receiver *self = receiver_of(search);
    return softbit_turbo_read_codeword(self->decoder, NULL, self->decoded);
}

static softbit_status read(doa_search *search, uint8_t *bits, softbit_turbo_result *result) {
    return softbit_turbo_read(receiver_of(search)->decoder, bits, NULL, result);
}

const doa_engine softbit_doa_kernel_engine = {scan, value, slopes, demap, step, learn, read};
