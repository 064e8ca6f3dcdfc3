/* From a radio's raw samples to the payloads of seven NB-IoT uplink bursts (NPUSCH format 1).
 *
 *     nbiot_uplink RECORDING.sigmf-data
 *
 * The recording is Daniel Estévez's of a V-16 road beacon (CC BY 4.0): int16 pairs at 640e3 samples
 * a second. A base station knows the frames and the grants, and here they are his notebook's. */
#include <softbit/softbit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RECORDED_RATE = 640000, RATE = 1920000, MOST_RECORDED = RECORDED_RATE };
enum { SUBFRAME = 1920, SLOT_SYMBOLS = 7, PILOT = 3, MOST_SLOTS = 160, MOST_TONES = 12 };
enum { MOST_ELEMENTS = MOST_SLOTS * SLOT_SYMBOLS * MOST_TONES, MOST_TBS = 2536 };

/* The first burst is due at this sample, after resampling, and in subframe 4 of an even frame. */
enum { START = 321350, MOST_EARLY = 24, FIRST_SUBFRAME = 4, CELL = 145, RNTI = 53958 };
#define CARRIER_HZ (-25779.5)

typedef struct {
    const char *name;
    uint32_t subframe, subframes;
    int32_t first_tone; /* from -6 to 5 */
    uint32_t tones, tbs, rv;
    double error_hz;
    int8_t pilot_phases[MOST_TONES]; /* in eighths of a turn, for more than one tone */
    uint32_t slots_before;           /* of the same grant, through which the pilots run on */
} burst;

static const burst bursts[] = {
    {"a_rv0", 0, 24, 1, 1, 88, 0, -23, {0}, 0},
    {"a_rv2", 24, 24, 1, 1, 88, 2, -23, {0}, 48},
    {"b", 226, 80, 5, 1, 1736, 0, -87, {0}, 0},
    {"c", 322, 8, 5, 1, 144, 0, -97, {0}, 0},
    {"d", 347, 4, 3, 3, 224, 0, -97, {1, -3, -1}, 0},
    {"e", 438, 12, 0, 6, 1544, 0, -90, {1, -3, -3, 1, 3, 1}, 0},
    {"f", 569, 1, -6, 12, 224, 0, -90, {1, -3, 3, 3, 1, 3, 3, 1, -3, -1, -1, 3}, 0},
};

static const softbit_backend *backend;

static void require(softbit_status status) {
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        exit(EXIT_FAILURE);
    }
}

/* Returns the number of samples, at LTE's lowest rate. */
static size_t resample(softbit_ci16 *samples, const softbit_ci16 *recorded, size_t count) {
    const softbit_resampler_config config = {
        .size = sizeof config, .input_rate = RECORDED_RATE, .output_rate = RATE};
    softbit_resampler *resampler;
    size_t written;
    require(softbit_resampler_create(&resampler, &config));
    require(softbit_resample(resampler, samples, &written, recorded, count));
    softbit_resampler_destroy(resampler);
    return written;
}

/* TS 36.211 10.1.5: a single tone's phase runs on through each prefix, and every other symbol is
 * turned by an eighth. Phases are in 2^-32 of a turn. */
static void unturn_tone(softbit_shifter *shifter, softbit_ci16 *grid, size_t symbols,
                        int32_t tone) {
    const uint32_t per_sample = (uint32_t)(2 * tone + 1) << 24; /* (tone + 1/2) / 128 */
    uint32_t phase = 0;
    for (uint32_t l = 1; l < symbols; l++) {
        phase += per_sample * (l % SLOT_SYMBOLS ? 128 + 9 : 128 + 10);
        require(softbit_shifter_set_phase(shifter, 0 - phase - (l % 2 << 29)));
        require(softbit_shift(shifter, grid + l, grid + l, 1));
    }
}

