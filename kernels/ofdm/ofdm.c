#include "fft/shared.h"
#include "ofdm/kernels.h"
#include "spec/fft/arguments.h"
#include "spec/ofdm/symbols.h"

/* Subcarriers that lie in consecutive bins. */
typedef struct {
    uint16_t subcarrier, bin, count;
} band;

enum { BANDS = 2 }; /* the negative frequencies, and the rest */

typedef enum { NO_DIRECTION, MODULATING, DEMODULATING } direction;

struct softbit_ofdm {
    softbit_fft *fft, *precoder;
    int16_t *factors;
    softbit_ci16 *bins; /* the input of a symbol's last transform */
    softbit_ofdm_config config;
    band bands[BANDS];
    direction prepared;
};

static bool is_half_shifted(const softbit_ofdm_config *config) {
    return config->centre == SOFTBIT_OFDM_HALF_SHIFT;
}

static band band_of(const softbit_ofdm_config *config, uint32_t first, uint32_t end) {
    const int64_t bin = first < end ? subcarrier_bin(config, first) : 0;
    return (band){(uint16_t)first, (uint16_t)(bin < 0 ? bin + config->points : bin),
                  (uint16_t)(end - first)};
}

softbit_status softbit_ofdm_build(arena *memory, const void *code, const void *given) {
    (void)code;
    softbit_ofdm_config config;
    const softbit_backend *backend;
    TRY(softbit_read_ofdm_config(&config, given));
    TRY(softbit_backend_get(&backend, config.isa));
    softbit_ofdm *ofdm = ARENA_TAKE(memory, softbit_ofdm, 1);
    softbit_fft *fft = softbit_fft_take(memory, backend, config.points);
    softbit_fft *precoder =
        config.precoded ? softbit_fft_take(memory, backend, config.subcarriers) : NULL;
    int16_t *factors = softbit_fft_take_factors(memory, backend, config.points);
    softbit_ci16 *bins = ARENA_TAKE(memory, softbit_ci16, config.points);
    if (!ofdm)
        return SOFTBIT_OK;
    const int64_t lowest = subcarrier_bin(&config, 0);
    const uint32_t negative =
        (uint32_t)min_size(lowest < 0 ? (size_t)-lowest : 0, config.subcarriers);
    *ofdm = (softbit_ofdm){
        .fft = fft,
        .precoder = precoder,
        .factors = factors,
        .bins = bins,
        .config = config,
        .bands = {band_of(&config, 0, negative), band_of(&config, negative, config.subcarriers)}};
    if (precoder)
        softbit_fft_plan(precoder, config.subcarriers, false);
    return SOFTBIT_OK;
}

softbit_status softbit_ofdm_size(size_t *bytes, const softbit_ofdm_config *config) {
    return object_size(softbit_ofdm_build, bytes, NULL, config);
}

softbit_status softbit_ofdm_init(softbit_ofdm **ofdm, void *memory, size_t bytes,
                                 const softbit_ofdm_config *config) {
    return object_init(softbit_ofdm_build, ofdm, memory, bytes, NULL, config);
}

softbit_status softbit_ofdm_length(size_t *length, const softbit_ofdm_config *config,
                                   size_t first_symbol, size_t symbols) {
    if (!length)
        return SOFTBIT_ERR_NULL;
    softbit_ofdm_config known;
    TRY(softbit_read_ofdm_config(&known, config));
    return softbit_count_ofdm_samples(length, &known, 1, 0, first_symbol, symbols);
}

/* The demodulator has the half shift in its twiddles, and its factors undo the advance. The
 * modulator's factors are the half shift. */
static void prepare(softbit_ofdm *ofdm, direction way) {
    if (ofdm->prepared == way)
        return;
    ofdm->prepared = way;
    const softbit_ofdm_config *config = &ofdm->config;
    const bool half = is_half_shifted(config);
    const uint64_t half_bin = turns(1, 2 * config->points), slope = config->advance * half_bin;
    softbit_fft_plan(ofdm->fft, config->points, half && way == DEMODULATING);
    if (way == DEMODULATING && config->advance > 0)
        softbit_fft_set_factors(ofdm->fft, ofdm->factors, (chirp){half ? slope : 0, 2 * slope, 0});
    if (way == MODULATING && half)
        softbit_fft_set_factors(ofdm->fft, ofdm->factors, (chirp){.step = -half_bin});
    if (way == MODULATING)
        memset(ofdm->bins, 0, config->points * sizeof *ofdm->bins);
}

static void read_subcarriers(const softbit_ofdm *ofdm, softbit_ci16 *grid, int exponent) {
    for (const band *at = ofdm->bands; at < ofdm->bands + BANDS; at++)
        softbit_fft_read(ofdm->fft, grid + at->subcarrier,
                         &(fft_reading){at->bin, at->count, exponent,
                                        .factors = ofdm->config.advance ? ofdm->factors : NULL});
}

