#include <softbit/space_time.h>

#include "base/common.h"
#include "conform/vector.h"

enum { N = 16, CANCELLATIONS = 1 };

static const char *const names[] = {"fixed-filter", "sample-variance", "new-filter", NULL};

static softbit_ci16 *through_channel(vector_run *run, const softbit_ci16 *channel,
                                     const softbit_ci16 *symbols, size_t vectors) {
    softbit_ci16 *clean = VECTOR_BUFFER(run, softbit_ci16, vectors * N);
    for (size_t row = 0; row < vectors * N; row++) {
        int32_t re = 0, im = 0;
        for (size_t i = 0; i < N; i++) {
            const softbit_ci16 h = channel[row % N * N + i], x = symbols[row / N * N + i];
            re += h.re * x.re - h.im * x.im;
            im += h.re * x.im + h.im * x.re;
        }
        clean[row] =
            (softbit_ci16){(int16_t)(re / SOFTBIT_SYMBOL_ONE), (int16_t)(im / SOFTBIT_SYMBOL_ONE)};
    }
    return vector_noisy(run, clean, vectors * N, vector_noise_variance(run));
}

static void receive(vector_run *run) {
    const size_t vectors = run->settings.size, symbols = vectors * N;
    const softbit_space_time_config config = {.size = sizeof config, .isa = run->isa};
    softbit_turbo_code code;
    VECTOR_TRY(run, softbit_space_time_code(&code, VECTOR_BUFFER(run, uint32_t, 3 * symbols),
                                            2 * symbols, 0, 1));
    softbit_space_time_transmitter *transmitter;
    softbit_space_time_receiver *receiver;
    VECTOR_OBJECT(run, softbit_space_time_transmitter, transmitter, &code, &config);
    VECTOR_OBJECT(run, softbit_space_time_receiver, receiver, &code, &config);

    softbit_ci16 *sent = VECTOR_BUFFER(run, softbit_ci16, symbols);
    VECTOR_TRY(run, softbit_space_time_transmit_ci16(transmitter, sent, vector_bits(run, code.k)));
    const softbit_ci16 *channel = vector_noisy(run, NULL, (size_t)N * N, 1.0 / N);
    const softbit_ci16 *received = through_channel(run, channel, sent, vectors);
    const float noise = vector_noise_variance(run);

    const softbit_space_time_options options = {.size = sizeof options,
                                                .algorithm = run->settings.algorithm,
                                                .iterations = run->settings.iterations,
                                                .cancellations = CANCELLATIONS,
                                                .canceller =
                                                    (softbit_canceller)run->settings.variant};
    uint8_t *bits = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(code.k));
    softbit_llr *soft = VECTOR_BUFFER(run, softbit_llr, code.k);
    VECTOR_TRY(run, softbit_space_time_receive_ci16(receiver, bits, soft, NULL, received, channel,
                                                    noise, &options));
    VECTOR(run, INPUT, "channel", channel, (size_t)N * N, "Q12");
    VECTOR(run, INPUT, "received", received, symbols, "Q12");
    VECTOR(run, INPUT, "noise_variance", &noise, 1, NULL);
    VECTOR(run, OUTPUT, "bits", bits, code.k, NULL);
    VECTOR(run, OUTPUT, "soft", soft, code.k, UNIT_LLR);
}

const vector_recipe space_time_vectors[] = {
    {"space-time",
     "softbit_space_time_receive_ci16() on 16x16 antennas, with one fading block and one "
     "cancellation; the size counts vectors, and the code has the seed 1",
     receive,
     {130},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR,
     4,
     names},
    {0},
};
