#include "links/noise_colour.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "links/complex_numbers.h"

static bool imaginary_unit(char c) { return c == 'j' || c == 'i'; }

/* 2, -3j or 1+12j. Returns what follows it, or NULL. */
static const char *read_complex(softbit_cf64 *value, const char *text) {
    char *end;
    *value = (softbit_cf64){strtod(text, &end), 0};
    if (end == text)
        return NULL;
    if (imaginary_unit(*end)) {
        *value = (softbit_cf64){0, value->re};
        end++;
    } else if (*end == '+' || *end == '-') {
        text = end;
        value->im = strtod(text, &end);
        if (end == text) /* 1+j */
            value->im = *end++ == '-' ? -1 : 1;
        if (!imaginary_unit(*end++))
            return NULL;
    }
    return isfinite(value->re) && isfinite(value->im) ? end : NULL;
}

/* False unless all of the text is a list of them. */
static bool read_taps(noise_colour *colour, const char *text) {
    while (colour->tap_count < NOISE_MOST_TAPS) {
        text = read_complex(&colour->taps[colour->tap_count], text);
        if (!text)
            break;
        colour->real &= colour->taps[colour->tap_count++].im == 0;
        if (*text != ',')
            return *text == '\0';
        text++;
    }
    return false;
}

static double norm_of(const noise_colour *colour) {
    double norm = 0;
    for (size_t l = 0; l < colour->tap_count; l++)
        norm = hypot(norm, hypot(colour->taps[l].re, colour->taps[l].im));
    return norm;
}

static void normalise_taps(noise_colour *colour, const char *subject, const char *text) {
    const double norm = norm_of(colour);
    if (norm == 0 || isinf(norm))
        fail("%s: found '%s', expected taps whose energy is neither 0 nor infinite", subject, text);
    for (size_t l = 0; l < colour->tap_count; l++)
        colour->taps[l] = (softbit_cf64){colour->taps[l].re / norm, colour->taps[l].im / norm};
}

static noise_colour read_model(const char *subject, const char *text) {
    noise_colour colour = {.real = true};
    const bool recursive = strncmp(text, "ar:", strlen("ar:")) == 0;
    if ((!recursive && strncmp(text, "fir:", strlen("fir:")) != 0) ||
        !read_taps(&colour, strchr(text, ':') + 1) || (recursive && colour.tap_count > 1))
        fail("%s: found '%s', expected ar:A, or fir: and up to %d taps, as in fir:1,2,3+4j",
             subject, text, NOISE_MOST_TAPS);
    if (!recursive) {
        normalise_taps(&colour, subject, text);
        return colour;
    }
    const double norm = norm_of(&colour);
    if (norm >= 1)
        fail("%s: %s: found '%s', expected a coefficient of magnitude below 1", subject,
             softbit_status_message(SOFTBIT_ERR_UNSTABLE_NOISE), text);
    colour.pole = colour.taps[0];
    colour.taps[0] = (softbit_cf64){sqrt(1 - norm * norm), 0};
    return colour;
}

noise_colour read_noise_colour(const char *text) { return read_model("--noise", text); }

bool source_noise_colour(link_source *from, noise_colour *colour, noise_settings *settings) {
    const phrase filter = source_subject(from, "noise-filter");
    const bool model_typed = option_given(from->call, "noise");
    if (!settings->path && (model_typed || !source_states(from, "noise-filter"))) {
        *colour = read_model(source_subject(from, "noise").text,
                             settings->model ? settings->model : "fir:1");
        return settings->model != NULL;
    }
    if (settings->path ? model_typed : source_states(from, "noise"))
        fail("%s: it gives the noise, so expected no other model with it", filter.text);
    settings->model = NULL;
    *colour = (noise_colour){.real = true};
    const softbit_cf32 *taps =
        source_values(from, "noise-filter", settings->path, &colour->tap_count, NOISE_MOST_TAPS);
    for (size_t l = 0; l < colour->tap_count; l++) {
        colour->taps[l] = c_wide(taps[l]);
        colour->real &= taps[l].im == 0;
    }
    normalise_taps(colour, filter.text, "zeros");
    return true;
}

softbit_cf64 noise_autocorrelation(const noise_colour *colour, size_t lag) {
    softbit_cf64 value = {colour->tap_count == 1, 0};
    for (size_t l = 0; colour->tap_count == 1 && l < lag; l++)
        value = c_mul(value, colour->pole);
    for (size_t l = 0; colour->tap_count > 1 && l + lag < colour->tap_count; l++)
        value = c_add(value, c_mul(colour->taps[l + lag], c_conj(colour->taps[l])));
    return value;
}

void add_coloured_noise(const noise_colour *colour, softbit_cf32 *samples, softbit_cf32 *white,
                        sim_random *random, size_t count, double variance, bool real_only) {
    const size_t taps = colour->tap_count;
    const softbit_cf64 pole = colour->pole;
    sim_complex_gaussians(random, white, count + taps, variance);
    softbit_cf64 w = {white[0].re, white[0].im}; /* the sample before the first, for the pole */
    for (size_t n = 0; n < count; n++) {
        softbit_cf64 fresh = {0, 0};
        for (size_t l = 0; l < taps; l++) {
            const softbit_cf32 u = white[n + taps - l];
            fresh.re += colour->taps[l].re * u.re - colour->taps[l].im * u.im;
            fresh.im += colour->taps[l].re * u.im + colour->taps[l].im * u.re;
        }
        w = (softbit_cf64){pole.re * w.re - pole.im * w.im + fresh.re,
                           pole.re * w.im + pole.im * w.re + fresh.im};
        samples[n].re += (float)w.re;
        samples[n].im += real_only ? 0 : (float)w.im;
    }
}
