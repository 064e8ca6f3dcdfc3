/* The checks and defaults that the kernels and the reference share, and which pilots a fit takes.
 */
#ifndef SOFTBIT_SPEC_EQUALISE_ARGUMENTS_H
#define SOFTBIT_SPEC_EQUALISE_ARGUMENTS_H

#include <softbit/equalise.h>

#include "core/common.h"
#include "core/config.h"

enum { MOST_TERMS = 3, MOST_TIME_TERMS = 2 };

static inline uint32_t given_or(uint32_t given, size_t otherwise) {
    return given ? given : (uint32_t)otherwise;
}

static inline softbit_status read_estimator_config(softbit_estimator_config *known,
                                                   const softbit_estimator_config *given) {
    TRY(READ_CONFIG(*known, given));
    known->spacing = given_or(known->spacing, 1);
    if (known->subcarriers == 0 || known->subcarriers > SOFTBIT_ESTIMATOR_MAX_SUBCARRIERS ||
        known->spacing > SOFTBIT_ESTIMATOR_MAX_SPACING || known->subcarriers % known->spacing != 0)
        return SOFTBIT_ERR_PILOT_SPACING;
    if (known->frequency_window > SOFTBIT_ESTIMATOR_MAX_FREQUENCY_WINDOW ||
        known->time_window > SOFTBIT_ESTIMATOR_MAX_TIME_WINDOW ||
        known->frequency_terms > MOST_TERMS || known->time_terms > MOST_TIME_TERMS)
        return SOFTBIT_ERR_PILOT_WINDOW;
    if (known->max_pilot_symbols > SOFTBIT_ESTIMATOR_MAX_SYMBOLS)
        return SOFTBIT_ERR_TOO_LARGE;
    const size_t window =
        min_size(given_or(known->frequency_window, max_size(15 / known->spacing, 4)),
                 known->subcarriers / known->spacing);
    const size_t terms = given_or(known->frequency_terms, min_size(window - 1, MOST_TERMS));
    known->frequency_window = (uint32_t)window;
    known->frequency_terms = (uint32_t)min_size(max_size(terms, 1), window);
    known->max_pilot_symbols = given_or(known->max_pilot_symbols, 4);
    known->time_window = given_or(known->time_window, 2);
    known->time_terms = given_or(known->time_terms, 2);
    return SOFTBIT_OK;
}

/* Whether the fit in frequency passes through each pilot. */
static inline bool noise_is_from_time(const softbit_estimator_config *config) {
    return config->frequency_window == config->frequency_terms;
}

static inline softbit_status check_pilot_places(const softbit_estimator_config *config,
                                                const softbit_pilot_place *places, size_t count,
                                                size_t symbols, bool wants_noise) {
    if (count > config->max_pilot_symbols || symbols > SOFTBIT_ESTIMATOR_MAX_SYMBOLS)
        return SOFTBIT_ERR_TOO_LARGE;
    if (count == 0)
        return SOFTBIT_ERR_PILOT_PLACES;
    bool staggered = false;
    for (size_t r = 0; r < count; r++) {
        if (places[r].symbol >= symbols || places[r].first_subcarrier >= config->spacing ||
            (r > 0 && places[r].symbol <= places[r - 1].symbol))
            return SOFTBIT_ERR_PILOT_PLACES;
        staggered |= places[r].first_subcarrier != places[0].first_subcarrier;
    }
    const bool time_serves =
        !staggered && min_size(config->time_window, count) > config->time_terms;
    return wants_noise && noise_is_from_time(config) && !time_serves ? SOFTBIT_ERR_NO_SPARE_PILOTS
                                                                     : SOFTBIT_OK;
}

/* A window in frequency moves on by a pilot when the subcarrier is this far past its first pilot,
 * plus a spacing. So it is always the window whose middle is nearest. */
static inline int window_lead(const softbit_estimator_config *config) {
    const int spacing = (int)config->spacing;
    return ((int)config->frequency_window * spacing + 1) / 2 - spacing;
}

/* The pilot symbols that one symbol's fit takes, and the symbol at which that is read. */
typedef struct {
    size_t first, count, terms, symbol;
} time_fit;

static inline time_fit time_fit_for(const softbit_estimator_config *config,
                                    const softbit_pilot_place *places, size_t count,
                                    size_t symbol) {
    const size_t window = min_size(config->time_window, count);
    size_t after = 0, beyond = count; /* the first pilot symbol after this one, by bisection */
    while (after < beyond) {
        const size_t middle = (after + beyond) / 2;
        if (places[middle].symbol <= symbol)
            after = middle + 1;
        else
            beyond = middle;
    }
    /* An odd window has its spare pilot on the nearer side. */
    const bool leans_back =
        window % 2 && after > 0 &&
        (after == count || symbol - places[after - 1].symbol <= places[after].symbol - symbol);
    const size_t first = min_size(after - min_size(after, window / 2 + leans_back), count - window);
    const size_t start = places[first].symbol, end = places[first + window - 1].symbol;
    const size_t reach = (end - start) / 2;
    return (time_fit){first, window, min_size(config->time_terms, window),
                      min_size(max_size(symbol + reach, start) - reach, end + reach)};
}

static inline softbit_status check_combining(size_t count, size_t stride, size_t antennas,
                                             size_t ports) {
    if (antennas == 0 || antennas > SOFTBIT_COMBINE_MAX_ANTENNAS)
        return SOFTBIT_ERR_DIMENSIONS;
    if (ports != 1 && ((ports != 2 && ports != 4) || count % 2 != 0))
        return SOFTBIT_ERR_PORTS;
    return stride < count ? SOFTBIT_ERR_STRIDE : SOFTBIT_OK;
}

#endif