static void demodulate_symbol(softbit_ofdm *ofdm, fft_outputs *outputs, softbit_ci16 *grid,
                              const softbit_ci16 *window, bool precoded) {
    const int first = softbit_fft_run(ofdm->fft, window, false);
    if (!precoded) {
        read_subcarriers(ofdm, grid, softbit_fft_share_exponent(ofdm->fft, outputs, grid, first));
        return;
    }
    read_subcarriers(ofdm, ofdm->bins, first);
    const int second = softbit_fft_run(ofdm->precoder, ofdm->bins, true);
    const int safe = first + (second > 0 ? second : 0); /* a finer step would show only error */
    const int exponent = softbit_fft_share_exponent(ofdm->fft, outputs, grid, safe);
    softbit_fft_read(
        ofdm->precoder, grid,
        &(fft_reading){.count = ofdm->config.subcarriers, .exponent = exponent - first});
}

static void modulate_symbol(softbit_ofdm *ofdm, fft_outputs *outputs, softbit_ci16 *samples,
                            const softbit_ci16 *grid, size_t prefix, bool precoded) {
    const int first = precoded ? softbit_fft_run(ofdm->precoder, grid, false) : 0;
    for (const band *at = ofdm->bands; at < ofdm->bands + BANDS; at++)
        if (precoded)
            softbit_fft_read(ofdm->precoder, ofdm->bins + at->bin,
                             &(fft_reading){at->subcarrier, at->count, .exponent = first});
        else
            memcpy(ofdm->bins + at->bin, grid + at->subcarrier, at->count * sizeof *grid);
    const int safe = first + softbit_fft_run(ofdm->fft, ofdm->bins, true);
    const int exponent = softbit_fft_share_exponent(ofdm->fft, outputs, samples, safe) - first;

    const bool half = is_half_shifted(&ofdm->config);
    const int16_t *factors = half ? ofdm->factors : NULL;
    const size_t points = ofdm->config.points;
    softbit_fft_read(ofdm->fft, samples + prefix,
                     &(fft_reading){0, points, exponent, factors, .negated = false});
    if (half) /* half a bin makes half a turn in a symbol */
        softbit_fft_read(
            ofdm->fft, samples,
            &(fft_reading){points - prefix, prefix, exponent, factors, .negated = true});
    else
        memcpy(samples, samples + points, prefix * sizeof *samples);
}

static softbit_status convert(softbit_ofdm *ofdm, softbit_ci16 *to, int *safe_exponent,
                              const softbit_ci16 *from, size_t antennas, size_t stride,
                              size_t first_symbol, size_t symbols, int exponent, direction way) {
    if (!ofdm || !to || !from)
        return SOFTBIT_ERR_NULL;
    const softbit_ofdm_config *config = &ofdm->config;
    size_t length;
    TRY(softbit_count_ofdm_samples(&length, config, antennas, stride, first_symbol, symbols));
    TRY(check_exponent(safe_exponent, exponent));
    prepare(ofdm, way);

    const size_t grid_length = symbols * config->subcarriers;
    fft_outputs outputs = {to, grid_length, grid_length, exponent, LEAST_EXPONENT};
    if (way == MODULATING) {
        outputs.length = length;
        outputs.stride = antennas > 1 ? stride : length;
    }
    for (size_t antenna = 0, in_grid = 0; antenna < antennas; antenna++) {
        size_t in_samples = antenna * stride;
        for (size_t symbol = first_symbol; symbol < first_symbol + symbols; symbol++) {
            const size_t prefix = prefix_of(config, symbol);
            const bool precoded = is_precoded(config, symbol);
            if (way == MODULATING)
                modulate_symbol(ofdm, &outputs, to + in_samples, from + in_grid, prefix, precoded);
            else
                demodulate_symbol(ofdm, &outputs, to + in_grid,
                                  from + in_samples + prefix - config->advance, precoded);
            in_samples += prefix + config->points;
            in_grid += config->subcarriers;
        }
    }
    if (safe_exponent)
        *safe_exponent = outputs.safe;
    return SOFTBIT_OK;
}

softbit_status softbit_ofdm_demodulate(softbit_ofdm *ofdm, softbit_ci16 *grid, int *safe_exponent,
                                       const softbit_ci16 *samples, size_t antennas, size_t stride,
                                       size_t first_symbol, size_t symbols, int exponent) {
    return convert(ofdm, grid, safe_exponent, samples, antennas, stride, first_symbol, symbols,
                   exponent, DEMODULATING);
}

softbit_status softbit_ofdm_modulate(softbit_ofdm *ofdm, softbit_ci16 *samples, int *safe_exponent,
                                     const softbit_ci16 *grid, size_t antennas, size_t stride,
                                     size_t first_symbol, size_t symbols, int exponent) {
    return convert(ofdm, samples, safe_exponent, grid, antennas, stride, first_symbol, symbols,
                   exponent, MODULATING);
}
