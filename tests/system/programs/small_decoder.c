/* A whole program around the LTE turbo decoder, for a small Cortex-M. */
#include <softbit/lte_turbo.h>
#include <string.h>

enum { K = 1024 };

static uint8_t memory[SOFTBIT_LTE_TURBO_DECODER_BYTES(K)];
static softbit_llr llr[SOFTBIT_LTE_CODE_BITS(K)];
static uint8_t bits[K / 8];

static bool decodes_to_zeros(void) {
    static const softbit_lte_turbo_decoder_config config = {.size = sizeof config, .max_k = K};
    softbit_lte_turbo_decoder *decoder;
    bool ok = softbit_lte_turbo_decoder_init(&decoder, memory, sizeof memory, &config) == 0 &&
              softbit_lte_turbo_decode(decoder, bits, NULL, NULL, llr, K, NULL) == 0;
    for (size_t i = 0; i < sizeof bits; i++)
        ok &= bits[i] == 0;
    return ok;
}

int main(void) {
    /* The all-zero codeword, with every seventh bit flipped. */
    for (size_t i = 0; i < SOFTBIT_LTE_CODE_BITS(K); i++)
        llr[i] = i % 7 ? 20 : -10;
    memset(bits, 0xFF, sizeof bits);
    return decodes_to_zeros() ? 0 : 1;
}
