#include "cli/transport/capture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/symbol_gain.h"
#include "io/symbol_tracker.h"

enum { FIRST_ROOM = 1 << 14 };

static void read_symbols(capture *received, sigmf_reader *from) {
    size_t count = 0;
    for (size_t room = 0; count == room;) {
        if (count > MOST_SYMBOLS)
            fail("%s: too long, expected at most %d symbols", received->name, MOST_SYMBOLS);
        room = min_size(max_size(4 * room, FIRST_ROOM), MOST_SYMBOLS + 1);
        received->symbols = realloc(received->symbols, room * sizeof *received->symbols);
        if (!received->symbols)
            fail("%s: out of memory for %zu symbols", received->name, room);
        count += sigmf_read(from, received->symbols + count, room - count);
    }
    for (size_t i = 0; i < count; i++)
        if (isinf(received->symbols[i].re) || isinf(received->symbols[i].im))
            fail("%s: found an infinity in symbol %zu (counting from 0), expected a finite number",
                 received->name, i);
    received->transmission.symbols = (uint32_t)count;
}

/* Closes it, and returns whether its samples were integers. */
static bool read_recording(capture *received, sigmf_reader *from, const invocation *call,
                           const capture_settings *settings) {
    sigmf_require_channels(from, 1);
    if (option_given(call, "annotation"))
        sigmf_select(from, settings->annotation);
    else
        received->has_other_bursts =
            json_array_size(json_object_get(from->metadata, "annotations")) > 0;
    transmission_read(&received->transmission, call, from);
    if (isnan(received->stated_variance))
        sigmf_get_real(from, &received->stated_variance, "softbit:noise_variance", 0, INFINITY);
    read_symbols(received, from);
    const bool is_integer = from->is_integer;
    sigmf_close(from);
    return is_integer;
}

static bool read_file(capture *received, const char *path, const invocation *call,
                      const capture_settings *settings) {
    if (sigmf_is_named(path))
        return read_recording(received, sigmf_open(path), call, settings);
    input *file = input_open(path);
    received->name = file->name;
    if (sigmf_is_archive(file))
        return read_recording(received, sigmf_open_archive(file), call, settings);
    sample_reader from = sample_reader_on(file, settings->samples);
    size_t count;
    received->symbols = samples_read_all(&from, &count, MOST_SYMBOLS);
    received->transmission.symbols = (uint32_t)count;
    const bool is_integer = from.numbers.type.kind != NUMBER_FLOAT;
    sample_reader_close(&from);
    return is_integer;
}

static void settle_variance(capture *received, const invocation *call) {
    const softbit_constellation set = {.modulation = received->transmission.modulation};
    received->noise_variance = isnan(received->stated_variance)
                                   ? estimate_noise(call, received->name, received->symbols,
                                                    received->transmission.symbols, &set)
                                   : received->stated_variance;
}

/* A few symbols of QAM may all be inner points, which look like a weak signal. */
static bool may_be_inner_points(const capture *received) {
    enum { FEW_SYMBOLS = 32 };
    const transmission_fields *sent = &received->transmission;
    if (!is_control(sent) || symbol_bits_of(sent) <= 2 || sent->symbols >= FEW_SYMBOLS)
        return false;
    float largest = 0;
    for (const softbit_cf32 *each = received->symbols; each < received->symbols + sent->symbols;
         each++)
        largest = fmaxf(largest, hypotf(each->re, each->im));
    return largest > 0.25F && largest < 2;
}

capture capture_read(const invocation *call, const char *path, const capture_settings *settings) {
    capture received = {.name = path,
                        .transmission = settings->transmission,
                        .stated_variance = settings->noise_variance,
                        .gain = 1};
    received.is_integer = read_file(&received, path, call, settings);
    settings->require(&received.transmission, call, received.name);
    const bool may_be_normalised =
        !received.is_integer &&
        (symbols_may_be_normalised(received.symbols, received.transmission.symbols) ||
         may_be_inner_points(&received));
    if (may_be_normalised || !capture_scale(&received, call))
        settle_variance(&received, call);
    received.first_variance = received.noise_variance;
    return received;
}

