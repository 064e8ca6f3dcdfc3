/* An iterative 4x4 receiver for 16-QAM. The MMSE detector, the demapper and the turbo decoder pass
 * their outputs to each other as they are. The first pass fails, and later ones succeed. */
#include <math.h>
#include <softbit/mmse.h>
#include <softbit/qam.h>
#include <softbit/turbo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 4, K = 1024, LENGTH = 2064, SYMBOLS = LENGTH / 4, VECTORS = SYMBOLS / N };

static const softbit_constellation qam16 = {.modulation = SOFTBIT_QAM16};
static const softbit_turbo_code code = {sizeof code, SOFTBIT_TURBO_LTE, K, .puncturing = "1,10,01"};
static const float noise_variance = 0.075F;

static const softbit_backend *backend;
static softbit_ci16 channels[VECTORS * N * N], received[VECTORS * N];

static void require(softbit_status status) {
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        exit(EXIT_FAILURE);
    }
}

/* Returns the passes that it took to find the bits that were sent, or 0. */
static int receive(softbit_mmse *mmse, softbit_turbo_decoder *decoder, const uint8_t *sent) {
    static softbit_llr llr[LENGTH], priors[LENGTH]; /* all 0: nothing is known yet */
    static softbit_ci16 means[SYMBOLS], estimates[SYMBOLS];
    static float prior_variances[SYMBOLS], variances[SYMBOLS];
    const softbit_demap_options demap = {sizeof demap, .variances = variances, .priors = priors};
    const softbit_turbo_options turbo = {sizeof turbo, .algorithm = SOFTBIT_LOGMAP};
    uint8_t bits[K / 8];

    for (int pass = 1; pass <= 6; pass++) {
        require(softbit_soft_map_ci16(backend, means, prior_variances, priors, SYMBOLS, &qam16));
        require(softbit_mmse_detect_ci16(mmse, estimates, variances, received, channels, means,
                                         prior_variances, VECTORS, noise_variance));
        require(softbit_demap_ci16(backend, llr, estimates, SYMBOLS, &qam16, 0, &demap));
        require(softbit_turbo_decode(decoder, bits, NULL, NULL, llr, &turbo));
        if (memcmp(bits, sent, sizeof bits) == 0) /* a real receiver tests a CRC */
            return pass;
        require(softbit_turbo_read_codeword(decoder, NULL, priors));
    }
    return 0;
}

/* ---- The rest makes something to receive. ---- */

static float uniform(void) {
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (float)(state >> 8) / (1 << 24);
}

static softbit_ci16 gaussian_q12(float variance) {
    const float size = SOFTBIT_SYMBOL_ONE * sqrtf(-variance * logf(1 - uniform()));
    const float angle = 6.2831853F * uniform();
    return (softbit_ci16){(int16_t)(size * cosf(angle)), (int16_t)(size * sinf(angle))};
}

static void transmit(uint8_t *bits) {
    static uint8_t
        codeword[LENGTH / 8]; /* the code has 2060 bits, and zeros fill the last vector */
    static softbit_ci16 symbols[SYMBOLS];
    softbit_turbo_encoder *encoder;
    for (int i = 0; i < K / 8; i++)
        bits[i] = (uint8_t)(256 * uniform());
    require(softbit_turbo_encoder_create(&encoder, &code));
    require(softbit_turbo_encode(encoder, codeword, bits));
    softbit_turbo_encoder_destroy(encoder);
    require(softbit_map_ci16(backend, symbols, codeword, SYMBOLS, &qam16));

    for (int row = 0; row < VECTORS * N; row++) {
        softbit_ci16 *y = &received[row];
        *y = gaussian_q12(noise_variance);
        for (int i = 0; i < N; i++) {
            const softbit_ci16 h = channels[row * N + i] = gaussian_q12(1.F / N);
            const softbit_ci16 x = symbols[row / N * N + i];
            y->re += (h.re * x.re - h.im * x.im) / SOFTBIT_SYMBOL_ONE;
            y->im += (h.re * x.im + h.im * x.re) / SOFTBIT_SYMBOL_ONE;
        }
    }
}

int main(void) {
    const softbit_mmse_config config = {.size = sizeof config, .antennas = N, .streams = N};
    softbit_mmse *mmse;
    softbit_turbo_decoder *decoder;
    uint8_t sent[K / 8];
    require(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    require(softbit_mmse_create(&mmse, &config));
    require(softbit_turbo_decoder_create(&decoder, &code, NULL));

    transmit(sent);
    const int passes = receive(mmse, decoder, sent);
    printf(passes ? "decoded in pass %d\n" : "not decoded\n", passes);

    softbit_turbo_decoder_destroy(decoder);
    softbit_mmse_destroy(mmse);
    return passes > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
