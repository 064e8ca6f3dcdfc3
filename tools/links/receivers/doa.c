#include "links/receivers/doa.h"

#include <softbit/ref/array.h>

#include "base/common.h"
#include "links/modulations.h"
#include "links/turbo_description.h"

static const option frame_options[] = {
    OPTION(doa_link, config.modulation, "modulation", "M", "the constellation",
           .choices = SQUARE_MODULATIONS),
    OPTION(doa_link, rate, "rate", "R", "the code rate, from 1/3 up"),
    OPTION(doa_link, config.antennas, "antennas", "N", "their number", .min = 1,
           .max = SOFTBIT_ARRAY_MAX_ANTENNAS),
    OPTION(doa_link, config.max_snapshots, "snapshots", "N", "in a frame", .min = 1,
           .max = SOFTBIT_DOA_MAX_SNAPSHOTS),
    INTERLEAVER_OPTION(doa_link, interleavers.turbo),
    BIT_INTERLEAVER_OPTION(doa_link, interleavers.bits),
    OPTION(doa_link, interleaver_seed, "interleaver-seed", "N", "picks the two interleavers"),
    {0},
};

static const option receiver_options[] = {
    OPTION(doa_link, options.estimator, "estimator", "NAME",
           "non-data-aided, code-aided or data-aided", .choices = estimator_choices),
    {0},
};

static void move_origin_to_centre(softbit_position *positions, size_t antennas) {
    double x = 0, y = 0;
    for (size_t i = 0; i < antennas; i++) {
        x += positions[i].x / (double)antennas;
        y += positions[i].y / (double)antennas;
    }
    for (size_t i = 0; i < antennas; i++)
        positions[i] = (softbit_position){(float)(positions[i].x - x), (float)(positions[i].y - y)};
}

/* A recording must have its positions, since any others would give some angle too. */
static uint32_t read_positions_field(doa_link *link) {
    link_source *from = &link->base.source;
    size_t count;
    const softbit_cf32 *places =
        source_values(from, "positions", NULL, &count, SOFTBIT_ARRAY_MAX_ANTENNAS);
    if (!places)
        fail("%s: softbit:positions is missing, expected it, --positions or --array",
             from->recording->name);
    if (option_given(from->call, "spacing") || option_given(from->call, "wavelength"))
        fail("--spacing and --wavelength: expected --array or --positions with them");
    for (size_t i = 0; i < count; i++)
        link->array.positions[i] = (softbit_position){places[i].re, places[i].im};
    require_usable_array(link->array.positions, (uint32_t)count,
                         source_subject(from, "positions").text);
    return (uint32_t)count;
}

static void complete_array(doa_link *link) {
    const link_source *from = &link->base.source;
    array_settings *array = &link->array;
    link_default_to_channels(&link->base, &link->config.antennas, "antennas");
    const uint32_t stated = link->config.antennas;
    const uint32_t antennas = from->recording && !array->path && !option_given(from->call, "array")
                                  ? read_positions_field(link)
                                  : array_lay_out(array, from->call, stated);
    if ((from->recording || option_given(from->call, "antennas")) && antennas != stated)
        fail("%s: found %lu positions, expected the %lu of %s",
             array->path ? array->path : source_subject(from, "positions").text,
             (unsigned long)antennas, (unsigned long)stated,
             from->recording ? "core:num_channels" : "--antennas");
    const bool pilots = link->base.layout.pilots > 0 || source_states(from, "pilot-symbols");
    if (link->centred || (pilots && !link->base.told_channel))
        move_origin_to_centre(array->positions, antennas);
    link->config.antennas = antennas;
    link->config.positions = array->positions;
}

static void complete(radio_link *base) {
    doa_link *link = (doa_link *)base;
    const link_source *from = &base->source;
    complete_array(link);
    if (from->recording) { /* for the check of its type and range, by the field's name */
        double rate;
        if (!option_given(from->call, "rate"))
            sigmf_get_real(from->recording, &rate, "softbit:rate", 0.33, 0.95);
        if (link->options.estimator == SOFTBIT_DOA_DATA_AIDED)
            fail("%s: found da, expected ca or nda; softbit doa takes --known-bits",
                 source_subject(from, "estimator").text);
    }
    require_frame_code(&link->code, from->buffers, &link->config, rate_of(link->rate),
                       link->interleaver_seed);
    link_interleave(base, &link->code, link->code.k, link->interleavers, link->interleaver_seed);
    notice_wide_metrics(from->call, &link->code);
    link->config.code = &link->code;
    link->config.isa = base->isa;
    link->config.metric_bits = base->source.call->common.metric_bits;
    link->options.algorithm = from->call->common.algorithm;
    link->options.iterations = from->call->common.iterations;
    base->k = link->code.k;
    base->layout.channels = link->config.antennas;
    base->layout.vectors = link->config.max_snapshots;
}