/* One spike would otherwise decide the noise estimate. True if there was any. */
static bool erase_wild_symbols(capture *received) {
    const double stated = isnan(received->stated_variance) ? 0 : received->stated_variance;
    const double most = 16 * sqrt(1 + stated) / received->gain;
    bool any = false;
    for (size_t i = 0; i < received->transmission.symbols; i++)
        if (fabsf(received->symbols[i].re) > most || fabsf(received->symbols[i].im) > most) {
            received->symbols[i] = (softbit_cf32){0, 0};
            any = true;
        }
    return any;
}

bool capture_scale(capture *received, const invocation *call) {
    if (received->is_scaled)
        return false;
    received->is_scaled = true;
    const size_t count = received->transmission.symbols;
    received->as_read =
        memcpy(ALLOCATE(softbit_cf32, count), received->symbols, count * sizeof *received->symbols);
    const double gain = symbol_gain(received->symbols, count, received->transmission.modulation,
                                    received->stated_variance);
    received->gain = fabs(gain - 1) < 0.005 ? 1 : gain;
    if (!erase_wild_symbols(received) && received->gain == 1)
        return false;
    scale_symbols(received->symbols, count, received->gain);
    settle_variance(received, call);
    return true;
}

/* Each symbol's LLRs, from its own variance. */
static float *demap_each(const capture *received, const invocation *call,
                         const softbit_cf32 *symbols, const float *variances) {
    const softbit_constellation set = {.modulation = received->transmission.modulation};
    const size_t count = received->transmission.symbols;
    float *nats = ALLOCATE(float, sent_bits_of(&received->transmission));
    const softbit_demap_options options = {.size = sizeof options, .variances = variances};
    require_ok(softbit_demap_cf32_to_float(call->backend, nats, symbols, count, &set, 0, &options),
               received->name);
    return nats;
}

bool capture_follow(capture *received, const invocation *call) {
    const size_t count = received->transmission.symbols;
    softbit_cf32 *symbols = ALLOCATE(softbit_cf32, count);
    float *variances = ALLOCATE(float, count);
    memcpy(symbols, received->as_read ? received->as_read : received->symbols,
           count * sizeof *symbols);
    /* A stretch may start on an odd symbol. Taken together, the points of pi/2-BPSK are QPSK's. */
    const softbit_modulation modulation = received->transmission.modulation;
    const tracker_settings settings = {
        {.modulation = modulation == SOFTBIT_PI2_BPSK ? SOFTBIT_QPSK : modulation},
        NAN,
        NAN,
        !received->is_integer};
    symbol_tracker *tracker = tracker_create(call, received->name, settings);
    size_t stretches = 0;
    for (size_t done = 0; done < count;) {
        const stretch next = tracker_next(tracker, symbols + done, count - done);
        scale_symbols(symbols + done, next.count, next.scale);
        for (const size_t end = done + next.count; done < end; done++)
            variances[done] = is_silent(symbols[done]) ? INFINITY : (float)next.noise_variance;
        stretches += next.is_new;
    }
    if (stretches > 1)
        received->nats = demap_each(received, call, symbols, variances);
    free(tracker);
    free(variances);
    free(symbols);
    return stretches > 1;
}

void capture_unfollow(capture *received) {
    free(received->nats);
    received->nats = NULL;
}

void *capture_widen(const capture *received) {
    if (!received->nats) {
        softbit_cf64 *symbols = ALLOCATE(softbit_cf64, received->transmission.symbols);
        samples_widen(symbols, received->symbols, received->transmission.symbols);
        return symbols;
    }
    const size_t count = sent_bits_of(&received->transmission);
    double *nats = ALLOCATE(double, count);
    for (size_t i = 0; i < count; i++)
        nats[i] = received->nats[i];
    return nats;
}

void capture_free(capture *received) {
    capture_unfollow(received);
    free(received->as_read);
    free(received->symbols);
}
