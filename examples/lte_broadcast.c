/* LTE's broadcast channel: a tail-biting convolutional code with rate matching, and a CRC whose
 * mask tells how many antenna ports the cell has. The decoder lives in static memory. */
#include <softbit/softbit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PAYLOAD = 24, K = PAYLOAD + 16, SENT = 480, FOUR_PORTS = 0x5555 };

static const softbit_conv_code code = {
    .size = sizeof code, .constraint_length = 7, .generators = {0133, 0171, 0165}};

static void require(softbit_status status) {
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        exit(EXIT_FAILURE);
    }
}

/* One bit in five arrives wrong. */
static void send(const softbit_backend *backend, softbit_llr *received, const uint8_t *payload) {
    uint8_t block[K / 8], codeword[3 * K / 8], sent[SENT / 8];
    uint32_t crc;
    require(softbit_crc(backend, &crc, payload, PAYLOAD, SOFTBIT_CRC16));
    memcpy(block, payload, PAYLOAD / 8);
    block[3] = (uint8_t)((crc ^ FOUR_PORTS) >> 8);
    block[4] = (uint8_t)(crc ^ FOUR_PORTS);
    require(softbit_conv_encode(codeword, block, &code, K, SOFTBIT_TAIL_BITING));
    require(softbit_lte_conv_rate_match(backend, sent, codeword, K, SENT));
    for (unsigned i = 0; i < SENT; i++) {
        const bool wrong = i * 7 % 31 < 6;
        received[i] = (sent[i / 8] >> (7 - i % 8) & 1) != wrong ? -12 : 12;
    }
}

int main(void) {
    const uint8_t payload[PAYLOAD / 8] = {0x68, 0xA4, 0x00};
    const softbit_backend *backend;
    softbit_llr received[SENT], llr[3 * K];
    require(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    send(backend, received, payload);

    static uint8_t memory[SOFTBIT_VITERBI_BYTES(7, 3, K)];
    const softbit_viterbi_config config = {.size = sizeof config, .max_k = K};
    softbit_viterbi *decoder;
    require(softbit_viterbi_init(&decoder, memory, sizeof memory, &code, &config));

    const softbit_viterbi_options options = {
        .size = sizeof options, .ends = SOFTBIT_TAIL_BITING, .has_crc = 1, .crc = SOFTBIT_CRC16};
    uint8_t block[K / 8];
    softbit_viterbi_result result;
    require(softbit_lte_conv_rate_dematch(backend, llr, received, K, SENT));
    require(softbit_viterbi_decode(decoder, block, &result, llr, K, &options));
    const unsigned mask = result.crc_remainder;

    printf("payload %02x%02x%02x, CRC mask %04x\n", block[0], block[1], block[2], mask);
    return mask == FOUR_PORTS && memcmp(block, payload, sizeof payload) == 0 ? EXIT_SUCCESS
                                                                             : EXIT_FAILURE;
}
