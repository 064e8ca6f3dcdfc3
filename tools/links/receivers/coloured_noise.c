#include "links/receivers/coloured_noise.h"

#include <softbit/interleaver.h>

#include "base/common.h"
#include "io/sample_file.h"
#include "links/complex_numbers.h"

static const choice modulation_choices[] = {
    {"bpsk", SOFTBIT_BPSK_REAL}, {"qpsk", SOFTBIT_QPSK}, {"bpsk-real", SOFTBIT_BPSK_REAL}, {0}};
static const choice predictor_choices[] = {{"known", false}, {"estimated", true}, {0}};
static const choice stops_without_crc[] = {
    {"never", SOFTBIT_STOP_NEVER}, {"agreement", SOFTBIT_STOP_AGREEMENT}, {0}};

static const option frame_options[] = {
    NOISE_OPTIONS(coloured_noise_link, noise),
    OPTION(coloured_noise_link, config.modulation, "modulation", "M",
           "by default bpsk, or qpsk if the noise model is complex", .choices = modulation_choices,
           .no_default = true),
    OPTION(coloured_noise_link, config.k, "k", "K", "information bits per frame",
           .min = SOFTBIT_COLOURED_NOISE_MIN_K, .max = SOFTBIT_COLOURED_NOISE_MAX_K),
    INTERLEAVER_OPTION(coloured_noise_link, interleaver),
    OPTION(coloured_noise_link, interleaver_seed, "interleaver-seed", "N",
           "the seed of the random interleaver"),
    {0},
};

static const option receiver_options[] = {
    OPTION(coloured_noise_link, config.order, "order", "P",
           "of the prediction; 0 is the conventional decoder", .max = SOFTBIT_NOISE_MAX_ORDER),
    OPTION(coloured_noise_link, estimated, "predictor", "NAME",
           "whether the receiver takes the noise model, if it has one, or estimates it from each "
           "frame",
           .choices = predictor_choices),
    OPTION(coloured_noise_link, options.stop, "stop", "RULE", "end a frame early",
           .choices = stops_without_crc),
    {0},
};

static void complete(radio_link *base) {
    coloured_noise_link *link = (coloured_noise_link *)base;
    link_source *from = &base->source;
    softbit_coloured_noise_config *config = &link->config;
    if (!source_noise_colour(from, &link->colour, &link->noise))
        link->estimated = true;
    if (!source_states(from, "modulation"))
        config->modulation = link->colour.real ? SOFTBIT_BPSK_REAL : SOFTBIT_QPSK;
    softbit_cf64 correlation[SOFTBIT_NOISE_MAX_ORDER + 1];
    for (size_t lag = 0; lag <= config->order; lag++)
        correlation[lag] = noise_autocorrelation(&link->colour, lag);
    require_ok(softbit_ref_noise_model_design(&link->model, correlation, config->order),
               source_subject(from, link->noise.model ? "noise" : "noise-filter").text);

    config->isa = base->isa;
    config->metric_bits = from->call->common.metric_bits;
    config->interleaver = source_permutation(from, "interleaver", link->interleaver, config->k,
                                             link->interleaver_seed);
    if (!config->interleaver) {
        uint32_t *random = POOL_BUFFER(from->buffers, uint32_t, config->k);
        require_ok(softbit_interleaver_random(random, config->k, link->interleaver_seed), "--k");
        config->interleaver = random;
    }
    link->options.algorithm = from->call->common.algorithm;
    link->options.iterations = from->call->common.iterations;
    base->k = config->k;
    base->constellation.modulation = config->modulation;
    base->layout.vectors = base->k * (config->modulation == SOFTBIT_QPSK ? 2 : 4);
    base->layout.coloured = true;
}

typedef struct {
    softbit_coloured_noise_receiver *kernel;
    softbit_cf32 *scaled;
    uint8_t *code;
} state;

