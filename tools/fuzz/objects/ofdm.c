#include <softbit/ofdm.h>

#include "fuzz/objects.h"

static void try_pilots(trial *self, const softbit_backend *backend) {
    const size_t count = (size_t)pick(self, 0, 30) * (pick(self, 0, 3) ? 12 : 1);
    softbit_ci16 *pilots = TRIAL_BUFFER(self, softbit_ci16, count);
    const uint32_t first = pick_rashly(self, 0, 1000), length = pick_rashly(self, 2, 900);
    softbit_zadoff_chu(backend, pilots, first, count, length, pick_rashly(self, 1, 60));
    softbit_gold_pilots(backend, pilots, first, count, pick_rashly(self, 0, INT32_MAX));
    const uint32_t group = pick_rashly(self, 0, 29), number = pick_rashly(self, 0, 1);
    softbit_lte_base_sequence(backend, pilots, count, group, number, pick_rashly(self, 0, 11));
    softbit_lte_pusch_pilot_config cell = {.size = pick_size(self, sizeof cell)};
    cell.cell_id = pick_rashly(self, 0, 503);
    cell.group_assignment = pick_rashly(self, 0, 29);
    cell.cyclic_shift = pick_rashly(self, 0, 20);
    cell.group_hopping = pick(self, 0, 1);
    cell.sequence_hopping = pick(self, 0, 1);
    cell.slot_symbols = (uint16_t)pick_rashly(self, 6, 7);
    softbit_lte_pusch_pilots(backend, pilots, count, pick_rashly(self, 0, 19), &cell);
}

void ofdm_trial(trial *self) {
    softbit_ofdm_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    const softbit_backend *backend;
    if (softbit_backend_get(&backend, config.isa) == SOFTBIT_OK)
        try_pilots(self, backend);
    config.points = pick_fft_points(self);
    const uint32_t quarter = config.points / 4 % SOFTBIT_FFT_MAX_POINTS + 1;
    config.precoded = pick(self, 0, 1) ? pick_rashly(self, 1, 127) : 0;
    config.subcarriers =
        config.precoded ? pick_fft_points(self) : pick_rashly(self, 1, 4 * quarter);
    config.offset = pick(self, 0, 1) ? (int32_t)(pick_rashly(self, 0, 2 * quarter) - quarter) : 0;
    config.centre = (softbit_ofdm_centre)pick_rashly(self, 0, 2);
    config.prefix = pick_rashly(self, 0, quarter);
    config.long_prefix = pick_rashly(self, 0, quarter);
    config.period = pick_rashly(self, 1, 40);
    config.advance = pick(self, 0, 1) ? pick_rashly(self, 0, quarter / 4) : 0;
    softbit_ofdm *ofdm;
    TRIAL_OBJECT(self, softbit_ofdm, ofdm, &config);

    const size_t antennas = pick(self, 1, 2), symbols = pick(self, 0, 2);
    const size_t first = pick_rashly(self, 0, 50);
    size_t length;
    if (softbit_ofdm_length(&length, &config, first, symbols) != SOFTBIT_OK)
        return;
    const size_t stride = length + pick(self, 0, 3);
    const size_t subcarriers = config.subcarriers ? config.subcarriers : config.points;
    softbit_ci16 *samples = TRIAL_BUFFER(self, softbit_ci16, (antennas - 1) * stride + length);
    softbit_ci16 *grid = TRIAL_BUFFER(self, softbit_ci16, antennas * symbols * subcarriers);
    int safe;
    softbit_ofdm_demodulate(ofdm, grid, &safe, samples, antennas, stride, first, symbols,
                            pick_exponent(self));
    MUST(softbit_ofdm_modulate(ofdm, samples, &safe, grid, antennas, stride, first, symbols,
                               SOFTBIT_EXPONENT_AUTO) == SOFTBIT_OK);
}
