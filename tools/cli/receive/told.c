#include "cli/receive/told.h"

#include <inttypes.h>

#include "base/common.h"
#include "links/complex_numbers.h"

enum { MOST_GAINS = 1 << 26 };

const told_channel told_defaults = {.noise_variance = NAN, .unit = NAN};

const option told_options[] = {
    OPTION(told_channel, path, "channel-gains", "FILE",
           "the channel's complex gains, for each frame or once for all; pilots are then skipped"),
    OPTION(told_channel, noise_variance, "noise-variance", "V",
           "E|n|^2 in each channel: in the unit of the gains, or else beside a signal of power 1",
           .max = 1e30),
    OPTION(told_channel, unit, "unit", "U",
           "the sample that stands for 1 in the unit of the gains, where an integer's full scale "
           "is 1 (default: fitted to each frame's power)",
           .min = 1e-30, .max = 1e30),
    {0},
};

const option one_gain_options[] = {
    OPTION(told_channel, gain, "gain", "G",
           "in place of --channel-gains, the amplitude of every frame; 0 is unknown", .max = 1e12,
           .no_default = true),
    OPTION(told_channel, phase_degrees, "phase-deg", "DEGREES", "with a gain, its phase",
           .min = -360, .max = 360),
    {0},
};

/* An option of either form overrides both fields. */
static bool has_table(const told_channel *told, const link_source *from) {
    return told->path ||
           (!option_given(from->call, "gain") && source_states(from, "channel-gains"));
}

bool told_read(told_channel *told, const link_source *from) {
    const invocation *call = from->call;
    for (size_t i = 0; i < call->option_count; i++)
        if (call->options[i].settings == told)
            source_read_field(from, &call->options[i]);
    if (told->path ? option_given(call, "gain") : has_table(told, from) && told->gain > 0)
        fail("%s: it gives the channel, so expected no other gain with it",
             source_subject(from, "channel-gains").text);
    const bool phase_is_unused = has_table(told, from) || told->gain == 0;
    if (phase_is_unused && told->phase_degrees != 0 &&
        (option_given(call, "phase-deg") || !(told->path || option_given(call, "gain"))))
        fail("%s: expected a gain with it", source_subject(from, "phase-deg").text);
    return has_table(told, from) || told->gain > 0;
}

static void read_gains(told_channel *told, radio_link *link) {
    const frame_layout *layout = &link->layout;
    table_shape shape = {{layout->blocks, layout->channels, layout->streams},
                         "fading blocks, antennas and streams"};
    if (link->kind->one_gain || layout->parallel)
        shape = (table_shape){{0, 0, told->frame_gains}, "blocks"};
    size_t count;
    told->gains =
        source_array(&link->source, "channel-gains", told->path, &count, MOST_GAINS, shape);
    told->subject = source_subject(&link->source, "channel-gains");
    told->frames = count / told->frame_gains;
    if (count % told->frame_gains != 0)
        fail("%s: found %zu gains, expected %zu for each frame: %zu blocks of %zu channels by %zu "
             "streams",
             told->path ? told->path : told->subject.text, count, told->frame_gains, layout->blocks,
             layout->channels, layout->streams);
}

void told_complete(told_channel *told, radio_link *link) {
    const frame_layout *layout = &link->layout;
    const link_kind *kind = link->kind;
    const char *name = link->source.recording->name;
    if (kind->one_gain && layout->channels > 1 && told->noise_variance == 0)
        told->noise_variance = NAN; /* unknown, as softbit doa reads the same field */
    const bool has_noise = !isnan(told->noise_variance);
    told->frame_gains = kind->one_gain ? 1 : layout_gains(layout);
    told->frames = 1;
    /* One channel of equalised symbols has a gain of 1, once something fixes their scale. */
    const bool equalised = kind->one_gain && layout->channels == 1 && layout->pilots == 0 &&
                           (has_noise || !isnan(told->unit));
    if (has_table(told, &link->source)) {
        read_gains(told, link);
    } else if (told->gain > 0 || equalised) {
        softbit_cf32 *gain = POOL_BUFFER(link->source.buffers, softbit_cf32, 1);
        *gain = told->gain > 0 ? c_narrow(c_polar(told->gain, told->phase_degrees * DEGREE))
                               : (softbit_cf32){1, 0};
        told->gains = gain;
    }
    if (kind->one_gain)
        return;
    if (!told->gains && layout->pilots == 0)
        fail("%s: softbit:channel_gains is missing, expected it, --channel-gains or pilots", name);
    if (!has_noise && (told->gains || !layout_measures_noise(layout)))
        fail("%s: softbit:noise_variance is missing, expected it or --noise-variance%s", name,
             told->gains ? "" : ", or more pilots than streams");
}

/* The factor that gives the samples the power that the gains and the noise imply. Floats are taken
 * as they are if that power is within 4 standard errors, judged by how parts of the frame differ.
 */
static double fit_unit(const radio_link *link, const softbit_cf32 *recorded,
                       const softbit_cf32 *gains, double noise) {
    enum { PARTS = 16 };
    const frame_layout *layout = &link->layout;
    const size_t channels = layout->channels, size = channels * layout->streams;
    double found[PARTS] = {0}, expected[PARTS] = {0}, all_found = 0, all_expected = 0;
    for (size_t block = 0; block < layout->blocks; block++) {
        const double signal = link->kind->one_gain ? c_energy(gains, 1) * (double)channels
                                                   : c_energy(gains + block * size, size);
        for (size_t n = block * layout->vectors; n < (block + 1) * layout->vectors; n++) {
            const size_t part = n * PARTS / (layout->blocks * layout->vectors);
            found[part] +=
                c_energy(recorded + (n + (block + 1) * layout->pilots) * channels, channels);
            expected[part] += signal + noise * (double)channels;
        }
    }
    for (size_t i = 0; i < PARTS; i++) {
        all_found += found[i];
        all_expected += expected[i];
    }
    if (all_found == 0 || all_expected == 0)
        return 1;
    const double ratio = all_found / all_expected;
    double scatter = 0;
    for (size_t i = 0; i < PARTS; i++)
        scatter += pow(found[i] - ratio * expected[i], 2);
    const bool fits = fabs(log(ratio)) < fmin(4 * sqrt(scatter) / all_found, log(2));
    return fits && !link->source.recording->is_integer ? 1 : sqrt(ratio);
}

link_frame told_frame(const told_channel *told, link_receiver *receiver, double *unit,
                      const softbit_cf32 *recorded, uint64_t index) {
    const radio_link *link = receiver->link;
    *unit = NAN;
    if (!told->gains)
        return link->layout.pilots ? link_frame_of_pilots(receiver, recorded, told->noise_variance)
                                   : link_frame_of_gains(receiver, recorded, 1, NULL, NAN);
    if (told->frames > 1 && index == told->frames)
        fail("%s: found the gains of %zu frames, expected those of every frame, or of one",
             told->subject.text, told->frames);
    const softbit_cf32 *gains = told->gains + index % told->frames * told->frame_gains;
    *unit = !isnan(told->unit)            ? told->unit
            : isnan(told->noise_variance) ? 1
                                          : fit_unit(link, recorded, gains, told->noise_variance);
    return link_frame_of_gains(receiver, recorded, *unit, gains, told->noise_variance);
}

void told_finish(const told_channel *told, uint64_t frames) {
    if (told->frames > frames)
        fail("%s: found the gains of %zu frames, expected those of the recording's %" PRIu64,
             told->subject.text, told->frames, frames);
}
