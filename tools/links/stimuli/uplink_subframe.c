#include "links/stimuli/uplink_subframe.h"

#include <string.h>

#include "base/common.h"
#include "links/complex_numbers.h"

enum { SLOTS = 2, POINTS = 2048 };

static const softbit_pilot_place places[SLOTS] = {{3, 0}, {10, 0}};
static const softbit_lte_pusch_pilot_config cell = {sizeof cell, .cell_id = 300};

/* The data symbols: where each run of them starts in the grid and among the data, and its length.
 */
static const struct { size_t in_grid, in_data, count; } runs[] = {{0, 0, 3}, {4, 3, 6}, {11, 9, 3}};

static const struct {
    size_t delay;
    double db;
} paths[] = {{0, 0},     {1, -1.5}, {5, -1.4}, {10, -3.6}, {11, -0.6},
             {22, -9.1}, {33, -7},  {53, -12}, {77, -16.9}};

softbit_status uplink_make(uplink_subframe *link, pool *buffers, uplink_setting setting,
                           softbit_isa isa) {
    const uint32_t width = 12 * setting.resource_blocks;
    const size_t data = (size_t)UPLINK_DATA_SYMBOLS * width;
    const size_t grid = (size_t)setting.antennas * UPLINK_SYMBOLS * width;
    const size_t samples = (size_t)setting.antennas * UPLINK_SAMPLES;
    *link = (uplink_subframe){
        .setting = setting,
        .subcarriers = width,
        .transmission = {sizeof link->transmission, SOFTBIT_LTE_UL_SCH, setting.modulation,
                         setting.tbs, (uint32_t)data, .c_init = 0x1234},
        .ofdm_config = {sizeof link->ofdm_config, isa, POINTS, width,
                        .centre = SOFTBIT_OFDM_HALF_SHIFT, .prefix = 144, .long_prefix = 160,
                        .advance = 36},
        .estimator_config = {sizeof link->estimator_config, isa, .subcarriers = width},
    };
    TRY(softbit_backend_get(&link->backend, isa));
    softbit_ofdm_config sender = link->ofdm_config;
    sender.precoded = 0x77;
    const softbit_lte_config lte = {sizeof lte, isa, .max_tbs = setting.tbs};
    const softbit_fft_config fft = {sizeof fft, isa, width};
    POOL_OBJECT(buffers, softbit_lte_encoder, link->encoder, &lte);
    POOL_OBJECT(buffers, softbit_ofdm, link->modulator, &sender);
    POOL_OBJECT(buffers, softbit_ofdm, link->demodulator, &link->ofdm_config);
    POOL_OBJECT(buffers, softbit_estimator, link->estimator, &link->estimator_config);
    POOL_OBJECT(buffers, softbit_fft, link->fft, &fft);
    POOL_OBJECT(buffers, softbit_lte_decoder, link->decoder, &lte);
    link->payload = POOL_BUFFER(buffers, uint8_t, setting.tbs / 8);
    link->decided = POOL_BUFFER(buffers, uint8_t, setting.tbs / 8);
    link->received = POOL_BUFFER(buffers, softbit_cf32, samples);
    link->samples = POOL_BUFFER(buffers, softbit_ci16, samples);
    link->pilots = POOL_BUFFER(buffers, softbit_ci16, SLOTS * link->subcarriers);
    link->grid = POOL_BUFFER(buffers, softbit_ci16, grid);
    link->channels = POOL_BUFFER(buffers, softbit_ci16, grid);
    link->symbols = POOL_BUFFER(buffers, softbit_ci16, data);
    link->variances_q24 = POOL_BUFFER(buffers, uint32_t, data);
    link->wide =
        POOL_BUFFER(buffers, softbit_cf64, samples + grid + SLOTS * link->subcarriers + data);
    link->wide_reals = POOL_BUFFER(buffers, double, (1 + (size_t)setting.modulation) * data);
    return SOFTBIT_OK;
}

static softbit_status make_pilots(const uplink_subframe *link, softbit_ci16 *to, uint32_t slot) {
    return softbit_lte_pusch_pilots(link->backend, to, link->subcarriers, slot, &cell);
}

static void add_paths(softbit_cf32 *received, const softbit_ci16 *sent, sim_random *random) {
    softbit_cf32 gains[COUNT_OF(paths)];
    sim_complex_gaussians(random, gains, COUNT_OF(paths), 1);
    for (size_t p = 0; p < COUNT_OF(paths); p++)
        gains[p] = c_narrow(c_scale(c_wide(gains[p]), pow(10, paths[p].db / 20)));
    const double scale = 1 / sqrt(c_energy(gains, COUNT_OF(paths))) / SOFTBIT_SYMBOL_ONE;
    for (size_t p = 0; p < COUNT_OF(paths); p++) {
        const softbit_cf32 g = c_narrow(c_scale(c_wide(gains[p]), scale));
        for (size_t n = paths[p].delay; n < UPLINK_SAMPLES; n++) {
            const float re = sent[n - paths[p].delay].re, im = sent[n - paths[p].delay].im;
            received[n].re += g.re * re - g.im * im;
            received[n].im += g.re * im + g.im * re;
        }
    }
}