/* From the burst's samples to its [symbols][tones]. */
static void demodulate(softbit_ci16 *grid, const softbit_ci16 *samples, const burst *b) {
    static softbit_ci16 tuned[MOST_SLOTS / 2 * SUBFRAME];
    const size_t symbols = (size_t)2 * SLOT_SYMBOLS * b->subframes;
    const softbit_shifter_config tuning = {
        .size = sizeof tuning, .step = SOFTBIT_SHIFTER_STEP(-(CARRIER_HZ + b->error_hz), RATE)};
    const softbit_ofdm_config layout = {.size = sizeof layout,
                                        .points = 128,
                                        .subcarriers = b->tones,
                                        .offset = b->first_tone + (int32_t)b->tones / 2,
                                        .centre = SOFTBIT_OFDM_HALF_SHIFT,
                                        .prefix = 9,
                                        .long_prefix = 10,
                                        .advance = 4};
    softbit_shifter *shifter;
    softbit_ofdm *ofdm;
    int exponent;
    require(softbit_shifter_create(&shifter, &tuning));
    require(softbit_ofdm_create(&ofdm, &layout));
    require(softbit_shift(shifter, tuned, samples, (size_t)b->subframes * SUBFRAME));
    require(softbit_ofdm_demodulate(ofdm, grid, &exponent, tuned, 1, 0, 0, symbols,
                                    SOFTBIT_EXPONENT_AUTO));
    if (b->tones == 1)
        unturn_tone(shifter, grid, symbols, b->first_tone);
    softbit_ofdm_destroy(ofdm);
    softbit_shifter_destroy(shifter);
}

/* TS 36.211 10.1.4.1, for this cell. A single tone's sign follows a Gold sequence, and alternates.
 */
static void make_pilots(softbit_ci16 *pilots, size_t slots, const burst *b) {
    static const softbit_ci16 odd_eighths[] = {
        {-2896, -2896}, {2896, -2896}, {2896, 2896}, {-2896, 2896}}; /* -3, -1, 1, 3 */
    uint8_t signs[MOST_SLOTS / 8];
    memset(signs, 0x55, sizeof signs);
    require(softbit_lte_scramble(backend, signs, signs, MOST_SLOTS, 35));
    for (size_t slot = 0, n = b->slots_before; slot < slots; slot++, n++)
        for (size_t k = 0; k < b->tones; k++) {
            const int alone = signs[n / 8] >> (7 - n % 8) & 1 ? -3 : 1;
            *pilots++ = odd_eighths[((b->tones == 1 ? alone : b->pilot_phases[k]) + 3) / 2];
        }
}

/* From the grid to the data symbols and their variances. Returns their number. */
static size_t equalise(softbit_ci16 *symbols, uint32_t *variances, const softbit_ci16 *grid,
                       const burst *b) {
    static softbit_ci16 channels[MOST_ELEMENTS], pilots[MOST_SLOTS * MOST_TONES];
    softbit_pilot_place places[MOST_SLOTS];
    const size_t slots = 2 * (size_t)b->subframes, tones = b->tones;
    for (uint32_t slot = 0; slot < slots; slot++)
        places[slot] = (softbit_pilot_place){slot * SLOT_SYMBOLS + PILOT, 0};
    make_pilots(pilots, slots, b);
    const softbit_estimator_config fits = {.size = sizeof fits,
                                           .subcarriers = b->tones,
                                           .max_pilot_symbols = MOST_SLOTS,
                                           .time_window = 6};
    softbit_estimator *estimator;
    softbit_fft *fft;
    uint32_t noise;
    require(softbit_estimator_create(&estimator, &fits));
    require(softbit_fft_create(&fft, NULL));
    require(softbit_estimate_channel(estimator, channels, &noise, grid, pilots, places, slots, 1,
                                     slots * SLOT_SYMBOLS));
    size_t rows = 0;
    for (size_t l = 0; l < slots * SLOT_SYMBOLS; l++) {
        if (l % SLOT_SYMBOLS == PILOT)
            continue;
        require(softbit_combine(backend, symbols + rows * tones, variances + rows * tones,
                                grid + l * tones, channels + l * tones, &noise, tones, tones, 1,
                                1));
        rows++;
    }
    require(softbit_equalise_sc_fdma(backend, symbols, variances, symbols, variances, tones, rows));
    require(softbit_fft_inverse(fft, symbols, NULL, symbols, tones, rows, 0));
    softbit_fft_destroy(fft);
    softbit_estimator_destroy(estimator);
    return rows * tones;
}

