/* Where an OFDM signal's subcarriers and symbols lie, and the checks of its arguments. */
#ifndef SOFTBIT_SPEC_OFDM_SYMBOLS_H
#define SOFTBIT_SPEC_OFDM_SYMBOLS_H

#include <softbit/ofdm.h>

#include "core/common.h"

/* Checks it, and fills in the defaults. */
softbit_status softbit_read_ofdm_config(softbit_ofdm_config *known,
                                        const softbit_ofdm_config *given);

/* The frequency of a subcarrier, in bins, before any half shift. */
static inline int64_t subcarrier_bin(const softbit_ofdm_config *config, uint32_t subcarrier) {
    const int64_t bin = (int64_t)subcarrier - config->subcarriers / 2 + config->offset;
    return bin + (bin >= 0 && config->centre == SOFTBIT_OFDM_DC_GAP);
}

static inline size_t prefix_of(const softbit_ofdm_config *config, size_t symbol) {
    return symbol % config->period == 0 ? config->long_prefix : config->prefix;
}

static inline bool is_precoded(const softbit_ofdm_config *config, size_t symbol) {
    const size_t bit = symbol % config->period;
    return bit < 32 ? config->precoded >> bit & 1 : config->precoded == UINT32_MAX;
}

/* The samples of one antenna. */
softbit_status softbit_count_ofdm_samples(size_t *length, const softbit_ofdm_config *known,
                                          size_t antennas, size_t stride, size_t first_symbol,
                                          size_t symbols);

#endif
