#include "receivers/doa/receiver.h"

#include "receivers/doa/search.h"

softbit_status softbit_doa_receiver_build(arena *memory, const void *code, const void *given) {
    (void)code;
    softbit_doa_receiver made = {0};
    softbit_doa_receiver_config config;
    const doa_plan *plan = &made.search.plan;
    TRY(softbit_plan_doa(&made.search.plan, &config, given));
    TRY(softbit_backend_get(&made.backend, config.isa));
    const size_t antennas = plan->antennas, padded = round_up(plan->max_snapshots, BLOCK);
    const size_t llrs = padded * plan->symbol_bits;

    softbit_doa_receiver *receiver = ARENA_TAKE(memory, softbit_doa_receiver, 1);
    made.samples = ARENA_TAKE(memory, softbit_ci16, antennas * padded);
    made.covariance = ARENA_TAKE(memory, softbit_cf32, antennas * (antennas + 1) / 2);
    made.weights = ARENA_TAKE(memory, softbit_cf32, BEAM_ORDERS * round_up(antennas, BLOCK));
    made.scan_room = ARENA_TAKE(memory, float, antennas * 2 * BLOCK);
    for (int order = 0; order < BEAM_ORDERS; order++)
        made.beams[order] = ARENA_TAKE(memory, softbit_cf32, padded);
    made.given = ARENA_TAKE(memory, softbit_llr, llrs);
    if (config.code) {
        const softbit_turbo_decoder_config turbo = {
            .size = sizeof turbo, .isa = config.isa, .metric_bits = config.metric_bits};
        size_t bytes;
        TRY(softbit_turbo_decoder_size(&bytes, config.code, &turbo));
        made.llr = ARENA_TAKE(memory, softbit_llr, llrs);
        /* Cleared, since nothing is ever learnt of the bits after the codeword. */
        made.decoded = arena_take_padded(memory, llrs, sizeof(softbit_llr), 0);
        void *decoder = arena_take(memory, bytes, 1);
        if (receiver)
            TRY(softbit_turbo_decoder_init(&made.decoder, decoder, bytes, config.code, &turbo));
    }
    if (receiver)
        *receiver = made;
    return SOFTBIT_OK;
}

softbit_status softbit_doa_receiver_size(size_t *bytes, const softbit_doa_receiver_config *config) {
    return object_size(softbit_doa_receiver_build, bytes, NULL, config);
}

softbit_status softbit_doa_receiver_init(softbit_doa_receiver **receiver, void *memory,
                                         size_t bytes, const softbit_doa_receiver_config *config) {
    return object_init(softbit_doa_receiver_build, receiver, memory, bytes, NULL, config);
}

static softbit_status open_frame(softbit_doa_receiver *self, bool wants_bits,
                                 const softbit_llr *priors, size_t channels, size_t count,
                                 const softbit_doa_options *options) {
    TRY(softbit_doa_open_frame(&self->search, wants_bits, priors != NULL, channels, count,
                               options));
    const size_t padded = round_up(count, BLOCK), bits = self->search.plan.symbol_bits;
    self->rows =
        (snapshot_rows){self->samples, .stride = padded, .antennas = channels, .count = padded};
    if (priors) {
        memcpy(self->given, priors, count * bits * sizeof *priors);
        memset(self->given + count * bits, 0, (padded - count) * bits * sizeof *priors);
    }
    return SOFTBIT_OK;
}

/* The factor that takes the largest part to 32767. */
static softbit_status find_scale(float *scale, int32_t largest_bits) {
    float largest;
    memcpy(&largest, &largest_bits, sizeof largest);
    if (__builtin_isnan(largest))
        return SOFTBIT_ERR_NAN;
    if (largest > LARGEST_SAMPLE)
        return SOFTBIT_ERR_RANGE;
    *scale = INT16_MAX / (largest > 0x1p-60F ? largest : 0x1p-60F);
    return SOFTBIT_OK;
}

softbit_status softbit_doa_take_frame(softbit_doa_receiver *self, doa_frame frame,
                                      const softbit_doa_options *options) {
    if (!self || !(frame.fixed || frame.floats))
        return SOFTBIT_ERR_NULL;
    const size_t channels = frame.channels, count = frame.count;
    TRY(open_frame(self, frame.wants_bits, frame.priors, channels, count, options));
    const snapshot_kernels *kernels = SIMD_PICK(snapshot_kernels, self->backend);
    float scale = SOFTBIT_SYMBOL_ONE;
    if (frame.floats)
        TRY(find_scale(&scale, kernels->largest_bits(frame.floats, channels * count)));
    for (size_t i = 0; i < channels; i++) {
        softbit_ci16 *row = self->samples + i * self->rows.stride;
        if (frame.floats)
            kernels->round_row(row, frame.floats + i * count, count, scale);
        else
            kernels->copy_row(row, frame.fixed + i * count, count);
    }
    self->unit = 1.0 / scale;

    kernels->correlate(self->covariance, &self->rows);
    double trace = 0;
    for (size_t i = 0; i < channels; i++)
        trace += self->covariance[i * (i + 3) / 2].re;
    self->search.power =
        larger(trace * self->unit * self->unit / (double)(channels * count), LEAST_POWER);
    return SOFTBIT_OK;
}

static softbit_status receive(softbit_doa_receiver *self, uint8_t *bits, softbit_doa_result *result,
                              doa_frame frame, const softbit_doa_options *options) {
    if (!result)
        return SOFTBIT_ERR_NULL;
    TRY(softbit_doa_take_frame(self, frame, options));
    return softbit_doa_search(&self->search, bits, result);
}

softbit_status softbit_doa_receive_ci16(softbit_doa_receiver *receiver, uint8_t *bits,
                                        softbit_doa_result *result, const softbit_ci16 *snapshots,
                                        const softbit_llr *priors, size_t channels, size_t count,
                                        const softbit_doa_options *options) {
    const doa_frame frame = {snapshots, NULL, priors, channels, count, bits != NULL};
    return receive(receiver, bits, result, frame, options);
}

softbit_status softbit_doa_receive_cf32(softbit_doa_receiver *receiver, uint8_t *bits,
                                        softbit_doa_result *result, const softbit_cf32 *snapshots,
                                        const softbit_llr *priors, size_t channels, size_t count,
                                        const softbit_doa_options *options) {
    const doa_frame frame = {NULL, snapshots, priors, channels, count, bits != NULL};
    return receive(receiver, bits, result, frame, options);
}

softbit_status softbit_doa_likelihood(softbit_doa_receiver *receiver, float *nats,
                                      float *information, const float *angles, size_t count) {
    if (!receiver || !angles)
        return SOFTBIT_ERR_NULL;
    for (size_t i = 0; i < count; i++) {
        double own_nats, own_information;
        TRY(softbit_doa_probe(&receiver->search, nats ? &own_nats : NULL,
                              information ? &own_information : NULL, angles[i]));
        if (nats)
            nats[i] = (float)own_nats;
        if (information)
            information[i] = (float)own_information;
    }
    return SOFTBIT_OK;
}
