/* A handset's search of NR's downlink control channel. It does not know where its DCI is, how many
 * bits were spent on it, or which of two sizes it has, so it tries each. */
#include <softbit/softbit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CCE = 108, REGION = 16 * CCE, CELL = 500, OUR_RNTI = 0x4601, MOST_CANDIDATES = 64 };

static void require(softbit_status status) {
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        exit(EXIT_FAILURE);
    }
}

/* The region holds noise, and one block, in which about one bit in eight arrives wrong. */
static void send(softbit_llr *llr, const uint8_t *payload) {
    const softbit_nr_control block = {.size = sizeof block,
                                      .channel = SOFTBIT_NR_DCI,
                                      .payload_bits = 40,
                                      .sent_bits = 4 * CCE,
                                      .c_init = CELL,
                                      .rnti = OUR_RNTI};
    const softbit_backend *backend;
    uint8_t sent[4 * CCE / 8];
    require(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    require(softbit_nr_control_encode(backend, sent, payload, &block));
    uint32_t state = 1;
    for (unsigned i = 0; i < REGION; i++) {
        state = state * 1664525 + 1013904223;
        llr[i] = (softbit_llr)((int)(state >> 26) - 32);
    }
    for (unsigned i = 0; i < block.sent_bits; i++)
        llr[8 * CCE + i] += sent[i / 8] >> (7 - i % 8) & 1 ? -24 : 24;
}

int main(void) {
    const uint8_t payload[] = {0x9A, 0x40, 0x11, 0xC7, 0x25};
    static softbit_llr llr[REGION];
    send(llr, payload);

    softbit_nr_dci_candidate candidates[MOST_CANDIDATES];
    size_t count = 0;
    for (uint32_t sent_bits = CCE; sent_bits <= REGION; sent_bits *= 2)
        for (size_t at = 0; at < REGION; at += sent_bits) {
            candidates[count++] = (softbit_nr_dci_candidate){llr + at, 40, sent_bits, CELL};
            candidates[count++] = (softbit_nr_dci_candidate){llr + at, 57, sent_bits, CELL};
        }

    softbit_polar_decoder *decoder;
    require(softbit_polar_decoder_create(&decoder, NULL));
    const uint16_t rntis[] = {OUR_RNTI, 0xFFFF};
    softbit_nr_dci results[MOST_CANDIDATES];
    require(softbit_nr_dci_search(decoder, results, candidates, count, rntis, 2, NULL));
    softbit_polar_decoder_destroy(decoder);

    size_t found = 0, right = 0;
    for (size_t i = 0; i < count; i++) {
        if (!results[i].found)
            continue;
        printf("RNTI %04x: %u bits in %u, from CCE %d, with a detection figure of %.0f\n",
               results[i].rnti, (unsigned)candidates[i].payload_bits,
               (unsigned)candidates[i].sent_bits, (int)((candidates[i].llr - llr) / CCE),
               results[i].detection);
        right += memcmp(results[i].payload, payload, sizeof payload) == 0;
        found++;
    }
    return found > 0 && right == found ? EXIT_SUCCESS : EXIT_FAILURE;
}
