/* A whole program that decodes LTE's broadcast channel, for a small Cortex-M. */
#include <softbit/lte.h>
#include <softbit/viterbi.h>

enum { K = 40, SENT = 480 };

static const softbit_conv_code code = {sizeof code, 7, 0, {0133, 0171, 0165}};
static const softbit_viterbi_config config = {.size = sizeof config, .max_k = K};
static const softbit_viterbi_options options = {sizeof options, SOFTBIT_TAIL_BITING, 1,
                                                SOFTBIT_CRC16};
static uint8_t memory[SOFTBIT_VITERBI_BYTES(7, 3, K)];
_Static_assert(SOFTBIT_MAX_LANES > 8 || sizeof memory <= 6144, "it fits in 6 KiB");

int main(void) {
    /* The all-zero codeword, with every seventh bit flipped. */
    static softbit_llr received[SENT], llr[3 * K];
    for (size_t i = 0; i < SENT; i++)
        received[i] = i % 7 ? 20 : -10;

    const softbit_backend *backend;
    softbit_viterbi *decoder;
    softbit_viterbi_result result;
    uint8_t bits[K / 8];
    return softbit_backend_get(&backend, SOFTBIT_ISA_AUTO) ||
           softbit_viterbi_init(&decoder, memory, sizeof memory, &code, &config) ||
           softbit_lte_conv_rate_dematch(backend, llr, received, K, SENT) ||
           softbit_viterbi_decode(decoder, bits, &result, llr, K, &options) ||
           result.crc_remainder != 0;
}
