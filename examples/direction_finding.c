/* A circle of five antennas finds where a turbo-coded 16-QAM frame came from, and decodes it. The
 * receiver is told neither the gain, the phase nor the noise level. */
#include <complex.h>
#include <math.h>
#include <softbit/doa.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ANTENNAS = 5, K = 320, SNAPSHOTS = (3 * K + 12) / 4 };

static void require(softbit_status status) {
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        exit(EXIT_FAILURE);
    }
}

/* Of variance 1: an exponential power, at a uniform phase. */
static float complex noise(void) {
    static uint32_t state = 1;
    float uniform[2];
    for (int i = 0; i < 2; i++) {
        state = state * 1664525 + 1013904223;
        uniform[i] = ((float)(state >> 9) + 0.5F) / (1 << 23);
    }
    return sqrtf(-logf(uniform[0])) * cexpf(6.2831853F * I * uniform[1]);
}

/* At an SNR of 0 dB on each antenna. */
static void transmit(softbit_cf32 *snapshots, const uint8_t *bits, const softbit_turbo_code *code,
                     const softbit_position *positions, float angle) {
    const softbit_backend *backend;
    softbit_turbo_encoder *encoder;
    uint8_t codeword[SNAPSHOTS / 2 + 1];
    softbit_cf32 symbols[SNAPSHOTS], response[ANTENNAS];
    require(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    require(softbit_turbo_encoder_create(&encoder, code));
    require(softbit_turbo_encode(encoder, codeword, bits));
    softbit_turbo_encoder_destroy(encoder);
    require(softbit_map_cf32(backend, symbols, codeword, SNAPSHOTS,
                             &(softbit_constellation){.modulation = SOFTBIT_QAM16}));
    require(softbit_array_steer(backend, response, positions, ANTENNAS, angle));
    for (int i = 0; i < ANTENNAS; i++)
        for (int k = 0; k < SNAPSHOTS; k++) {
            const float complex x = symbols[k].re + I * symbols[k].im;
            const float complex y =
                0.01F * (cexpf(2 * I) * (response[i].re + I * response[i].im) * x + noise());
            snapshots[i * SNAPSHOTS + k] = (softbit_cf32){crealf(y), cimagf(y)};
        }
}

int main(void) {
    static softbit_cf32 snapshots[ANTENNAS * SNAPSHOTS];
    const uint8_t sent[K / 8] = "Which way did this frame come from?";
    const float angle = 2.2F;

    softbit_position positions[ANTENNAS];
    require(softbit_array_circular(positions, ANTENNAS, 0.4F));
    const softbit_turbo_code code = {.size = sizeof code, .standard = SOFTBIT_TURBO_UMTS, .k = K};
    const softbit_doa_receiver_config config = {.size = sizeof config,
                                                .modulation = SOFTBIT_QAM16,
                                                .antennas = ANTENNAS,
                                                .positions = positions,
                                                .code = &code};
    softbit_doa_receiver *receiver;
    require(softbit_doa_receiver_create(&receiver, &config));

    transmit(snapshots, sent, &code, positions, angle);

    uint8_t bits[K / 8];
    softbit_doa_result found;
    require(softbit_doa_receive_cf32(receiver, bits, &found, snapshots, NULL, ANTENNAS, SNAPSHOTS,
                                     NULL));
    printf("%.3f +- %.3f radians\n", found.angle, sqrtf(found.variance));
    softbit_doa_receiver_destroy(receiver);

    const bool right = found.locked && !found.ambiguous && memcmp(bits, sent, sizeof bits) == 0 &&
                       fabsf(found.angle - angle) < 4 * sqrtf(found.variance);
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
