#include "links/receivers/space_time.h"

#include "base/common.h"
#include "links/modulations.h"
#include "links/turbo_description.h"

enum { PUBLISHED_SYMBOLS = SOFTBIT_SPACE_TIME_LENGTH / 2, CRC_BITS = 24 };

static const choice cancellers[] = {
    {"fixed-filter", SOFTBIT_CANCEL_FIXED_FILTER},
    {"sample-variance", SOFTBIT_CANCEL_SAMPLE_VARIANCE},
    {"new-filter", SOFTBIT_CANCEL_NEW_FILTER},
    {0},
};

static const option frame_options[] = {
    ANTENNA_OPTIONS(space_time_link, config.antennas, config.streams, config.modulation),
    OPTION(space_time_link, config.fading_blocks, "fading-blocks", "F",
           "channels that a frame sees", .min = 1, .max = 1 << 15),
    OPTION(space_time_link, vectors, "vectors", "N",
           "in a frame (default: 2080 symbols, rounded up to fill the fading blocks)", .min = 1,
           .max = 1 << 15),
    OPTION(space_time_link, spread, "spread", "S",
           "of an S-random turbo interleaver; 0: plain random", .max = 1 << 15),
    INTERLEAVER_OPTION(space_time_link, interleavers.turbo),
    BIT_INTERLEAVER_OPTION(space_time_link, interleavers.bits),
    OPTION(space_time_link, interleaver_seed, "interleaver-seed", "N", "picks both interleavers"),
    {0},
};

static const option receiver_options[] = {
    OPTION(space_time_link, options.cancellations, "cancellations", "K", "passes after the first",
           .max = SOFTBIT_SPACE_TIME_MAX_CANCELLATIONS),
    OPTION(space_time_link, options.canceller, "canceller", "NAME", "what each of them does",
           .choices = cancellers),
    OPTION(space_time_link, scale, "scale", "S",
           "on Max-Log's extrinsics (default: 0.9, 0.8 and 0.75 for K = 0, 1 and more)",
           .min = 0.001, .max = 1),
    OPTION(space_time_link, options.stop, "stop", "RULE",
           "end a frame early; a CRC is in its last 24 bits, and stands for the paper's genie",
           .choices = stop_choices),
    {0},
};

static bool ends_in_crc(const space_time_link *link) {
    return link->options.stop == SOFTBIT_STOP_CRC24A || link->options.stop == SOFTBIT_STOP_CRC24B;
}

/* Returns the length of a codeword, which must be even. */
static size_t size_frame(space_time_link *link) {
    softbit_space_time_config *config = &link->config;
    link_default_to_channels(&link->base, &config->antennas, "antennas");
    config->streams = config->streams ? config->streams : config->antennas;
    const size_t vector_bits =
        config->streams *
        softbit_bits_per_symbol(&(softbit_constellation){.modulation = config->modulation});
    const size_t unit = (vector_bits * config->fading_blocks % 2 + 1) * config->fading_blocks;
    const size_t least_bits = 2 * (size_t)((ends_in_crc(link) ? CRC_BITS : 0) + 3);
    const phrase subject = source_subject(&link->base.source, "vectors");
    if (!link->vectors)
        link->vectors = (uint32_t)round_up(divide_up(PUBLISHED_SYMBOLS, config->streams), unit);
    if (link->vectors % unit != 0)
        fail("%s: found %u, expected a multiple of %zu, for whole steps and fading blocks",
             subject.text, link->vectors, unit);
    if (link->vectors * vector_bits < least_bits)
        fail("%s: found %u, expected at least %zu code bits in a frame", subject.text,
             link->vectors, least_bits);
    return link->vectors * vector_bits;
}

