/* An LTE-M downlink, from equalised symbols to a checked payload, on a board with 64 KiB of flash
 * and 32 of RAM. A block is repeated over many subframes. Each is added to the HARQ buffer as it
 * arrives, so only one subframe's symbols are ever in memory.
 *
 * With WITH_TWO_ANTENNAS it starts from the samples of two antennas, and separates two layers by
 * MMSE. Their buffers take 14 KiB more RAM. Either way it uses no floating point. */
#include <softbit/mmse.h>
#include <stdio.h>

#include "radio.h"

enum { TBS = 1000, RNTI = 0x3D, CELL = 101 };
enum { REPETITIONS = 64, SUBFRAMES_PER_TRY = 8 };

static uint8_t decoder_memory[SOFTBIT_LTE_LOW_MEMORY_BYTES(TBS, 16)];
static uint8_t harq_memory[SOFTBIT_LTE_HARQ_BYTES(TBS)]; /* one for each HARQ process */
static softbit_ci16 symbols[SUBFRAME_SYMBOLS];
static uint8_t payload[TBS / 8];
static softbit_lte_result result;

/* As in coverage enhancement mode A, the redundancy version changes with each subframe. */
static softbit_lte_transmission transmission_in(uint32_t subframe) {
    static const uint8_t versions[] = {0, 2, 3, 1};
    return (softbit_lte_transmission){.size = sizeof(softbit_lte_transmission),
                                      .modulation = SOFTBIT_QPSK,
                                      .tbs = TBS,
                                      .symbols = SUBFRAME_SYMBOLS,
                                      .layers = 2,
                                      .rv = versions[subframe % 4],
                                      .c_init = RNTI << 14 | subframe % 10 << 9 | CELL};
}

#ifdef WITH_TWO_ANTENNAS
static uint32_t variances_q24[SUBFRAME_SYMBOLS];

static softbit_status equalise(uint32_t *variance_q24,
                               const softbit_lte_transmission *transmission) {
    static softbit_ci16 samples[SUBFRAME_SYMBOLS], channels[2 * SUBFRAME_SYMBOLS];
    *variance_q24 = radio_receive_antennas(samples, channels, transmission);
    const softbit_backend *backend;
    const softbit_status status = softbit_backend_get(&backend, SOFTBIT_ISA_AUTO);
    if (status != SOFTBIT_OK)
        return status;
    return softbit_mmse_detect_integer(backend, symbols, variances_q24, samples, channels,
                                       transmission->symbols / 2, 2, 2, *variance_q24);
}
#else
static uint32_t *const variances_q24 = NULL; /* one variance serves all symbols */

static softbit_status equalise(uint32_t *variance_q24,
                               const softbit_lte_transmission *transmission) {
    *variance_q24 = radio_receive(symbols, transmission);
    return SOFTBIT_OK;
}
#endif

/* Stops listening as soon as the CRC holds. */
static softbit_status receive_block(softbit_lte_decoder *decoder, softbit_lte_harq *harq) {
    softbit_status status = softbit_lte_harq_reset(harq);
    result.crc_ok = false;
    for (uint32_t n = 0; n < REPETITIONS && status == SOFTBIT_OK && !result.crc_ok; n++) {
        const softbit_lte_transmission transmission = transmission_in(n);
        uint32_t variance_q24;
        status = equalise(&variance_q24, &transmission);
        if (status != SOFTBIT_OK)
            break;
        const bool tries = (n + 1) % SUBFRAMES_PER_TRY == 0; /* otherwise it only combines */
        status = softbit_lte_decode_integer(decoder, harq, tries ? payload : NULL,
                                            tries ? &result : NULL, symbols, variance_q24,
                                            variances_q24, &transmission, NULL);
    }
    return status;
}

int main(void) {
    static const softbit_lte_config config = {
        .size = sizeof config, .max_tbs = TBS, .low_memory = 1};
    softbit_lte_decoder *decoder;
    softbit_lte_harq *harq;
    softbit_status status =
        softbit_lte_decoder_init(&decoder, decoder_memory, sizeof decoder_memory, &config);
    if (status == SOFTBIT_OK)
        status = softbit_lte_harq_init(&harq, harq_memory, sizeof harq_memory, &config);
    if (status == SOFTBIT_OK)
        status = receive_block(decoder, harq);
    const bool arrived = status == SOFTBIT_OK && result.crc_ok;
    puts(arrived                ? (const char *)payload
         : status == SOFTBIT_OK ? "The block was lost"
                                : "A call was refused");
    return arrived ? 0 : 1;
}
