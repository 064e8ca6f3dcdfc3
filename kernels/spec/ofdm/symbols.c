#include "spec/ofdm/symbols.h"

#include "core/config.h"
#include "spec/fft/arguments.h"

softbit_status softbit_read_ofdm_config(softbit_ofdm_config *known,
                                        const softbit_ofdm_config *given) {
    TRY(READ_CONFIG(*known, given));
    TRY(check_fft_points(known->points));
    if ((unsigned)known->centre > SOFTBIT_OFDM_HALF_SHIFT)
        return SOFTBIT_ERR_RANGE;
    if (known->subcarriers == 0)
        known->subcarriers = known->points - (known->centre == SOFTBIT_OFDM_DC_GAP);
    known->long_prefix = known->long_prefix ? known->long_prefix : known->prefix;
    known->period = known->period ? known->period : 7;

    const int64_t points = known->points, half = known->centre == SOFTBIT_OFDM_HALF_SHIFT;
    const int64_t lowest = subcarrier_bin(known, 0);
    const int64_t highest = subcarrier_bin(known, known->subcarriers - 1);
    if (2 * lowest + half < -points || 2 * highest + half > points || highest - lowest >= points)
        return SOFTBIT_ERR_SUBCARRIERS;
    if (max_size(known->prefix, known->long_prefix) > known->points ||
        min_size(known->prefix, known->long_prefix) < known->advance)
        return SOFTBIT_ERR_PREFIX;
    return known->precoded ? check_fft_points(known->subcarriers) : SOFTBIT_OK;
}

softbit_status softbit_count_ofdm_samples(size_t *length, const softbit_ofdm_config *known,
                                          size_t antennas, size_t stride, size_t first_symbol,
                                          size_t symbols) {
    if (symbols > SIZE_MAX / 2 / known->points || first_symbol > SIZE_MAX - symbols)
        return SOFTBIT_ERR_TOO_LARGE;
    const size_t long_ones =
        divide_up(first_symbol + symbols, known->period) - divide_up(first_symbol, known->period);
    *length = symbols * known->points + long_ones * known->long_prefix +
              (symbols - long_ones) * known->prefix;
    return antennas > 1 && stride < *length ? SOFTBIT_ERR_STRIDE : SOFTBIT_OK;
}
