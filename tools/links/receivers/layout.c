#include "links/receivers/layout.h"

#include <softbit/mmse.h>
#include <string.h>

#include "base/common.h"
#include "io/numbers/choice.h"
#include "links/complex_numbers.h"

enum { MOST_PILOTS = 1000000, MOST_SAMPLES = 1 << 27 };

const option pilot_options[] = {
    OPTION(frame_layout, pilots, "pilots", "N",
           "known instants before each run of data, from which the channel is estimated",
           .max = MOST_PILOTS, .no_default = true),
    OPTION(frame_layout, pilot_path, "pilot-symbols", "FILE",
           "what each antenna sends in them, instant by instant (default: orthogonal sequences)"),
    COLUMNS_OPTION,
    {0},
};

/* Rudin and Shapiro's signs, whose spectrum is flat, on a row of the DFT for each stream. */
static softbit_cf32 *usual_pilots(pool *buffers, size_t pilots, size_t streams) {
    softbit_cf32 *symbols = POOL_BUFFER(buffers, softbit_cf32, pilots * streams);
    for (uint32_t p = 0; p < pilots; p++)
        for (size_t s = 0; s < streams; s++)
            symbols[p * streams + s] =
                c_narrow(c_polar(__builtin_parity(p & p >> 1) ? -1 : 1,
                                 360 * DEGREE * (double)(p * s % pilots) / (double)pilots));
    return symbols;
}

static void subtract_row(softbit_cf64 *row, const softbit_cf64 *other, size_t count,
                         softbit_cf64 factor) {
    for (size_t i = 0; i < count; i++)
        row[i] = c_sub(row[i], c_mul(factor, other[i]));
}

/* Row operations on W = X^H until W X = I. False if the streams' pilots are not independent. */
static bool invert_pilots(frame_layout *layout) {
    const size_t pilots = layout->pilots, streams = layout->streams;
    const softbit_cf32 *x = layout->pilot_symbols;
    softbit_cf64 *w = layout->solver;
    for (size_t i = 0; i < pilots * streams; i++)
        w[i % streams * pilots + i / streams] = c_conj(c_wide(x[i]));
    const double least_pivot = 1e-6 * c_energy(x, pilots * streams) / (double)streams;
    for (size_t s = 0; s < streams; s++) {
        softbit_cf64 column[SOFTBIT_MMSE_MAX_STREAMS] = {0}; /* of W X */
        for (size_t row = 0; row < streams; row++)
            for (size_t p = 0; p < pilots; p++)
                column[row] =
                    c_add(column[row], c_mul(w[row * pilots + p], c_wide(x[p * streams + s])));
        if (!(column[s].re > least_pivot))
            return false;
        for (size_t p = 0; p < pilots; p++)
            w[s * pilots + p] = c_scale(w[s * pilots + p], 1 / column[s].re);
        for (size_t row = 0; row < streams; row++)
            if (row != s)
                subtract_row(w + row * pilots, w + s * pilots, pilots, column[row]);
    }
    for (size_t i = 0; i < pilots * streams; i++)
        layout->noise_gain += c_power(w[i]);
    return true;
}

void layout_complete(frame_layout *layout, link_source *from) {
    const size_t streams = layout->streams;
    const phrase table = source_subject(from, "pilot-symbols");
    size_t count = 0;
    layout->pilot_symbols = source_array(from, "pilot-symbols", layout->pilot_path, &count,
                                         MOST_PILOTS, (table_shape){{0, 0, streams}, "streams"});
    if (!source_states(from, "pilots"))
        layout->pilots = (uint32_t)divide_up(count, streams);
    if (layout->pilot_symbols && count != layout->pilots * streams)
        fail("%s: found %zu values, expected %zu: %u pilots of %zu each", table.text, count,
             layout->pilots * streams, layout->pilots, streams);
    if (layout->pilots == 0)
        return;
    if (layout->pilots < streams)
        fail("%s: found %u, expected at least one for each of the %zu streams",
             source_subject(from, "pilots").text, layout->pilots, streams);
    if ((double)layout->pilots * (double)(layout->blocks * layout->channels) > MOST_SAMPLES)
        fail("%s: found %u, expected at most %d samples of pilots in a frame",
             source_subject(from, "pilots").text, layout->pilots, MOST_SAMPLES);
    if (!layout->pilot_symbols)
        layout->pilot_symbols = usual_pilots(from->buffers, layout->pilots, streams);
    layout->solver = POOL_BUFFER(from->buffers, softbit_cf64, layout->pilots * streams);
    if (!invert_pilots(layout))
        fail(
            "%s: a stream's pilots are zero, or follow from the others'; expected independent ones",
            table.text);
}