static void complete_options(space_time_link *link, const common_settings *common) {
    const bool scales = link->scale > 0 && link->scale < 1;
    if (scales && common->algorithm == SOFTBIT_LOGMAP)
        fail("%s: found %g, expected 1 with --algorithm logmap",
             source_subject(&link->base.source, "scale").text, link->scale);
    link->options.algorithm = scales ? SOFTBIT_SCALED : common->algorithm;
    link->options.iterations = common->iterations;
    link->options.scale_q15 = (uint32_t)fmin(round(ldexp(link->scale, 15)), INT16_MAX);
}

static void complete(radio_link *base) {
    space_time_link *link = (space_time_link *)base;
    const size_t length = size_frame(link);
    const phrase spread = source_subject(&base->source, "spread");
    if (link->spread && source_states(&base->source, "interleaver"))
        fail("%s: found %u, expected 0 with an interleaver of your own", spread.text, link->spread);
    uint32_t *tables = POOL_BUFFER(base->source.buffers, uint32_t, 3 * length / 2);
    require_ok(
        softbit_space_time_code(&link->code, tables, length, link->spread, link->interleaver_seed),
        spread.text);
    link_interleave(base, &link->code, length / 2, link->interleavers, link->interleaver_seed);
    notice_wide_metrics(base->source.call, &link->code);
    complete_options(link, &base->source.call->common);
    link->config.isa = base->isa;
    link->config.metric_bits = base->source.call->common.metric_bits;
    base->k = link->code.k;
    base->layout.channels = link->config.antennas;
    base->layout.streams = link->config.streams;
    base->layout.blocks = link->config.fading_blocks;
    base->layout.vectors = link->vectors / link->config.fading_blocks;
}

static softbit_status open_receiver(link_receiver *receiver, pool *buffers) {
    const space_time_link *link = (const space_time_link *)receiver->link;
    space_time_state *own = receiver->state = POOL_BUFFER(buffers, space_time_state, 1);
    *own = (space_time_state){0};
    POOL_OBJECT(buffers, softbit_space_time_transmitter, own->transmitter, &link->code,
                &link->config);
    if (receiver->reference)
        return softbit_ref_space_time_receiver_create(&own->ideal, &link->code, &link->config);
    POOL_OBJECT(buffers, softbit_space_time_receiver, own->kernel, &link->code, &link->config);
    return SOFTBIT_OK;
}

static void close_receiver(link_receiver *receiver) {
    softbit_ref_space_time_receiver_destroy(((space_time_state *)receiver->state)->ideal);
}

static softbit_status transmit(link_receiver *receiver, softbit_cf32 *symbols,
                               const uint8_t *bits) {
    const space_time_state *own = receiver->state;
    return softbit_space_time_transmit_cf32(own->transmitter, symbols, bits);
}

static softbit_status receive(link_receiver *receiver, const link_frame *frame) {
    const space_time_link *link = (const space_time_link *)receiver->link;
    space_time_state *own = receiver->state;
    TRY(receiver->reference
            ? softbit_ref_space_time_receive(
                  own->ideal, receiver->bits, receiver->nats, &own->result, receiver->exact_samples,
                  receiver->exact_gains, frame->noise_variance, &link->options)
            : softbit_space_time_receive_cf32(own->kernel, receiver->bits, receiver->soft,
                                              &own->result, frame->samples, frame->gains,
                                              (float)frame->noise_variance, &link->options));
    if (ends_in_crc(link))
        receiver->verdict = own->result.stopped ? VERDICT_GOOD : VERDICT_BAD;
    return SOFTBIT_OK;
}

space_time_link space_time_defaults(invocation *call) {
    static const link_kind kind = {
        .name = "space-time",
        .frame_options = frame_options,
        .receiver_options = receiver_options,
        .complete = complete,
        .open = open_receiver,
        .transmit = transmit,
        .receive = receive,
        .close = close_receiver,
    };
    call->common.iterations = 10;
    return (space_time_link){.base.kind = &kind,
                             .config = {sizeof(softbit_space_time_config), .antennas = 16,
                                        .fading_blocks = 1, .modulation = SOFTBIT_QPSK},
                             .options.size = sizeof(softbit_space_time_options),
                             .interleaver_seed = 1};
}
