#include "nr/interleaver.h"

void softbit_nr_read_symbols(const softbit_backend *backend, bit_stage *stage, uint8_t *to,
                             size_t to_bit, const uint8_t *codeword, const bit_matrix *matrix,
                             size_t first, size_t count) {
    const bit_kernels *kernels = SIMD_PICK(bit_kernels, backend);
    const size_t width = matrix->symbol_bits;
    for (size_t done = 0; done < count; done += STAGED_SYMBOLS) {
        const size_t staged = min_size(STAGED_SYMBOLS, count - done);
        for (size_t row = 0; row < width; row++)
            softbit_nr_select(kernels, stage->rows[row], codeword, &matrix->buffer,
                              row * matrix->symbols + first + done, staged);
        SIMD_PICK(nr_interleaver_kernels, backend)->join(stage, staged, width);
        kernels->copy(to, to_bit + done * width, stage->symbols, 0, staged * width);
    }
}

softbit_status softbit_nr_interleave(const softbit_backend *backend, uint8_t *interleaved,
                                     const uint8_t *bits, size_t symbols,
                                     softbit_modulation modulation) {
    if (!backend || !interleaved || !bits)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_symbols(symbols, modulation));
    const size_t width = nr_symbol_bits(modulation), count = symbols * width;
    const bit_matrix matrix = {{.gap = count, .length = count}, symbols, width};
    bit_stage stage = {0};
    memset(interleaved, 0, bytes_for_bits(count));
    softbit_nr_read_symbols(backend, &stage, interleaved, 0, bits, &matrix, 0, symbols);
    return SOFTBIT_OK;
}

softbit_status softbit_nr_deinterleave(const softbit_backend *backend, softbit_llr *llr,
                                       const softbit_llr *interleaved, size_t symbols,
                                       softbit_modulation modulation) {
    if (!backend || !llr || !interleaved)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_symbols(symbols, modulation));
    const size_t width = nr_symbol_bits(modulation);
    softbit_llr *rows[MOST_ROWS];
    for (size_t row = 0; row < width; row++)
        rows[row] = llr + row * symbols;
    SIMD_PICK(nr_interleaver_kernels, backend)->split(rows, interleaved, symbols, width);
    return SOFTBIT_OK;
}

softbit_status softbit_nr_scramble(const softbit_backend *backend, uint8_t *scrambled,
                                   const uint8_t *bits, size_t count, uint32_t c_init) {
    return softbit_scramble(backend, scrambled, bits, count, c_init, 0);
}

softbit_status softbit_nr_descramble(const softbit_backend *backend, softbit_llr *llr,
                                     const softbit_llr *scrambled, size_t count, uint32_t c_init) {
    return softbit_descramble(backend, llr, scrambled, count, c_init, 0);
}
