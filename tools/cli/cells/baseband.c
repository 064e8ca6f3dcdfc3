#include "cli/cells/baseband.h"

#include <float.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    OVERLAP = 2 * HALF_FRAME, /* so that every frame lies whole in some window */
    MOST_OUTPUTS = 2 * SUBFRAME,
    DC_MEMORY = 32, /* in pieces, which last a millisecond */
    PATIENCE = 12,
    /* For the peak of I and Q. The filter may overshoot it twofold. */
    LOUDEST = 1 << 14,
    USUAL = 1 << 13,
    QUIETEST = 1 << 10,
};

baseband baseband_open(sample_source *from, uint32_t rate, uint64_t limit, spectrum *whole,
                       softbit_isa isa) {
    const size_t piece = rate / 1000;
    baseband stream = {.samples = ALLOCATE(softbit_cf64, 2 * (size_t)WINDOW),
                       .from = from,
                       .whole = whole,
                       .limit = limit,
                       .piece = piece,
                       .raw = ALLOCATE(softbit_cf32, piece),
                       .fixed = ALLOCATE(softbit_ci16, piece),
                       .resampled = ALLOCATE(softbit_ci16, MOST_OUTPUTS)};
    const softbit_resampler_config config = {
        .size = sizeof config, .isa = isa, .input_rate = rate, .output_rate = BASE_RATE};
    KERNEL(softbit_resampler_create(&stream.resampler, &config));
    return stream;
}

void baseband_close(baseband *stream) {
    softbit_resampler_destroy(stream->resampler);
    free(stream->samples);
    free(stream->raw);
    free(stream->fixed);
    free(stream->resampled);
}

/* A long average takes the least of the signal with it. It starts again if the offset jumps. */
static void follow_dc(baseband *stream, size_t count) {
    softbit_cf64 sum = {0, 0};
    double energy = 0;
    for (size_t i = 0; i < count; i++) {
        const softbit_cf64 x = c_sub(c_wide(stream->raw[i]), stream->dc);
        sum = c_add(sum, x);
        energy += c_power(x);
    }
    if (!(energy <= DBL_MAX))
        fail("%s: found an infinity within %zu samples from number %" PRIu64
             " on, expected finite numbers",
             stream->from->name, count, stream->taken);
    const bool jumped = c_power(sum) > (double)count * energy / 16;
    stream->dc_pieces = jumped ? 1 : (unsigned)min_size(stream->dc_pieces + 1, DC_MEMORY);
    stream->dc = c_add(stream->dc, c_scale(sum, 1 / ((double)count * stream->dc_pieces)));
}

/* A change spoils the few outputs whose window spans it, so the gain rises only after a lull
 * that is longer than a frame. */
static void follow_level(baseband *stream, size_t count) {
    double peak = 0;
    for (size_t i = 0; i < count; i++) {
        const double size = c_peak(c_sub(c_wide(stream->raw[i]), stream->dc));
        peak = size > peak ? size : peak;
    }
    const double level = peak * stream->gain;
    stream->quiet_pieces = level < QUIETEST ? stream->quiet_pieces + 1 : 0;
    const bool lost = level < 1 || stream->quiet_pieces > PATIENCE;
    if (peak > FLT_MIN * FLT_EPSILON && (lost || level > LOUDEST))
        stream->gain = USUAL / peak;
}

static void take_piece(baseband *stream) {
    const size_t wanted = (size_t)min_u64(stream->piece, stream->limit - stream->taken);
    const size_t count = wanted ? source_read(stream->from, stream->raw, wanted) : 0;
    size_t written;
    if (count > 0) {
        follow_dc(stream, count);
        follow_level(stream, count);
        if (stream->whole)
            spectrum_add(stream->whole, stream->raw, count);
        const softbit_cf64 dc = stream->dc;
        for (size_t i = 0; i < count; i++)
            stream->fixed[i] = c_rounded(c_sub(c_wide(stream->raw[i]), dc), stream->gain);
        KERNEL(
            softbit_resample(stream->resampler, stream->resampled, &written, stream->fixed, count));
    } else {
        KERNEL(softbit_resampler_finish(stream->resampler, stream->resampled, &written));
    }
    stream->taken += count;
    stream->ended = count == 0;
    const double unit = stream->gain > 0 ? 1 / stream->gain : 0;
    for (size_t i = 0; i < written; i++)
        stream->samples[stream->held++] = c_scale(c_of(stream->resampled[i]), unit);
}

bool baseband_advance(baseband *stream) {
    const size_t seen = stream->count, wanted = seen ? seen + WINDOW - OVERLAP : WINDOW;
    while (stream->held < wanted && !stream->ended)
        take_piece(stream);
    const size_t end = min_size(stream->held, wanted), dropped = end - min_size(end, WINDOW);
    stream->held -= dropped;
    stream->first += dropped;
    stream->count = end - dropped;
    memmove(stream->samples, stream->samples + dropped, stream->held * sizeof *stream->samples);
    return end > seen;
}