void layout_insert_pilots(const frame_layout *layout, softbit_cf32 *symbols) {
    const size_t known = layout->pilots * layout->streams, data = layout->vectors * layout->streams;
    for (size_t block = layout->blocks; known > 0 && block-- > 0;) {
        softbit_cf32 *start = symbols + block * (known + data);
        memmove(start + known, symbols + block * data, data * sizeof *symbols);
        memcpy(start, layout->pilot_symbols, known * sizeof *symbols);
    }
}

void layout_drop_pilots(const frame_layout *layout, softbit_cf32 *samples,
                        const softbit_cf32 *recorded) {
    const size_t known = layout->pilots * layout->channels;
    const size_t data = layout->vectors * layout->channels;
    for (size_t block = 0; block < layout->blocks; block++)
        memcpy(samples + block * data, recorded + block * (known + data) + known,
               data * sizeof *samples);
}

/* ---- In coloured noise ---- */

static softbit_cf64 prediction_error(const softbit_noise_model *model, const softbit_cf32 *x) {
    softbit_cf64 error = c_wide(*x);
    for (size_t l = 0; l < model->order; l++)
        error = c_sub(error, c_mul(c_wide(model->taps[l]), c_wide(*--x)));
    return error;
}

softbit_noise_model predictor_of(const softbit_cf32 *samples, size_t count) {
    const double energy = c_energy(samples, count);
    softbit_cf64 lags[SOFTBIT_NOISE_MAX_ORDER + 1] = {{1, 0}};
    for (size_t lag = 1; lag < COUNT_OF(lags); lag++) {
        for (size_t n = lag; n < count; n++)
            lags[lag] =
                c_add(lags[lag], c_mul(c_wide(samples[n]), c_conj(c_wide(samples[n - lag]))));
        lags[lag] = c_scale(lags[lag], 1 / energy);
    }
    softbit_noise_model model;
    if (softbit_ref_noise_model_design(&model, lags, SOFTBIT_NOISE_MAX_ORDER) != SOFTBIT_OK)
        model = (softbit_noise_model){.size = sizeof model};
    double error = 0;
    for (size_t n = model.order; n < count; n++)
        error += c_power(prediction_error(&model, samples + n));
    model.noise_variance = (float)(error / (double)count);
    return model;
}

/* Both the pilots and their samples pass the filter that whitens the frame. Too few pilots to fill
 * it leave the gain as it is. */
static void estimate_whitened(const frame_layout *layout, softbit_cf32 *gain,
                              const softbit_cf32 *recorded) {
    const softbit_noise_model model = predictor_of(recorded, layout_instants(layout));
    softbit_cf64 sum = {0, 0};
    double energy = 0;
    for (size_t p = model.order; p < layout->pilots; p++) {
        const softbit_cf64 x = prediction_error(&model, layout->pilot_symbols + p);
        sum = c_add(sum, c_mul(prediction_error(&model, recorded + p), c_conj(x)));
        energy += c_power(x);
    }
    if (layout->pilots >= 2 * SOFTBIT_NOISE_MAX_ORDER && energy > 0)
        *gain = c_narrow(c_scale(sum, 1 / energy));
}

/* ---- In white noise ---- */

/* One channel's gains in one block. It returns the energy that they do not explain. */
static double estimate_row(const frame_layout *layout, softbit_cf32 *gains, const softbit_cf32 *y) {
    const size_t pilots = layout->pilots, streams = layout->streams;
    for (size_t s = 0; s < streams; s++) {
        softbit_cf64 sum = {0, 0};
        for (size_t p = 0; p < pilots; p++)
            sum =
                c_add(sum, c_mul(layout->solver[s * pilots + p], c_wide(y[p * layout->channels])));
        gains[s] = c_narrow(sum);
    }
    double left = 0;
    for (size_t p = 0; p < pilots; p++) {
        softbit_cf64 error = c_wide(y[p * layout->channels]);
        for (size_t s = 0; s < streams; s++)
            error = c_sub(error,
                          c_mul(c_wide(gains[s]), c_wide(layout->pilot_symbols[p * streams + s])));
        left += c_power(error);
    }
    return left;
}

double layout_estimate(const frame_layout *layout, softbit_cf32 *gains,
                       const softbit_cf32 *recorded) {
    const size_t channels = layout->channels, rows = layout->blocks * channels;
    const size_t block_samples = (layout->pilots + layout->vectors) * channels;
    double left = 0;
    for (size_t row = 0; row < rows; row++)
        left += estimate_row(layout, gains + row * layout->streams,
                             recorded + row / channels * block_samples + row % channels);
    if (layout->coloured)
        estimate_whitened(layout, gains, recorded);
    return layout_measures_noise(layout)
               ? left / (double)(rows * (layout->pilots - layout->streams))
               : NAN;
}
