#include <math.h>

#include "support.h"

#define CONFIG(...) (&(softbit_ofdm_config){.size = sizeof(softbit_ofdm_config), __VA_ARGS__})

enum { SUBCARRIERS = 1200, SYMBOLS = 14, ELEMENTS = SYMBOLS * SUBCARRIERS, SUBFRAME = 30720 };
static softbit_ci16 sent[2 * ELEMENTS], samples[2 * SUBFRAME], received[2 * ELEMENTS];

static const softbit_ofdm_config uplink = {sizeof uplink,
                                           .points = 2048,
                                           .subcarriers = SUBCARRIERS,
                                           .centre = SOFTBIT_OFDM_HALF_SHIFT,
                                           .prefix = 144,
                                           .long_prefix = 160,
                                           .advance = 72,
                                           .precoded = 0x77};

static double snr_db(const softbit_ci16 *got, const softbit_ci16 *wanted, int exponent) {
    double signal = 0, errors = 0;
    for (size_t i = 0; i < ELEMENTS; i++) {
        signal += pow(wanted[i].re, 2) + pow(wanted[i].im, 2);
        errors += pow(ldexp(got[i].re, exponent) - wanted[i].re, 2) +
                  pow(ldexp(got[i].im, exponent) - wanted[i].im, 2);
    }
    return 10 * log10(signal / errors);
}

Test(ofdm, two_antennas_keep_their_levels_through_four_transforms) {
    ASSERT_OK(softbit_gold_pilots(best_backend(), sent + ELEMENTS, 0, ELEMENTS, 7));
    for (size_t i = 0; i < ELEMENTS; i++)
        sent[i] = (softbit_ci16){(int16_t)(sent[ELEMENTS + i].im / 16), (int16_t)(i % 301 - 150)};
    softbit_ofdm *ofdm;
    int out, back;
    ASSERT_OK(softbit_ofdm_create(&ofdm, &uplink));
    ASSERT_OK(softbit_ofdm_modulate(ofdm, samples, &out, sent, 2, SUBFRAME, 0, SYMBOLS,
                                    SOFTBIT_EXPONENT_AUTO));
    ASSERT_OK(softbit_ofdm_demodulate(ofdm, received, &back, samples, 2, SUBFRAME, 0, SYMBOLS,
                                      SOFTBIT_EXPONENT_AUTO));
    cr_assert_gt(snr_db(received, sent, out + back), 35);
    cr_assert_gt(snr_db(received + ELEMENTS, sent + ELEMENTS, out + back), 52);
    softbit_ofdm_destroy(ofdm);
}

Test(ofdm, subframes_have_the_standards_lengths) {
    size_t length;
    ASSERT_OK(softbit_ofdm_length(&length, &uplink, 0, SYMBOLS));
    cr_assert_eq(length, SUBFRAME);
    ASSERT_OK(softbit_ofdm_length(&length, &uplink, 1, 6));
    cr_assert_eq(length, 6 * (2048 + 144));
    ASSERT_OK(softbit_ofdm_length(&length, CONFIG(.points = 2048, .prefix = 512), 3, 12));
    cr_assert_eq(length, SUBFRAME);
    ASSERT_OK(softbit_ofdm_length(
        &length, CONFIG(.points = 4096, .prefix = 288, .long_prefix = 352, .period = 14), 5, 28));
    cr_assert_eq(length, 122880);
}

static softbit_status status_of(const softbit_ofdm_config *config) {
    size_t bytes;
    return softbit_ofdm_size(&bytes, config);
}

Test(ofdm, bad_layouts_are_refused_by_name) {
    ASSERT_STATUS(status_of(NULL), SOFTBIT_ERR_FFT_POINTS);
    ASSERT_STATUS(status_of(CONFIG(.points = 128, .subcarriers = 84, .precoded = 1)),
                  SOFTBIT_ERR_FFT_POINTS);
    ASSERT_STATUS(status_of(CONFIG(.points = 128, .subcarriers = 129)), SOFTBIT_ERR_SUBCARRIERS);
    ASSERT_STATUS(
        status_of(CONFIG(.points = 128, .subcarriers = 128, .centre = SOFTBIT_OFDM_DC_GAP)),
        SOFTBIT_ERR_SUBCARRIERS);
    ASSERT_STATUS(status_of(CONFIG(.points = 1, .centre = SOFTBIT_OFDM_DC_GAP)),
                  SOFTBIT_ERR_SUBCARRIERS);
    ASSERT_OK(status_of(CONFIG(.points = 128, .centre = SOFTBIT_OFDM_DC_GAP)));
    ASSERT_OK(status_of(CONFIG(.points = 128, .subcarriers = 12, .offset = -58)));
    ASSERT_STATUS(status_of(CONFIG(.points = 128, .subcarriers = 12, .offset = -59)),
                  SOFTBIT_ERR_SUBCARRIERS);
    ASSERT_STATUS(status_of(CONFIG(.points = 128, .prefix = 129)), SOFTBIT_ERR_PREFIX);
    ASSERT_STATUS(status_of(CONFIG(.points = 128, .prefix = 9, .long_prefix = 10, .advance = 10)),
                  SOFTBIT_ERR_PREFIX);

    softbit_ofdm *ofdm;
    ASSERT_OK(softbit_ofdm_create(&ofdm, &uplink));
    ASSERT_STATUS(
        softbit_ofdm_demodulate(ofdm, received, NULL, samples, 2, SUBFRAME - 1, 0, SYMBOLS, 0),
        SOFTBIT_ERR_STRIDE);
    ASSERT_STATUS(softbit_ofdm_modulate(ofdm, samples, NULL, sent, 1, 0, 0, 1, -32),
                  SOFTBIT_ERR_EXPONENT);
    softbit_ofdm_destroy(ofdm);
}

Test(ofdm, bad_pilots_are_refused_by_name) {
    const softbit_backend *backend = best_backend();
    ASSERT_STATUS(softbit_zadoff_chu(backend, sent, 0, 63, 63, 21), SOFTBIT_ERR_ZADOFF_CHU);
    ASSERT_STATUS(softbit_zadoff_chu(backend, sent, 0, 63, 63, 0), SOFTBIT_ERR_ZADOFF_CHU);
    ASSERT_STATUS(softbit_gold_pilots(backend, sent, 0, 1, 1U << 31), SOFTBIT_ERR_C_INIT);
    ASSERT_STATUS(softbit_lte_base_sequence(backend, sent, 18, 0, 0, 0), SOFTBIT_ERR_BASE_SEQUENCE);
    ASSERT_STATUS(softbit_lte_base_sequence(backend, sent, 60, 0, 1, 0), SOFTBIT_ERR_BASE_SEQUENCE);
    ASSERT_STATUS(softbit_lte_base_sequence(backend, sent, 12, 30, 0, 0),
                  SOFTBIT_ERR_BASE_SEQUENCE);
    ASSERT_STATUS(softbit_lte_pusch_pilots(backend, sent, 12, 20, NULL), SOFTBIT_ERR_PUSCH_PILOT);
}
