/* A frame is sent over three fading blocks, and two of them are lost. With a full-diversity
 * rotation and the exact demapper, the third is enough. */
#include <softbit/rotated.h>
#include <stdio.h>
#include <string.h>

enum { K = 148, BYTES = (K + 7) / 8, BLOCKS = 3, VECTORS = 50 };

int main(void) {
    const softbit_rotated_code code = {
        .size = sizeof code, .k = K, .blocks = BLOCKS, .rotation = SOFTBIT_ROTATION_FULL_DIVERSITY};
    const softbit_rotated_receiver_config config = {.size = sizeof config,
                                                    .equaliser = SOFTBIT_EQUALISER_EXACT};
    softbit_rotated_transmitter *transmitter = NULL;
    softbit_rotated_receiver *receiver = NULL;
    softbit_status status = softbit_rotated_transmitter_create(&transmitter, &code, NULL);
    if (status == SOFTBIT_OK)
        status = softbit_rotated_receiver_create(&receiver, &code, &config);

    const uint8_t sent[BYTES] = "one block in three";
    softbit_cf32 samples[VECTORS * BLOCKS] = {{0}};
    if (status == SOFTBIT_OK)
        status = softbit_rotated_transmit_cf32(transmitter, samples, sent);

    const softbit_cf32 gains[BLOCKS] = {{0, 0}, {0.6F, -0.8F}, {0, 0}};
    for (int i = 0; i < VECTORS * BLOCKS; i++) {
        const softbit_cf32 x = samples[i], d = gains[i % BLOCKS];
        samples[i] = (softbit_cf32){d.re * x.re - d.im * x.im, d.re * x.im + d.im * x.re};
    }

    uint8_t bits[BYTES] = {0};
    if (status == SOFTBIT_OK)
        status = softbit_rotated_receive_cf32(receiver, bits, NULL, samples, gains, 1, 0.01F, NULL);
    softbit_rotated_transmitter_destroy(transmitter);
    softbit_rotated_receiver_destroy(receiver);
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        return 1;
    }
    printf("%.*s\n", BYTES - 1, (const char *)bits);
    return memcmp(bits, sent, BYTES) != 0;
}