softbit_status uplink_send(uplink_subframe *link, sim_random *random, double snr_db) {
    const size_t width = link->subcarriers, antennas = link->setting.antennas;
    sim_bits(random, link->payload, link->setting.tbs);
    TRY(softbit_lte_encode_ci16(link->encoder, link->symbols, link->payload, &link->transmission));
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        memcpy(link->grid + runs[i].in_grid * width, link->symbols + runs[i].in_data * width,
               runs[i].count * width * sizeof *link->grid);
    for (uint32_t slot = 0; slot < SLOTS; slot++)
        TRY(make_pilots(link, link->grid + places[slot].symbol * width, slot));
    TRY(softbit_ofdm_modulate(link->modulator, link->samples, NULL, link->grid, 1, 0, 0,
                              UPLINK_SYMBOLS, 0));

    double loudest = 0;
    for (size_t a = 0; a < antennas; a++) {
        const double excess_db = a + 1 == antennas ? link->setting.imbalance_db : 0;
        const double noise = pow(10, (excess_db - snr_db) / 10);
        softbit_cf32 *received = link->received + a * UPLINK_SAMPLES;
        sim_complex_gaussians(random, received, UPLINK_SAMPLES, noise);
        add_paths(received, link->samples, random);
        loudest = fmax(loudest, noise + (double)width / POINTS);
    }
    /* A gain control puts the loudest antenna's RMS 18 dB below full scale. */
    const double gain = SOFTBIT_SYMBOL_ONE / sqrt(loudest);
    const float *parts = (const float *)link->received;
    for (size_t i = 0; i < 2 * antennas * UPLINK_SAMPLES; i++) {
        const double x = gain * parts[i];
        ((int16_t *)link->samples)[i] = (int16_t)(x > INT16_MAX   ? INT16_MAX
                                                  : x < INT16_MIN ? INT16_MIN
                                                                  : x + copysign(0.5, x));
    }
    return SOFTBIT_OK;
}

softbit_status uplink_receive(uplink_subframe *link, const softbit_turbo_options *options) {
    const size_t width = link->subcarriers, antennas = link->setting.antennas;
    int exponent;
    uint32_t noise[SOFTBIT_COMBINE_MAX_ANTENNAS];
    TRY(softbit_ofdm_demodulate(link->demodulator, link->grid, &exponent, link->samples, antennas,
                                UPLINK_SAMPLES, 0, UPLINK_SYMBOLS, SOFTBIT_EXPONENT_AUTO));
    for (uint32_t slot = 0; slot < SLOTS; slot++)
        TRY(make_pilots(link, link->pilots + slot * width, slot));
    TRY(softbit_estimate_channel(link->estimator, link->channels, noise, link->grid, link->pilots,
                                 places, SLOTS, antennas, UPLINK_SYMBOLS));
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        const size_t from = runs[i].in_grid * width, to = runs[i].in_data * width;
        TRY(softbit_combine(link->backend, link->symbols + to, link->variances_q24 + to,
                            link->grid + from, link->channels + from, noise, runs[i].count * width,
                            UPLINK_SYMBOLS * width, antennas, 1));
    }
    TRY(softbit_equalise_sc_fdma(link->backend, link->symbols, link->variances_q24, link->symbols,
                                 link->variances_q24, width, UPLINK_DATA_SYMBOLS));
    TRY(softbit_fft_inverse(link->fft, link->symbols, NULL, link->symbols, width,
                            UPLINK_DATA_SYMBOLS, 0));
    return softbit_lte_decode_integer(link->decoder, NULL, link->decided, &link->result,
                                      link->symbols, 0, link->variances_q24, &link->transmission,
                                      options);
}

softbit_status uplink_receive_ideally(uplink_subframe *link, const softbit_turbo_options *options) {
    const size_t width = link->subcarriers, antennas = link->setting.antennas;
    const size_t data = link->transmission.symbols, stride = UPLINK_SYMBOLS * width;
    /* The channels take the place of the samples. */
    softbit_cf64 *samples = link->wide, *grid = samples + antennas * UPLINK_SAMPLES;
    softbit_cf64 *channels = samples, *pilots = grid + antennas * stride;
    softbit_cf64 *symbols = pilots + SLOTS * width;
    double noise[SOFTBIT_COMBINE_MAX_ANTENNAS], *variances = link->wide_reals;
    double *nats = variances + data;
    for (size_t i = 0; i < antennas * UPLINK_SAMPLES; i++)
        samples[i] = c_wide(link->received[i]);

    TRY(softbit_ref_ofdm_demodulate(&link->ofdm_config, grid, samples, antennas, UPLINK_SAMPLES, 0,
                                    UPLINK_SYMBOLS));
    for (uint32_t slot = 0; slot < SLOTS; slot++)
        TRY(softbit_ref_lte_pusch_pilots(pilots + slot * width, width, slot, &cell));
    TRY(softbit_ref_estimate_channel(channels, noise, grid, pilots, places, SLOTS, antennas,
                                     UPLINK_SYMBOLS, &link->estimator_config));
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        const size_t from = runs[i].in_grid * width, to = runs[i].in_data * width;
        TRY(softbit_ref_combine(symbols + to, variances + to, grid + from, channels + from, noise,
                                runs[i].count * width, stride, antennas, 1));
    }
    TRY(softbit_ref_equalise_sc_fdma(symbols, variances, symbols, variances, width,
                                     UPLINK_DATA_SYMBOLS));
    TRY(softbit_ref_fft_inverse(symbols, symbols, width, UPLINK_DATA_SYMBOLS));
    const softbit_constellation constellation = {.modulation = link->setting.modulation};
    const softbit_ref_demap_options demap = {sizeof demap, SOFTBIT_MAXLOG, .variances = variances};
    TRY(softbit_ref_demap(nats, symbols, data, &constellation, 0, &demap));
    return softbit_ref_lte_decode_llr(NULL, link->decided, &link->result, nats, &link->transmission,
                                      options);
}
