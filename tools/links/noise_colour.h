/* Gaussian noise through a filter: first-order autoregressive, or FIR. */
#ifndef SOFTBIT_LINKS_NOISE_COLOUR_H
#define SOFTBIT_LINKS_NOISE_COLOUR_H

#include <softbit/ref/core.h>

#include "links/source.h"
#include "links/stimuli/random.h"

enum { NOISE_MOST_TAPS = 256 };

/* w(n) = pole w(n - 1) + the sum of taps[l] u(n - l), which has the variance of u. */
typedef struct {
    softbit_cf64 pole, taps[NOISE_MOST_TAPS];
    size_t tap_count;
    bool real;
} noise_colour;

/* From "ar:0.9" or "fir:1,2+3j", or a failure that names --noise. */
noise_colour read_noise_colour(const char *text);

typedef struct {
    const char *model, *path;
} noise_settings;

/* NOLINTBEGIN(bugprone-macro-parentheses): `field` names a member */
#define NOISE_OPTIONS(type, field)                                                                 \
    OPTION(                                                                                        \
        type, field.model, "noise", "MODEL",                                                       \
        "ar:A for w(n) = A w(n-1) + white noise, or fir:TAP,TAP,...; a complex number is 1+12j"),  \
        OPTION(type, field.path, "noise-filter", "FILE",                                           \
               "in place of --noise, an FIR filter's taps")
/* NOLINTEND(bugprone-macro-parentheses) */

/* False, and white noise, if there is neither. A filter takes the place of a default model. */
bool source_noise_colour(link_source *from, noise_colour *colour, noise_settings *settings);

/* E[w(n) conj(w(n - lag))], at variance 1. */
softbit_cf64 noise_autocorrelation(const noise_colour *colour, size_t lag);

/* Adds stationary noise, with half of the variance in each part; with `real_only`, in the real part
 * alone. `white` is room for count + NOISE_MOST_TAPS samples. */
void add_coloured_noise(const noise_colour *colour, softbit_cf32 *samples, softbit_cf32 *white,
                        sim_random *random, size_t count, double variance, bool real_only);

#endif