static softbit_status open_receiver(link_receiver *receiver, pool *buffers) {
    const coloured_noise_link *link = (const coloured_noise_link *)receiver->link;
    state *own = receiver->state = POOL_BUFFER(buffers, state, 1);
    own->scaled = POOL_BUFFER(buffers, softbit_cf32, link->base.layout.vectors);
    own->code = POOL_BUFFER(buffers, uint8_t,
                            bytes_for_bits(SOFTBIT_COLOURED_NOISE_CODE_BITS(link->base.k)));
    POOL_OBJECT(buffers, softbit_coloured_noise_receiver, own->kernel, &link->config);
    return SOFTBIT_OK;
}

static softbit_status transmit(link_receiver *receiver, softbit_cf32 *symbols,
                               const uint8_t *bits) {
    const coloured_noise_link *link = (const coloured_noise_link *)receiver->link;
    const state *own = receiver->state;
    TRY(softbit_coloured_noise_encode(own->code, bits, &link->config));
    return softbit_map_cf32(link->base.source.call->backend, symbols, own->code,
                            link->base.layout.vectors, &link->base.constellation);
}

static softbit_status decode(link_receiver *receiver, const softbit_cf32 *samples,
                             const softbit_noise_model *model) {
    const coloured_noise_link *link = (const coloured_noise_link *)receiver->link;
    const state *own = receiver->state;
    if (!receiver->reference)
        return softbit_coloured_noise_receive_cf32(own->kernel, receiver->bits, receiver->soft,
                                                   NULL, samples, model, &link->options);
    return softbit_ref_coloured_noise_receive(receiver->bits, receiver->nats, NULL,
                                              receiver->exact_samples, model, &link->config,
                                              &link->options);
}

static softbit_status decode_at_power(link_receiver *receiver, const softbit_cf32 *samples,
                                      double power) {
    const state *own = receiver->state;
    const size_t count = receiver->link->layout.vectors;
    c_mul_all(own->scaled, samples, count, (softbit_cf64){power > 0 ? 1 / sqrt(power) : 0, 0});
    samples_widen(receiver->exact_samples, own->scaled, receiver->reference ? count : 0);
    return decode(receiver, own->scaled, NULL);
}

/* A white signal cannot be predicted, so its power is some share of the prediction's error. The
 * shares are tried from the smallest, at which the decoder claims too little, not too much. */
static softbit_status decode_blindly(link_receiver *receiver, const softbit_cf32 *samples) {
    static const double shares[] = {0.1, 0.16, 0.25, 0.4, 0.63, 0.95};
    const double error = predictor_of(samples, receiver->link->layout.vectors).noise_variance;
    double fewest = INFINITY, best = 0;
    for (size_t i = 0; i < COUNT_OF(shares); i++) {
        TRY(decode_at_power(receiver, samples, shares[i] * error));
        const double errors = link_expected_errors(receiver);
        if (errors < 0.01)
            return SOFTBIT_OK;
        if (errors < fewest)
            fewest = errors, best = shares[i];
    }
    return decode_at_power(receiver, samples, best * error);
}

static bool is_real(const softbit_cf32 *samples, size_t count) {
    while (count > 0 && samples[count - 1].im == 0)
        count--;
    return count == 0;
}

static softbit_status receive(link_receiver *receiver, const link_frame *frame) {
    const coloured_noise_link *link = (const coloured_noise_link *)receiver->link;
    if (frame->blind)
        return decode_blindly(receiver, frame->samples);
    if (link->estimated || isnan(frame->noise_variance))
        return decode(receiver, frame->samples, NULL);
    softbit_noise_model model = link->model;
    model.noise_variance = (float)frame->noise_variance;
    if (is_real(frame->samples, link->base.layout.vectors))
        model.noise_variance *= 2;
    return decode(receiver, frame->samples, &model);
}

coloured_noise_link coloured_noise_defaults(void) {
    static const link_kind kind = {
        .name = "coloured-noise",
        .frame_options = frame_options,
        .receiver_options = receiver_options,
        .one_gain = true,
        .complete = complete,
        .open = open_receiver,
        .transmit = transmit,
        .receive = receive,
    };
    return (coloured_noise_link){.base.kind = &kind,
                                 .interleaver_seed = 1,
                                 .config = {sizeof(softbit_coloured_noise_config), .k = 1000,
                                            .order = 1, .modulation = SOFTBIT_BPSK_REAL},
                                 .options.size = sizeof(softbit_turbo_options)};
}
