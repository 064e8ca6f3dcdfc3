/* The sum in <softbit/ofdm.h> is a periodic signal, times exp(pi j n / points) for a half shift. */
#include <softbit/ref/fft.h>
#include <softbit/ref/ofdm.h>
#include <stdlib.h>
#include <string.h>

#include "ref/fft/phasor.h"
#include "spec/ofdm/symbols.h"

typedef struct {
    softbit_ofdm_config config;
    softbit_cf64 *period, *subcarriers;
} modem;

static size_t wrapped(const modem *self, int64_t index) {
    return (size_t)((index + self->config.points) % self->config.points);
}

static softbit_cf64 half_shift(const modem *self, int64_t n) {
    const bool shifted = self->config.centre == SOFTBIT_OFDM_HALF_SHIFT;
    return phasor(shifted ? 0.5 * (double)n / self->config.points : 0);
}

/* `samples` is where n = 0. */
static softbit_status modulate(const modem *self, softbit_cf64 *samples, const softbit_cf64 *grid,
                               size_t symbol) {
    const softbit_ofdm_config *config = &self->config;
    if (is_precoded(config, symbol)) {
        TRY(softbit_ref_fft_forward(self->subcarriers, grid, config->subcarriers, 1));
        grid = self->subcarriers;
    }
    memset(self->period, 0, config->points * sizeof *self->period);
    for (uint32_t i = 0; i < config->subcarriers; i++)
        self->period[wrapped(self, subcarrier_bin(config, i))] = grid[i];
    TRY(softbit_ref_fft_inverse(self->period, self->period, config->points, 1));
    for (int64_t n = -(int64_t)prefix_of(config, symbol); n < config->points; n++)
        samples[n] = turned(self->period[wrapped(self, n)], half_shift(self, n));
    return SOFTBIT_OK;
}

static softbit_status demodulate(const modem *self, softbit_cf64 *grid, const softbit_cf64 *samples,
                                 size_t symbol) {
    const softbit_ofdm_config *config = &self->config;
    for (int64_t n = -(int64_t)config->advance; n + config->advance < config->points; n++)
        self->period[wrapped(self, n)] = turned(samples[n], half_shift(self, -n));
    TRY(softbit_ref_fft_forward(self->period, self->period, config->points, 1));
    for (uint32_t i = 0; i < config->subcarriers; i++)
        grid[i] = self->period[wrapped(self, subcarrier_bin(config, i))];
    return is_precoded(config, symbol) ? softbit_ref_fft_inverse(grid, grid, config->subcarriers, 1)
                                       : SOFTBIT_OK;
}

static softbit_status convert(const softbit_ofdm_config *config, softbit_cf64 *to,
                              const softbit_cf64 *from, size_t antennas, size_t stride,
                              size_t first_symbol, size_t symbols, bool modulates) {
    if (!to || !from)
        return SOFTBIT_ERR_NULL;
    modem self;
    size_t length;
    TRY(softbit_read_ofdm_config(&self.config, config));
    TRY(softbit_count_ofdm_samples(&length, &self.config, antennas, stride, first_symbol, symbols));
    self.period = calloc(self.config.points, 2 * sizeof *self.period);
    if (!self.period)
        return SOFTBIT_ERR_MEMORY;
    self.subcarriers = self.period + self.config.points;
    softbit_status status = SOFTBIT_OK;
    for (size_t antenna = 0; antenna < antennas; antenna++)
        for (size_t i = 0, n = antenna * stride; i < symbols && status == SOFTBIT_OK; i++) {
            const size_t row = (antenna * symbols + i) * self.config.subcarriers;
            n += prefix_of(&self.config, first_symbol + i);
            status = modulates ? modulate(&self, to + n, from + row, first_symbol + i)
                               : demodulate(&self, to + row, from + n, first_symbol + i);
            n += self.config.points;
        }
    free(self.period);
    return status;
}

softbit_status softbit_ref_ofdm_demodulate(const softbit_ofdm_config *config, softbit_cf64 *grid,
                                           const softbit_cf64 *samples, size_t antennas,
                                           size_t stride, size_t first_symbol, size_t symbols) {
    return convert(config, grid, samples, antennas, stride, first_symbol, symbols, false);
}

softbit_status softbit_ref_ofdm_modulate(const softbit_ofdm_config *config, softbit_cf64 *samples,
                                         const softbit_cf64 *grid, size_t antennas, size_t stride,
                                         size_t first_symbol, size_t symbols) {
    return convert(config, samples, grid, antennas, stride, first_symbol, symbols, true);
}
