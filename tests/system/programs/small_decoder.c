/* A whole program around the LTE turbo decoder, for a small Cortex-M. It prints how many bytes of
 * stack the decoder used. */
#include <softbit/lte_turbo.h>
#include <stdio.h>
#include <string.h>

enum { K = 1024, PAINT = 0xA5 };

extern uint8_t __heap_end[]; /* from picolibc's linker script: where the stack ends */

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

static void print_number(size_t number) {
    for (size_t unit = 1000; unit > 0; unit /= 10)
        putchar((int)('0' + number / unit % 10));
}

int main(void) {
    /* The all-zero codeword, with every seventh bit flipped. */
    for (size_t i = 0; i < SOFTBIT_LTE_CODE_BITS(K); i++)
        llr[i] = i % 7 ? 20 : -10;
    memset(bits, 0xFF, sizeof bits);

    volatile uint8_t *top = __builtin_frame_address(0);
    size_t depth = 0;
    while (top - depth > __heap_end)
        *(top - ++depth) = PAINT;
    if (!decodes_to_zeros())
        return 1;
    while (*(top - depth) == PAINT)
        depth--;
    print_number(depth);
    return 0;
}
