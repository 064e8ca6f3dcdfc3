#include "nr/buffer.h"

nr_buffer softbit_nr_buffer_of(const softbit_nr_code_block *block) {
    static const uint8_t start_columns[2][4] = {{0, 17, 33, 56}, {0, 13, 25, 43}};
    const size_t lifting = block->lifting;
    const size_t whole = nr_code_bits(block->graph, lifting, nr_graph_rows(block->graph));
    const size_t limit =
        block->soft_buffer_bits > 0 ? min_size(whole, block->soft_buffer_bits) : whole;
    const size_t k0 = start_columns[block->graph - 1][block->rv] * limit / whole * lifting;

    const size_t parity = nr_code_bits(block->graph, lifting, 0);
    const size_t gap = min_size(parity - block->fillers, limit);
    const size_t length = gap + (limit > parity ? limit - parity : 0);
    const size_t start = k0 >= parity ? k0 - block->fillers : min_size(k0, gap);
    return (nr_buffer){gap, block->fillers, start % length, length};
}

softbit_ldpc_code softbit_nr_code_of(const softbit_nr_code_block *block, const nr_buffer *buffer) {
    const size_t end = buffer->start + min_size(block->sent_bits, buffer->length - buffer->start);
    const size_t parity_bits = end > buffer->gap ? end - buffer->gap : 0;
    softbit_ldpc_code code = nr_whole_code(block);
    code.rows = (uint32_t)max_size(divide_up(parity_bits, block->lifting), NR_CORE_ROWS);
    return code;
}

softbit_status softbit_nr_code_get(softbit_ldpc_code *code, const softbit_nr_code_block *block) {
    if (!code)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_code_block(block));
    const nr_buffer buffer = softbit_nr_buffer_of(block);
    *code = softbit_nr_code_of(block, &buffer);
    return SOFTBIT_OK;
}

void softbit_nr_select(const bit_kernels *kernels, uint8_t *to, const uint8_t *codeword,
                       const nr_buffer *buffer, size_t sent, size_t count) {
    for (size_t done = 0; done < count;) {
        const place_run run = run_from(buffer, sent + done, count - done);
        kernels->copy(to, done, codeword, run.first, run.count);
        done += run.count;
    }
}

void softbit_nr_add(const sum_kernels *kernels, softbit_llr *codeword, const softbit_llr *llr,
                    const nr_buffer *buffer, size_t sent, size_t count) {
    for (size_t done = 0; done < count;) {
        const place_run run = run_from(buffer, sent + done, count - done);
        kernels->add_sat(codeword + run.first, llr + done, run.count);
        done += run.count;
    }
}

softbit_status softbit_nr_rate_match(const softbit_backend *backend, uint8_t *bits,
                                     const uint8_t *codeword, const softbit_nr_code_block *block) {
    if (!backend || !bits || !codeword)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_code_block(block));
    const nr_buffer buffer = softbit_nr_buffer_of(block);
    memset(bits, 0, bytes_for_bits(block->sent_bits));
    softbit_nr_select(SIMD_PICK(bit_kernels, backend), bits, codeword, &buffer, 0,
                      block->sent_bits);
    return SOFTBIT_OK;
}

softbit_status softbit_nr_combine(const softbit_backend *backend, softbit_llr *codeword,
                                  const softbit_llr *llr, const softbit_nr_code_block *block) {
    if (!backend || !codeword || !llr)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_code_block(block));
    const nr_buffer buffer = softbit_nr_buffer_of(block);
    softbit_nr_add(SIMD_PICK(sum_kernels, backend), codeword, llr, &buffer, 0, block->sent_bits);
    return SOFTBIT_OK;
}
