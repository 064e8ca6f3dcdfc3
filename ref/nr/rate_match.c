/* TS 38.212 5.4.2: bit selection, and the bit interleaver. */
#include <softbit/ref/nr.h>
#include <string.h>

#include "ref/nr/selection.h"
#include "spec/nr/arguments.h"

softbit_status softbit_ref_nr_code_block_get(softbit_nr_code_block *block,
                                             const softbit_nr_transmission *transmission,
                                             size_t index) {
    if (!block)
        return SOFTBIT_ERR_NULL;
    softbit_nr_transmission known;
    softbit_nr_segmentation sizes;
    TRY(read_nr_transmission(&known, transmission));
    TRY(softbit_ref_nr_segmentation_get(&sizes, known.tbs, known.code_rate));
    const size_t c = sizes.code_blocks, g = nr_transmission_bits(&known);
    if (index >= c)
        return SOFTBIT_ERR_RANGE;
    const size_t unit = known.layers * nr_symbol_bits(known.modulation);
    const size_t e =
        index <= c - g / unit % c - 1 ? unit * (g / (unit * c)) : unit * divide_up(g, unit * c);
    *block = (softbit_nr_code_block){sizes.graph, sizes.lifting, sizes.fillers,
                                     (uint32_t)e, known.rv,      known.soft_buffer_bits};
    return SOFTBIT_OK;
}

/* The place in d of the next bit to send. `j` counts the places that have been passed. */
static size_t next_place(const softbit_nr_code_block *block, size_t *j) {
    static const size_t numerators[][4] = {[1] = {0, 17, 33, 56}, [2] = {0, 13, 25, 43}};
    const size_t z = block->lifting, n = (block->graph == 1 ? 66 : 50) * z,
                 k = (block->graph == 1 ? 22 : 10) * z;
    const size_t n_cb = block->soft_buffer_bits > 0 ? min_size(n, block->soft_buffer_bits) : n;
    const size_t k0 = numerators[block->graph][block->rv] * n_cb / n * z;
    for (;;) {
        const size_t place = (k0 + (*j)++) % n_cb;
        const bool is_null = place + 2 * z >= k - block->fillers && place + 2 * z < k;
        if (!is_null)
            return place;
    }
}

softbit_status softbit_ref_nr_rate_match(uint8_t *bits, const uint8_t *codeword,
                                         const softbit_nr_code_block *block) {
    if (!bits || !codeword)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_code_block(block));
    memset(bits, 0, bytes_for_bits(block->sent_bits));
    for (size_t k = 0, j = 0; k < block->sent_bits; k++)
        set_bit(bits, k, get_bit(codeword, next_place(block, &j)));
    return SOFTBIT_OK;
}

softbit_status softbit_ref_nr_combine(double *codeword, const double *llr,
                                      const softbit_nr_code_block *block) {
    if (!codeword || !llr)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_code_block(block));
    for (size_t k = 0, j = 0; k < block->sent_bits; k++)
        codeword[next_place(block, &j)] += llr[k];
    return SOFTBIT_OK;
}

softbit_status softbit_ref_nr_interleave(uint8_t *interleaved, const uint8_t *bits, size_t symbols,
                                         softbit_modulation modulation) {
    if (!interleaved || !bits)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_symbols(symbols, modulation));
    const size_t q_m = nr_symbol_bits(modulation);
    memset(interleaved, 0, bytes_for_bits(symbols * q_m));
    for (size_t j = 0; j < symbols; j++)
        for (size_t i = 0; i < q_m; i++)
            set_bit(interleaved, i + j * q_m, get_bit(bits, i * symbols + j));
    return SOFTBIT_OK;
}

softbit_status softbit_ref_nr_deinterleave(double *llr, const double *interleaved, size_t symbols,
                                           softbit_modulation modulation) {
    if (!llr || !interleaved)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_symbols(symbols, modulation));
    const size_t q_m = nr_symbol_bits(modulation);
    for (size_t j = 0; j < symbols; j++)
        for (size_t i = 0; i < q_m; i++)
            llr[i * symbols + j] = interleaved[i + j * q_m];
    return SOFTBIT_OK;
}

void softbit_ref_nr_list_sent(size_t *code_bits, const softbit_nr_code_block *block) {
    for (size_t k = 0, j = 0; k < block->sent_bits; k++)
        code_bits[k] = next_place(block, &j);
}
