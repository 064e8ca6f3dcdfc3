#include <string.h>

#include "lte/receive_kernels.h"
#include "spec/lte/arguments.h"
#include "transport/shared_scale.h"

void softbit_lte_mark_fillers(softbit_llr *code, const subblock *shape) {
    for (size_t i = 0; i < shape->fillers; i++)
        code[i] = code[shape->stream + i] = SOFTBIT_LLR_KNOWN_ZERO;
}

void softbit_lte_add_at_cursor(const sum_kernels *kernels, softbit_llr *soft_buffer,
                               circular_cursor *cursor, const softbit_llr *llr, size_t count) {
    for (size_t done = 0; done < count;) {
        const size_t first = cursor->next, run = cursor_take(cursor, count - done);
        kernels->add_sat(soft_buffer + SOFT_BUFFER_MARGIN + first, llr + done, run);
        done += run;
    }
}

static inline void scatter(softbit_llr *to, const softbit_llr *from, size_t rows, size_t stride,
                           size_t width) {
    for (size_t row = 0; row < rows; row++)
        memcpy(to + row * stride, from + row * width, width * sizeof *to);
}

void softbit_lte_scatter_columns(softbit_llr *matrix, const softbit_llr *from, size_t first,
                                 size_t count, size_t rows,
                                 const softbit_lte_transmission *transmission) {
    const size_t width = (size_t)transmission->modulation * cell_symbols(transmission),
                 stride = transmission->interleaver_columns * width;
    for (size_t column = first; column < first + count; column++, from += rows * width) {
        softbit_llr *to = matrix + column * width;
        /* With a constant width, a cell is one load and one store. */
        if (width == SOFTBIT_QPSK)
            scatter(to, from, rows, stride, SOFTBIT_QPSK);
        else if (width == SOFTBIT_QAM16)
            scatter(to, from, rows, stride, SOFTBIT_QAM16);
        else if (width == SOFTBIT_QAM64)
            scatter(to, from, rows, stride, SOFTBIT_QAM64);
        else if (width == SOFTBIT_QAM256)
            scatter(to, from, rows, stride, SOFTBIT_QAM256);
        else if (width == SOFTBIT_QAM1024)
            scatter(to, from, rows, stride, SOFTBIT_QAM1024);
        else
            scatter(to, from, rows, stride, width);
    }
}

/* The exponent of a soft buffer's sums is kept in its last value, which lies past the margin. Only
 * an empty buffer's may fall. It rises, and the sums saturate, for LLRs that could not bear it. */
static int settle_exponent(const softbit_backend *backend, softbit_llr *soft_buffer,
                           const softbit_llr *llr, const softbit_lte_code_block *block,
                           size_t length) {
    const sum_kernels *kernels = SIMD_PICK(sum_kernels, backend);
    const size_t last = SOFTBIT_LTE_SOFT_BUFFER_LLRS((size_t)block->k) - 1,
                 count = block->sent_bits;
    const int held = soft_buffer[last];
    if (held >= 0) {
        const int wanted = softbit_exponent_for_laps(backend, llr, count, length, block->k);
        if (wanted == 0 || kernels->sum_magnitudes(soft_buffer, last) > 0)
            return 0;
        soft_buffer[last] = (softbit_llr)wanted;
    } else if (kernels->sum_magnitudes(llr, count) > 0) {
        const int least = softbit_least_exponent(backend, llr, count, block->k);
        if (least > held) {
            kernels->scale_sat(soft_buffer, last, least - held);
            soft_buffer[last] = (softbit_llr)least;
        }
    }
    return soft_buffer[last];
}

softbit_status softbit_lte_combine(const softbit_backend *backend, softbit_llr *soft_buffer,
                                   const softbit_llr *llr, const softbit_lte_code_block *block) {
    if (!backend || !soft_buffer || !llr)
        return SOFTBIT_ERR_NULL;
    TRY(check_code_block(block));
    circular_cursor cursor = softbit_lte_cursor_of(block);
    const sum_kernels *kernels = SIMD_PICK(sum_kernels, backend);
    const int exponent = settle_exponent(backend, soft_buffer, llr, block, cursor.length);
    softbit_llr scaled[256];
    for (size_t done = 0, run; done < block->sent_bits; done += run) {
        run = min_size(block->sent_bits - done, exponent == 0 ? SIZE_MAX : COUNT_OF(scaled));
        softbit_lte_add_at_cursor(kernels, soft_buffer, &cursor,
                                  scaled_llrs(kernels, scaled, llr + done, run, exponent), run);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_lte_rate_dematch(const softbit_backend *backend, softbit_llr *codeword,
                                        const softbit_llr *soft_buffer,
                                        const softbit_lte_code_block *block) {
    if (!backend || !codeword || !soft_buffer)
        return SOFTBIT_ERR_NULL;
    TRY(check_code_block(block));
    const subblock shape = subblock_of(block);
    (*SIMD_PICK(lte_dematch_kernel, backend))(codeword, soft_buffer, &shape, WHOLE_BUFFER);
    softbit_lte_mark_fillers(codeword, &shape);
    return SOFTBIT_OK;
}

softbit_status softbit_lte_deinterleave(const softbit_backend *backend, softbit_llr *llr,
                                        const softbit_llr *interleaved,
                                        const softbit_lte_transmission *transmission) {
    if (!backend || !llr || !interleaved)
        return SOFTBIT_ERR_NULL;
    softbit_lte_transmission known;
    TRY(read_transmission(&known, transmission));
    for (size_t at = 0; at < transmission_bits(&known); at += matrix_bits(&known))
        softbit_lte_scatter_columns(llr + at, interleaved + at, 0, known.interleaver_columns,
                                    matrix_rows(&known), &known);
    return SOFTBIT_OK;
}

softbit_status softbit_lte_descramble(const softbit_backend *backend, softbit_llr *llr,
                                      const softbit_llr *scrambled, size_t count, uint32_t c_init) {
    return softbit_descramble(backend, llr, scrambled, count, c_init, 0);
}

softbit_status softbit_lte_descramble_from(const softbit_backend *backend, softbit_llr *llr,
                                           const softbit_llr *scrambled, size_t count,
                                           uint32_t c_init, uint32_t offset) {
    return softbit_descramble(backend, llr, scrambled, count, c_init, offset);
}
