#include "links/receivers/link.h"

#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/sample_file.h"
#include "io/symbol_gain.h"
#include "links/complex_numbers.h"

/* ---- The description ---- */

static bool is_among(const option *which, const option *table) {
    while (table->name && table != which)
        table++;
    return table->name != NULL;
}

link_part link_part_of(const radio_link *link, const option *which) {
    static const char *const common[] = {"algorithm", "iterations", "metric-bits"};
    if (which->parse) /* --columns, which is about files */
        return LINK_FOREIGN;
    if (is_among(which, link->kind->frame_options) || is_among(which, pilot_options))
        return LINK_OF_FRAME;
    for (size_t i = 0; i < COUNT_OF(common); i++)
        if (strcmp(which->name, common[i]) == 0)
            return LINK_OF_RECEIVER;
    return is_among(which, link->kind->receiver_options) ? LINK_OF_RECEIVER : LINK_FOREIGN;
}

void link_complete(radio_link *link, link_source source) {
    const invocation *call = source.call;
    link->source = source;
    link->isa = softbit_backend_isa(call->backend);
    for (size_t i = 0; i < call->option_count; i++)
        if (link_part_of(link, call->options[i].option) != LINK_FOREIGN)
            source_read_field(&source, &call->options[i]);
    require_consistent(&call->common);
    link->layout.channels = link->layout.streams = link->layout.blocks = 1;
    link->kind->complete(link);
    layout_complete(&link->layout, &link->source);
}

void link_default_to_channels(const radio_link *link, uint32_t *count, const char *name) {
    const sigmf_reader *recording = link->source.recording;
    if (!recording)
        return;
    if (source_states(&link->source, name)) {
        if (*count != recording->channels)
            fail("%s: found %u, expected the %u of core:num_channels",
                 source_subject(&link->source, name).text, *count, recording->channels);
        return;
    }
    const option *which = link->kind->frame_options;
    while (strcmp(which->name, name) != 0)
        which++;
    if (recording->channels < which->min || recording->channels > which->max)
        fail("%s: core:num_channels: found %u, expected %.0f to %.0f %s", recording->name,
             recording->channels, which->min, which->max, name);
    *count = recording->channels;
}

