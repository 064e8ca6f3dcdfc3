#include "sim/channel.h"

#include <string.h>

#include "links/complex_numbers.h"

static const choice fading_choices[] = {
    {"none", FADING_NONE}, {"rayleigh", FADING_RAYLEIGH}, {"rician", FADING_RICIAN}, {0}};

#define K_FACTOR_OPTION                                                                            \
    OPTION(channel_settings, k_factor, "k-factor", "K",                                            \
           "of Rician fading: the direct path's power over the scattered power, as a ratio",       \
           .max = 1e6, .no_default = true)

const option optional_fading_options[] = {
    OPTION(channel_settings, fading, "fading", "NAME",
           "gives each symbol a new gain, which the receiver knows", .choices = fading_choices),
    K_FACTOR_OPTION,
    {0},
};

const option fading_options[] = {
    OPTION(channel_settings, fading, "fading", "NAME", "of each gain (default: rayleigh)",
           .choices = fading_choices + 1),
    K_FACTOR_OPTION,
    {0},
};

const option fading_block_options[] = {
    OPTION(channel_settings, blocks, "fading-blocks", "F",
           "block fading: a frame sees F channels, each for an equal run", .min = 1,
           .max = 1 << 20),
    {0},
};

const option correlation_options[] = {
    OPTION(channel_settings, receive_correlation, "receive-correlation", "R",
           "the gains of receive antennas i and j have the correlation R^|i - j|", .max = 1,
           .no_default = true),
    OPTION(channel_settings, transmit_correlation, "transmit-correlation", "R",
           "the same at the transmitter", .max = 1, .no_default = true),
    {0},
};

const option noise_options[] = {NOISE_OPTIONS(channel_settings, noise), {0}};

void channel_prepare(channel_settings *settings, sim_link *link, const invocation *call,
                     size_t uses) {
    if ((settings->fading == FADING_RICIAN) != option_given(call, "k-factor"))
        fail("--fading rician and --k-factor: expected each with the other");
    if (settings->blocks > uses)
        fail("--fading-blocks: found %u, expected at most the frame's %zu channel uses",
             settings->blocks, uses);
    link_source source = {call, .buffers = &link->buffers};
    noise_colour *colour = SIM_BUFFER(link, noise_colour, 1);
    if (source_noise_colour(&source, colour, &settings->noise))
        settings->colour = colour;
}

/* x[i] = r x[i - 1] + sqrt(1 - r^2) x[i] keeps the power, and gives the correlation r^|i - j|. */
static void correlate(softbit_cf32 *x, size_t count, size_t stride, double r) {
    const double fresh = sqrt(1 - r * r);
    for (size_t i = stride; r > 0 && i < count * stride; i += stride)
        x[i] = c_narrow(c_add(c_scale(c_wide(x[i - stride]), r), c_scale(c_wide(x[i]), fresh)));
}

void channel_draw_gains(const channel_settings *settings, sim_random *random, softbit_cf32 *gains,
                        size_t count, size_t antennas, size_t streams, double power) {
    const double k = settings->k_factor;
    const size_t size = antennas * streams;
    sim_complex_gaussians(random, gains, count * size, power / (k + 1));
    for (size_t m = 0; settings->receive_correlation > 0 && m < count; m++)
        for (size_t s = 0; s < streams; s++)
            correlate(gains + m * size + s, antennas, streams, settings->receive_correlation);
    for (size_t row = 0; settings->transmit_correlation > 0 && row < count * antennas; row++)
        correlate(gains + row * streams, streams, 1, settings->transmit_correlation);
    const float direct = (float)sqrt(power * k / (k + 1));
    for (size_t i = 0; k > 0 && i < count * size; i++)
        gains[i].re += direct;
}

void channel_draw_frame(const channel_settings *settings, sim_random *random, softbit_cf32 *gains,
                        size_t uses, size_t antennas, size_t streams, double power) {
    const size_t blocks = settings->blocks ? settings->blocks : uses, size = antennas * streams;
    channel_draw_gains(settings, random, gains, blocks, antennas, streams, power);
    for (size_t use = uses; blocks < uses && use-- > 1;)
        memmove(gains + use * size, gains + (size_t)((uint64_t)use * blocks / uses) * size,
                size * sizeof *gains);
}

channel_noise channel_noise_in(sim_worker *worker, const channel_settings *settings,
                               size_t instants, size_t channels) {
    channel_noise noise = {.colour = settings->colour, instants, channels};
    if (noise.colour) {
        noise.white = SIM_BUFFER(worker, softbit_cf32, instants + NOISE_MOST_TAPS);
        noise.filtered = SIM_BUFFER(worker, softbit_cf32, instants);
    }
    return noise;
}

void channel_add_noise(const channel_noise *noise, sim_random *random, softbit_cf32 *samples,
                       double variance) {
    const size_t instants = noise->instants, channels = noise->channels;
    if (!noise->colour) {
        sim_add_complex_gaussians(random, samples, instants * channels, variance);
        return;
    }
    for (softbit_cf32 *first = samples; first < samples + channels; first++) {
        for (size_t n = 0; n < instants; n++)
            noise->filtered[n] = first[n * channels];
        add_coloured_noise(noise->colour, noise->filtered, noise->white, random, instants, variance,
                           false);
        for (size_t n = 0; n < instants; n++)
            first[n * channels] = noise->filtered[n];
    }
}