/* Prints the burst's name and its payload. */
static bool receive(softbit_lte_decoder *decoder, const softbit_ci16 *samples, const burst *b) {
    static softbit_ci16 grid[MOST_ELEMENTS], symbols[MOST_ELEMENTS];
    static uint32_t variances[MOST_ELEMENTS];
    /* The timing moves from burst to burst. The right one leaves the least noise. */
    const softbit_ci16 *due = samples + START + (size_t)b->subframe * SUBFRAME, *best = due;
    uint32_t least = SOFTBIT_VARIANCE_INFINITE;
    for (const softbit_ci16 *start = due - MOST_EARLY; start <= due; start++) {
        demodulate(grid, start, b);
        equalise(symbols, variances, grid, b);
        best = variances[0] < least ? start : best;
        least = variances[0] < least ? variances[0] : least;
    }
    demodulate(grid, best, b);
    const size_t count = equalise(symbols, variances, grid, b);

    const uint32_t subframe = (FIRST_SUBFRAME + b->subframe) % 20;
    const softbit_lte_transmission grant = {.size = sizeof grant,
                                            .channel = SOFTBIT_LTE_NPUSCH,
                                            .tones = b->tones,
                                            .modulation = SOFTBIT_QPSK,
                                            .tbs = b->tbs,
                                            .symbols = (uint32_t)count,
                                            .rv = b->rv,
                                            .c_init = (uint32_t)RNTI << 14 | subframe / 10 << 13 |
                                                      subframe % 10 << 9 | CELL};
    uint8_t payload[MOST_TBS / 8];
    softbit_lte_result result;
    require(softbit_lte_decode_integer(decoder, NULL, payload, &result, symbols, 0, variances,
                                       &grant, NULL));
    printf("%s ", b->name);
    for (size_t i = 0; result.crc_ok && i < b->tbs / 8; i++)
        printf("%02x", payload[i]);
    puts(result.crc_ok ? "" : "fails its CRC");
    return result.crc_ok;
}

int main(int argc, char **argv) {
    static softbit_ci16 recorded[MOST_RECORDED];
    static softbit_ci16 samples[SOFTBIT_RESAMPLER_OUTPUTS(RECORDED_RATE, RATE, MOST_RECORDED)];
    if (argc != 2) {
        fputs("usage: nbiot_uplink RECORDING.sigmf-data\n", stderr);
        return 2;
    }
    FILE *file = fopen(argv[1], "rb");
    if (!file) {
        perror(argv[1]);
        return 2;
    }
    const size_t read = fread(recorded, sizeof *recorded, MOST_RECORDED, file);
    fclose(file);
    const size_t count = resample(samples, recorded, read);
    const burst *last = bursts + sizeof bursts / sizeof *bursts - 1;
    if (count < START + (size_t)(last->subframe + last->subframes) * SUBFRAME) {
        fprintf(stderr, "%s: its %zu samples end before the last burst does\n", argv[1], read);
        return 2;
    }

    softbit_lte_decoder *decoder;
    require(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    require(softbit_lte_decoder_create(&decoder, NULL));
    bool all_decode = true;
    for (const burst *b = bursts; b <= last; b++)
        all_decode &= receive(decoder, samples, b);
    softbit_lte_decoder_destroy(decoder);
    return all_decode ? EXIT_SUCCESS : EXIT_FAILURE;
}