static softbit_status open_receiver(link_receiver *receiver, pool *buffers) {
    const doa_link *link = (const doa_link *)receiver->link;
    doa_state *own = receiver->state = POOL_BUFFER(buffers, doa_state, 1);
    *own = (doa_state){
        .snapshots = POOL_BUFFER(buffers, softbit_cf32, layout_data_samples(&link->base.layout))};
    return doa_finder_open(&own->finder, &link->config, receiver->reference);
}

static void close_receiver(link_receiver *receiver) {
    doa_finder_close(&((doa_state *)receiver->state)->finder);
}

/* The gain at the origin of the wave that best fits each antenna's gain. A step of the search turns
 * no antenna by more than 1/64 of a cycle. */
static softbit_status fit_wave(softbit_cf64 *best, const softbit_doa_receiver_config *config,
                               const softbit_cf32 *gains) {
    double radius = 0;
    for (size_t i = 0; i < config->antennas; i++)
        radius = fmax(radius, hypotf(config->positions[i].x, config->positions[i].y));
    const size_t steps = (size_t)(64 * 360 * DEGREE * radius) + 16;
    *best = (softbit_cf64){0, 0};
    for (size_t step = 0; step < steps; step++) {
        softbit_cf64 response[SOFTBIT_ARRAY_MAX_ANTENNAS], sum = {0, 0};
        TRY(softbit_ref_array_steer(response, config->positions, config->antennas,
                                    360 * DEGREE * (double)step / (double)steps));
        for (size_t i = 0; i < config->antennas; i++)
            sum = c_add(sum, c_mul(c_wide(gains[i]), c_conj(response[i])));
        if (c_power(sum) > c_power(*best))
            *best = sum;
    }
    *best = c_scale(*best, 1.0 / config->antennas);
    return SOFTBIT_OK;
}

static softbit_status receive(link_receiver *receiver, const link_frame *frame) {
    const doa_link *link = (const doa_link *)receiver->link;
    doa_state *own = receiver->state;
    const size_t antennas = own->finder.antennas, count = own->finder.count;
    for (size_t i = 0; i < antennas; i++)
        for (size_t k = 0; k < count; k++)
            own->snapshots[i * count + k] = frame->samples[k * antennas + i];
    softbit_cf64 gain = {!frame->blind, 0};
    if (frame->gains)
        TRY(fit_wave(&gain, &link->config, frame->gains));
    softbit_doa_options told = link->options;
    told.gain = (float)sqrt(c_power(gain));
    told.phase = (float)atan2(gain.im, gain.re);
    /* What the beam misses measures the noise better than the pilots do. */
    if (!frame->gains && !isnan(frame->noise_variance))
        told.noise_variance = (float)frame->noise_variance;
    TRY(doa_find(&own->finder, receiver->bits, &own->result, own->snapshots,
                 told.estimator == SOFTBIT_DOA_DATA_AIDED ? own->known_bits : NULL, &told));
    receiver->verdict = own->result.locked ? VERDICT_GOOD : VERDICT_BAD;
    return SOFTBIT_OK;
}

doa_link doa_defaults(void) {
    static const link_kind kind = {
        .name = "doa",
        .frame_options = frame_options,
        .receiver_options = receiver_options,
        .one_gain = true,
        .complete = complete,
        .open = open_receiver,
        .receive = receive,
        .close = close_receiver,
    };
    return (doa_link){.base.kind = &kind,
                      .config = {sizeof(softbit_doa_receiver_config), .modulation = SOFTBIT_QAM16,
                                 .antennas = 4, .max_snapshots = 206},
                      .options.size = sizeof(softbit_doa_options),
                      .array = array_defaults,
                      .rate = "1/2",
                      .interleaver_seed = 1};
}
