#include <softbit/rotated.h>

#include "conform/vector.h"

enum { K = 148, BYTES = (K + 7) / 8, BLOCKS = 3 };

static const char *const names[] = {"dfe", "widely-linear", "exact", NULL}; /* as the equalisers */

static void receive(vector_run *run) {
    const softbit_equaliser equaliser = (softbit_equaliser)run->settings.variant;
    const softbit_rotated_code code = {.size = sizeof code,
                                       .k = K,
                                       .blocks = BLOCKS,
                                       .modulation = equaliser == SOFTBIT_EQUALISER_WIDELY_LINEAR
                                                         ? SOFTBIT_BPSK_REAL
                                                         : SOFTBIT_QPSK};
    const softbit_rotated_transmitter_config sending = {sizeof sending, run->isa};
    const softbit_rotated_receiver_config config = {sizeof config, run->isa,
                                                    .equaliser = equaliser};
    softbit_rotated_transmitter *transmitter;
    softbit_rotated_receiver *receiver;
    size_t vectors;
    VECTOR_TRY(run, softbit_rotated_vectors(&vectors, &code));
    VECTOR_OBJECT(run, softbit_rotated_transmitter, transmitter, &code, &sending);
    VECTOR_OBJECT(run, softbit_rotated_receiver, receiver, &code, &config);

    const size_t frames = run->settings.size, length = vectors * BLOCKS, count = frames * length;
    const softbit_ci16 *gains = vector_noisy(run, NULL, frames * BLOCKS, 1);
    softbit_ci16 *faded = VECTOR_BUFFER(run, softbit_ci16, count);
    for (size_t i = 0; i < count; i++) {
        if (i % length == 0)
            VECTOR_TRY(run,
                       softbit_rotated_transmit_ci16(transmitter, faded + i, vector_bits(run, K)));
        const softbit_ci16 x = faded[i], d = gains[i / length * BLOCKS + i % BLOCKS];
        faded[i] = (softbit_ci16){(int16_t)((d.re * x.re - d.im * x.im) / SOFTBIT_SYMBOL_ONE),
                                  (int16_t)((d.re * x.im + d.im * x.re) / SOFTBIT_SYMBOL_ONE)};
    }
    const float noise = vector_noise_variance(run);
    const softbit_ci16 *received = vector_noisy(run, faded, count, noise);
    uint8_t *bits = VECTOR_BUFFER(run, uint8_t, frames * BYTES);
    softbit_llr *soft = VECTOR_BUFFER(run, softbit_llr, frames * K);
    const softbit_rotated_options options = {.size = sizeof options,
                                             .algorithm = run->settings.algorithm,
                                             .iterations = run->settings.iterations};
    VECTOR_TRY(run, softbit_rotated_receive_ci16(receiver, bits, soft, received, gains, frames,
                                                 noise, &options));
    VECTOR(run, INPUT, "received", received, count, "Q12");
    VECTOR(run, INPUT, "gains", gains, frames * BLOCKS, "Q12");
    VECTOR(run, INPUT, "noise_variance", &noise, 1, NULL);
    VECTOR(run, OUTPUT, "bits", bits, 8 * frames * BYTES, NULL);
    VECTOR(run, OUTPUT, "soft", soft, frames * K, UNIT_LLR);
}

const vector_recipe rotated_vectors[] = {
    {"rotated-receive",
     "softbit_rotated_receive_ci16(), on frames of 148 bits in 3 blocks, in 3 passes",
     receive,
     {3},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR,
     2,
     names},
    {0},
};
