/* A turbo code of your own, decoded a half-iteration at a time. In between, the receiver learns the
 * channel's unknown offset from the posteriors of all code bits, and takes it off. */
#include <math.h>
#include <softbit/turbo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { K = 1000, LENGTH = 2 * K + 8 };

static void require(softbit_status status) {
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static uint32_t random_word(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(state >> 32);
}

/* The LLRs of +-1 in noise of variance 1/2, plus an offset. */
static void transmit(softbit_llr *llr, const uint8_t *codeword, float offset) {
    for (size_t i = 0; i < LENGTH; i++) {
        float sample = (codeword[i / 8] >> (7 - i % 8) & 1 ? -1.F : 1.F) + offset;
        for (int term = 0; term < 6; term++)
            sample += (float)random_word() / 0x1p32F - 0.5F;
        llr[i] = (softbit_llr)lrintf(4 * sample * SOFTBIT_LLR_PER_NAT);
    }
}

static void remove_offset(softbit_llr *llr, const softbit_llr *posterior) {
    float sum = 0;
    for (size_t i = 0; i < LENGTH; i++)
        sum += (float)llr[i] -
               4 * SOFTBIT_LLR_PER_NAT * tanhf((float)posterior[i] / SOFTBIT_LLR_PER_NAT / 2);
    for (size_t i = 0; i < LENGTH; i++)
        llr[i] = (softbit_llr)(llr[i] - lrintf(sum / LENGTH));
}

int main(void) {
    static uint32_t interleaver[K];
    require(softbit_interleaver_s_random(interleaver, K, 16, 1));
    const softbit_turbo_code code = {
        .size = sizeof code,
        .k = K,
        .constituents = {{.feedback = 07, .parity = {05}}, {.feedback = 07, .parity = {05}}},
        .interleaver = interleaver,
        .puncturing = "1,10,01"};
    softbit_turbo_encoder *encoder;
    softbit_turbo_decoder *decoder;
    require(softbit_turbo_encoder_create(&encoder, &code));
    require(softbit_turbo_decoder_create(&decoder, &code, NULL));

    static uint8_t sent[K / 8], codeword[LENGTH / 8], bits[K / 8];
    static softbit_llr llr[LENGTH], posterior[LENGTH];
    for (size_t i = 0; i < sizeof sent; i++)
        sent[i] = (uint8_t)random_word();
    require(softbit_turbo_encode(encoder, codeword, sent));
    transmit(llr, codeword, 0.8F);

    require(softbit_turbo_decode(decoder, bits, NULL, NULL, llr, NULL));
    const bool plain = memcmp(bits, sent, sizeof sent) == 0;

    require(softbit_turbo_begin(decoder, llr, NULL));
    for (int iteration = 0; iteration < 8; iteration++) {
        require(softbit_turbo_step(decoder, 0));
        require(softbit_turbo_step(decoder, 1));
        require(softbit_turbo_read_codeword(decoder, posterior, NULL));
        remove_offset(llr, posterior);
        require(softbit_turbo_update(decoder, llr));
    }
    require(softbit_turbo_read(decoder, bits, NULL, NULL));
    const bool aided = memcmp(bits, sent, sizeof sent) == 0;

    printf("as received: %s; with the offset learnt: %s\n", plain ? "right" : "wrong",
           aided ? "right" : "wrong");
    softbit_turbo_encoder_destroy(encoder);
    softbit_turbo_decoder_destroy(decoder);
    return aided && !plain ? EXIT_SUCCESS : EXIT_FAILURE;
}
