/* A subframe of LTE's 20 MHz uplink with 64-QAM, from two antennas' samples to a checked payload.
 * The receiver learns the channel and each antenna's noise from the pilots. */
#include <math.h>
#include <softbit/softbit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ANTENNAS = 2, SAMPLES = 30720, SYMBOLS = 14, DATA_SYMBOLS = 12, WIDTH = 1200, TBS = 75376 };

static const softbit_pilot_place places[2] = {{3, 0}, {10, 0}};
static const softbit_ofdm_config carrier = {.size = sizeof carrier,
                                            .points = 2048,
                                            .subcarriers = WIDTH,
                                            .centre = SOFTBIT_OFDM_HALF_SHIFT,
                                            .prefix = 144,
                                            .long_prefix = 160,
                                            .advance = 36};
static const softbit_lte_transmission grant = {.size = sizeof grant,
                                               .channel = SOFTBIT_LTE_UL_SCH,
                                               .modulation = SOFTBIT_QAM64,
                                               .tbs = TBS,
                                               .symbols = DATA_SYMBOLS * WIDTH,
                                               .c_init = 61 << 14 | 300};

static softbit_ci16 samples[ANTENNAS * SAMPLES], pilots[2 * WIDTH];
static softbit_ci16 grid[ANTENNAS * SYMBOLS * WIDTH], symbols[DATA_SYMBOLS * WIDTH];

static void require(softbit_status status) {
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        exit(EXIT_FAILURE);
    }
}

/* Where a data symbol starts in the grid. */
static size_t start_of(size_t l) { return (l + (l >= 3) + (l >= 9)) * WIDTH; }

static bool receive(const softbit_backend *backend, uint8_t *payload) {
    static softbit_ci16 channels[ANTENNAS * SYMBOLS * WIDTH];
    static uint32_t variances[DATA_SYMBOLS * WIDTH];
    const softbit_estimator_config fits = {.size = sizeof fits, .subcarriers = WIDTH};
    softbit_ofdm *ofdm;
    softbit_estimator *estimator;
    softbit_fft *fft;
    softbit_lte_decoder *decoder;
    require(softbit_ofdm_create(&ofdm, &carrier));
    require(softbit_estimator_create(&estimator, &fits));
    require(softbit_fft_create(&fft, NULL));
    require(softbit_lte_decoder_create(&decoder, NULL));

    int exponent; /* It cancels in the combiner. */
    uint32_t noise[ANTENNAS];
    softbit_lte_result result;
    require(softbit_ofdm_demodulate(ofdm, grid, &exponent, samples, ANTENNAS, SAMPLES, 0, SYMBOLS,
                                    SOFTBIT_EXPONENT_AUTO));
    require(softbit_estimate_channel(estimator, channels, noise, grid, pilots, places, 2, ANTENNAS,
                                     SYMBOLS));
    for (size_t l = 0; l < DATA_SYMBOLS; l++)
        require(softbit_combine(backend, symbols + l * WIDTH, variances + l * WIDTH,
                                grid + start_of(l), channels + start_of(l), noise, WIDTH,
                                (size_t)SYMBOLS * WIDTH, ANTENNAS, 1));
    require(softbit_equalise_sc_fdma(backend, symbols, variances, symbols, variances, WIDTH,
                                     DATA_SYMBOLS));
    require(softbit_fft_inverse(fft, symbols, NULL, symbols, WIDTH, DATA_SYMBOLS, 0));
    require(softbit_lte_decode_integer(decoder, NULL, payload, &result, symbols, 0, variances,
                                       &grant, NULL));

    printf("the second antenna is %.1f dB noisier; SINR %.1f dB; CRC %s\n",
           10 * log10((double)noise[1] / noise[0]),
           10 * log10((double)SOFTBIT_VARIANCE_ONE / variances[0]),
           result.crc_ok ? "ok" : "failed");
    softbit_lte_decoder_destroy(decoder);
    softbit_fft_destroy(fft);
    softbit_estimator_destroy(estimator);
    softbit_ofdm_destroy(ofdm);
    return result.crc_ok;
}

/* ---- The handset and the air ---- */

static double uniform(void) {
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (double)(state >> 8) / (1 << 24);
}

static void send(softbit_ci16 *sent, const uint8_t *payload) {
    softbit_ofdm_config precoded = carrier;
    precoded.precoded = 0x77;
    softbit_lte_encoder *encoder;
    softbit_ofdm *ofdm;
    require(softbit_lte_encoder_create(&encoder, NULL));
    require(softbit_ofdm_create(&ofdm, &precoded));
    require(softbit_lte_encode_ci16(encoder, symbols, payload, &grant));
    for (size_t l = 0; l < DATA_SYMBOLS; l++)
        memcpy(grid + start_of(l), symbols + l * WIDTH, WIDTH * sizeof *grid);
    for (size_t slot = 0; slot < 2; slot++)
        memcpy(grid + (size_t)places[slot].symbol * WIDTH, pilots + slot * WIDTH,
               WIDTH * sizeof *grid);
    require(softbit_ofdm_modulate(ofdm, sent, NULL, grid, 1, 0, 0, SYMBOLS, 0));
    softbit_ofdm_destroy(ofdm);
    softbit_lte_encoder_destroy(encoder);
}

/* An echo that is nearly as strong as the direct path makes deep fades. */
static void propagate(softbit_ci16 *received, const softbit_ci16 *sent, size_t delay, double rms) {
    for (size_t n = 0; n < SAMPLES; n++) {
        const softbit_ci16 echo = n < delay ? (softbit_ci16){0, 0} : sent[n - delay];
        const double radius = rms * sqrt(-log(1 - uniform())), angle = 6.283185307 * uniform();
        received[n].re = (int16_t)lround(0.8 * sent[n].re - 0.6 * echo.im + radius * cos(angle));
        received[n].im = (int16_t)lround(0.8 * sent[n].im + 0.6 * echo.re + radius * sin(angle));
    }
}

int main(void) {
    static uint8_t payload[TBS / 8], decoded[TBS / 8];
    static softbit_ci16 sent[SAMPLES];
    for (size_t i = 0; i < sizeof payload; i++)
        payload[i] = (uint8_t)(256 * uniform());
    const softbit_backend *backend;
    require(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    const softbit_lte_pusch_pilot_config cell = {.size = sizeof cell, .cell_id = 300};
    for (uint32_t slot = 0; slot < 2; slot++)
        require(
            softbit_lte_pusch_pilots(backend, pilots + (size_t)slot * WIDTH, WIDTH, slot, &cell));

    send(sent, payload);
    propagate(samples, sent, 17, 200);
    propagate(samples + SAMPLES, sent, 29, 400);
    const bool right = receive(backend, decoded) && memcmp(decoded, payload, sizeof payload) == 0;
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
