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

void softbit_lte_gather_column(uint8_t *to, size_t to_bit, const uint8_t *matrix, size_t column,
                               size_t rows, const softbit_lte_transmission *transmission) {
    const unsigned width = transmission->modulation, mask = (1U << width) - 1;
    const size_t stride = (size_t)transmission->interleaver_columns * width;
    to += to_bit / 8;
    unsigned held = to_bit % 8;
    uint64_t pending = held > 0 ? *to >> (8 - held) : 0;
    const size_t group = width <= 8 ? 7 : 5; /* symbols that fill `pending` */
    for (size_t first = 0, at = column * width; first < rows; first += group) {
        for (size_t row = first; row < min_size(first + group, rows); row++, at += stride) {
            const unsigned pair = (unsigned)matrix[at / 8] << 8 | matrix[(at + width - 1) / 8];
            pending = pending << width | (pair >> (16 - width - at % 8) & mask);
            held += width;
        }
        for (; held >= 8; held -= 8)
            *to++ = (uint8_t)(pending >> (held - 8));
    }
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
    const size_t rows = known.symbols / known.interleaver_columns;
    for (size_t column = 0; column < known.interleaver_columns; column++)
        softbit_lte_gather_column(interleaved, column * rows * known.modulation, bits, column, rows,
                                  &known);
    return SOFTBIT_OK;
}

softbit_status softbit_lte_scramble(const softbit_backend *backend, uint8_t *scrambled,
                                    const uint8_t *bits, size_t count, uint32_t c_init) {
    return softbit_scramble(backend, scrambled, bits, count, c_init);
}