static int by_index(const void *a, const void *b) {
    const uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

void link_interleave(radio_link *link, softbit_turbo_code *code, size_t steps,
                     interleaver_names typed, uint64_t seed) {
    link_source *from = &link->source;
    const size_t length = code->order_length;
    const uint32_t *turbo = source_permutation(from, "interleaver", typed.turbo, steps, seed);
    const uint32_t *bits = source_permutation(from, "bit-interleaver", typed.bits, length, ~seed);
    if (turbo)
        code->interleaver = turbo;
    if (!bits)
        return;
    /* The names of the code bits rise in the order in which the encoders make them. */
    uint32_t *in_turn = POOL_BUFFER(from->buffers, uint32_t, 2 * length), *order = in_turn + length;
    qsort(memcpy(in_turn, code->order, length * sizeof *order), length, sizeof *order, by_index);
    for (size_t i = 0; i < length; i++)
        order[i] = in_turn[bits[i]];
    code->order = order;
}

/* ---- A receiver ---- */

softbit_status link_receiver_open(link_receiver *receiver, const radio_link *link, pool *buffers,
                                  bool reference, bool soft) {
    const size_t samples = layout_data_samples(&link->layout), gains = layout_gains(&link->layout);
    *receiver =
        (link_receiver){link, reference, .samples = POOL_BUFFER(buffers, softbit_cf32, samples),
                        .gains = POOL_BUFFER(buffers, softbit_cf32, gains),
                        .bits = POOL_BUFFER(buffers, uint8_t, bytes_for_bits(link->k))};
    if (reference) {
        receiver->exact_samples = POOL_BUFFER(buffers, softbit_cf64, samples);
        receiver->exact_gains = POOL_BUFFER(buffers, softbit_cf64, gains);
    }
    if (soft)
        receiver->symbols = POOL_BUFFER(buffers, softbit_cf32, samples * link->layout.streams);
    if (soft && reference)
        receiver->nats = POOL_BUFFER(buffers, double, link->k);
    else if (soft)
        receiver->soft = POOL_BUFFER(buffers, softbit_llr, link->k);
    return link->kind->open(receiver, buffers);
}

void link_receiver_close(link_receiver *receiver) {
    if (receiver->state && receiver->link->kind->close)
        receiver->link->kind->close(receiver);
}

/* Brings the signal in the receiver's buffers to about unit power. One gain is divided out. Several
 * are scaled by a power of two, which rounds nothing. */
static link_frame levelled(link_receiver *receiver, size_t gain_count, double unit, double noise) {
    const frame_layout *layout = &receiver->link->layout;
    const double power =
        c_energy(receiver->gains, gain_count) / (double)divide_up(gain_count, layout->streams);
    const bool divides = receiver->link->kind->one_gain && gain_count == 1;
    softbit_cf64 factor = {1, 0};
    if (power == 0)
        noise = 1, factor.re = 0; /* an erasure */
    else if (divides)
        factor = c_scale(c_conj(c_wide(receiver->gains[0])), 1 / power);
    else
        factor.re = ldexp(1, -(int)lround(log2(power) / 2));
    c_mul_all(receiver->gains, receiver->gains, gain_count, factor);
    c_mul_all(receiver->samples, receiver->samples, layout_data_samples(layout),
              c_scale(factor, 1 / unit));
    return (link_frame){receiver->samples, divides ? NULL : receiver->gains,
                        power == 0 ? noise : noise * c_power(factor), false};
}

link_frame link_frame_of_gains(link_receiver *receiver, const softbit_cf32 *recorded, double unit,
                               const softbit_cf32 *gains, double noise_variance) {
    const radio_link *link = receiver->link;
    layout_drop_pilots(&link->layout, receiver->samples, recorded);
    if (!gains)
        return (link_frame){receiver->samples, NULL, NAN, .blind = true};
    const size_t count = link->kind->one_gain ? 1 : layout_gains(&link->layout);
    memcpy(receiver->gains, gains, count * sizeof *gains);
    return levelled(receiver, count, unit, noise_variance);
}

link_frame link_frame_of_pilots(link_receiver *receiver, const softbit_cf32 *recorded,
                                double noise_variance) {
    const frame_layout *layout = &receiver->link->layout;
    const size_t count = layout_gains(layout);
    layout_drop_pilots(layout, receiver->samples, recorded);
    double noise = layout_estimate(layout, receiver->gains, recorded);

    /* The power in a channel, as estimated, is the true one plus `excess` times the noise. */
    const double power =
        c_energy(receiver->gains, count) / (double)(layout->blocks * layout->channels);
    const double excess = layout->coloured ? 0 : layout->noise_gain;
    if (!isnan(noise_variance))
        noise = noise_variance * power / (1 + noise_variance * excess);
    /* Streams interfere through the error in their gains, which is least at this share of them. */
    const double share =
        layout->streams > 1 && power > 0 ? fmax(1 - noise * excess / power, 0.25) : 1;
    c_mul_all(receiver->gains, receiver->gains, count, (softbit_cf64){share, 0});
    return levelled(receiver, count, 1, noise * (1 + share * excess));
}

softbit_status link_receive(link_receiver *receiver, const link_frame *frame) {
    const frame_layout *layout = &receiver->link->layout;
    if (receiver->reference) {
        samples_widen(receiver->exact_samples, frame->samples, layout_data_samples(layout));
        samples_widen(receiver->exact_gains, frame->gains, frame->gains ? layout_gains(layout) : 0);
    }
    return receiver->link->kind->receive(receiver, frame);
}

double link_expected_errors(const link_receiver *receiver) {
    double errors = 0;
    for (size_t i = 0; i < receiver->link->k; i++) {
        const double nats = fabs(receiver->nats ? receiver->nats[i]
                                                : (double)receiver->soft[i] / SOFTBIT_LLR_PER_NAT);
        errors += nats < 20 ? 1 / (1 + exp(nats)) : 0;
    }
    return errors;
}

/* For one channel whose noise is unknown: the frame at the constellation's scale, with the noise
 * that its distance from the points implies. The decisions have no part in either. */
static link_frame measured(link_receiver *receiver, const link_frame *frame) {
    const radio_link *link = receiver->link;
    const size_t count = link->layout.vectors;
    const double scale =
        frame->blind ? symbol_gain(frame->samples, count, link->constellation.modulation, NAN) : 1;
    c_mul_all(receiver->samples, frame->samples, count, (softbit_cf64){scale, 0});
    float noise;
    require_ok(softbit_estimate_noise_cf32(link->source.call->backend, &noise, receiver->samples,
                                           count, &link->constellation),
               "the samples");
    return (link_frame){receiver->samples, NULL, noise, false};
}

/* A decoder with the wrong code or channel can be sure of its bits, but they then leave much of the
 * signal unexplained. The margins allow for a rough noise variance and rough gains. */
static bool explains_samples(const link_receiver *receiver, const link_frame *frame) {
    const frame_layout *layout = &receiver->link->layout;
    const size_t channels = layout->channels, streams = layout->streams;
    const size_t count = layout_data_samples(layout);
    double signal = 0, left = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t vector = i / channels,
                     row = vector / layout->vectors * channels + i % channels;
        const softbit_cf32 *x = receiver->symbols + (layout->parallel ? i : vector * streams);
        softbit_cf64 sum = frame->gains ? (softbit_cf64){0, 0} : c_wide(*x);
        for (size_t s = 0; frame->gains && s < streams; s++)
            sum = c_add(sum, c_mul(c_wide(frame->gains[row * streams + s]), c_wide(x[s])));
        signal += c_power(sum);
        left += c_power(c_sub(c_wide(frame->samples[i]), sum));
    }
    return left < 2 * frame->noise_variance * (double)count + 0.1 * signal;
}

bool link_trusts_frame(link_receiver *receiver, const link_frame *frame) {
    if (c_energy(frame->samples, layout_data_samples(&receiver->link->layout)) == 0)
        return false;
    if (receiver->verdict != VERDICT_NONE)
        return receiver->verdict == VERDICT_GOOD;
    if (link_expected_errors(receiver) >= 0.5)
        return false;
    require_ok(link_transmit(receiver, receiver->symbols, receiver->bits), "the transmitter");
    const link_frame known = isnan(frame->noise_variance) ? measured(receiver, frame) : *frame;
    /* A blind scale is too rough to judge by, where the noise hides the constellation. */
    return (frame->blind && known.noise_variance > 0.2) || explains_samples(receiver, &known);
}
