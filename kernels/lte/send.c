#include <string.h>

#include "lte/send_kernels.h"
#include "spec/lte/arguments.h"

void softbit_lte_select(const bit_kernels *kernels, uint8_t *to, size_t to_bit,
                        const bit_matcher *matcher, circular_cursor *cursor, size_t count) {
    for (size_t done = 0; done < count;) {
        const size_t first = cursor->next, run = cursor_take(cursor, count - done);
        kernels->copy(to, to_bit + done, matcher->circular, first, run);
        done += run;
    }
}

void softbit_lte_gather_columns(uint8_t *to, const uint8_t *matrix, size_t first, size_t count,
                                size_t rows, const softbit_lte_transmission *transmission) {
    const unsigned width = transmission->modulation, mask = (1U << width) - 1;
    const size_t cell = cell_symbols(transmission), cell_bits = cell * width;
    const size_t stride = transmission->interleaver_columns * cell_bits;
    uint64_t pending = 0;
    unsigned held = 0;
    for (size_t column = first; column < first + count; column++)
        for (size_t row = 0; row < rows; row++) {
            for (size_t i = 0, at = row * stride + column * cell_bits; i < cell; i++, at += width) {
                const unsigned pair = (unsigned)matrix[at / 8] << 8 | matrix[(at + width - 1) / 8];
                pending = pending << width | (pair >> (16 - width - at % 8) & mask);
                held += width;
            }
            if (held >= 32) {
                held -= 32;
                const uint32_t word = __builtin_bswap32((uint32_t)(pending >> held));
                memcpy(to, &word, sizeof word);
                to += sizeof word;
            }
        }
    for (; held >= 8; held -= 8)
        *to++ = (uint8_t)(pending >> (held - 8));
    if (held > 0)
        *to = (uint8_t)(pending << (8 - held));
}

softbit_status softbit_lte_rate_match(const softbit_backend *backend, uint8_t *bits,
                                      const uint8_t *codeword,
                                      const softbit_lte_code_block *block) {
    if (!backend || !bits || !codeword)
        return SOFTBIT_ERR_NULL;
    TRY(check_code_block(block));
    const bit_kernels *kernels = SIMD_PICK(bit_kernels, backend);
    const subblock shape = subblock_of(block);
    circular_cursor cursor = softbit_lte_cursor_of(block);
    bit_matcher matcher = {0};
    (*SIMD_PICK(lte_collect_kernel, backend))(&matcher, codeword, &shape);
    memset(bits, 0, bytes_for_bits(block->sent_bits));
    softbit_lte_select(kernels, bits, 0, &matcher, &cursor, block->sent_bits);
    return SOFTBIT_OK;
}

softbit_status softbit_lte_interleave(const softbit_backend *backend, uint8_t *interleaved,
                                      const uint8_t *bits,
                                      const softbit_lte_transmission *transmission) {
    if (!backend || !interleaved || !bits)
        return SOFTBIT_ERR_NULL;
    softbit_lte_transmission known;
    TRY(read_transmission(&known, transmission));
    /* Where there are several matrices, each is whole bytes. */
    for (size_t at = 0; at < transmission_bits(&known); at += matrix_bits(&known))
        softbit_lte_gather_columns(interleaved + at / 8, bits + at / 8, 0,
                                   known.interleaver_columns, matrix_rows(&known), &known);
    return SOFTBIT_OK;
}

softbit_status softbit_lte_scramble(const softbit_backend *backend, uint8_t *scrambled,
                                    const uint8_t *bits, size_t count, uint32_t c_init) {
    return softbit_scramble(backend, scrambled, bits, count, c_init, 0);
}

softbit_status softbit_lte_scramble_from(const softbit_backend *backend, uint8_t *scrambled,
                                         const uint8_t *bits, size_t count, uint32_t c_init,
                                         uint32_t offset) {
    return softbit_scramble(backend, scrambled, bits, count, c_init, offset);
}
