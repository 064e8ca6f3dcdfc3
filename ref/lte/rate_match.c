/* TS 36.212 5.1.4.1. */
#include <softbit/ref/lte.h>
#include <string.h>

#include "ref/lte/selection.h"
#include "spec/lte/arguments.h"

#define NOT_SENT SIZE_MAX

static size_t reversed(size_t column) {
    size_t result = 0;
    for (int bit = 0; bit < 5; bit++)
        result = result << 1 | (column >> bit & 1);
    return result;
}

static size_t rows_of(const softbit_lte_code_block *block) { return divide_up(block->k + 4, 32); }

/* Which bit of the codeword the circular buffer has at w[i]; NOT_SENT for a NULL. */
static size_t buffer_source(const softbit_lte_code_block *block, size_t i) {
    const size_t d = block->k + 4, rows = rows_of(block), n = 32 * rows;
    const size_t stream = i < n ? 0 : 1 + (i - n) % 2, k = i < n ? i : (i - n) / 2;
    const size_t y = (reversed(k / rows) + 32 * (k % rows) + (stream == 2)) % n;
    const size_t nulls = n - d + (stream == 2 ? 0 : block->fillers);
    return y < nulls ? NOT_SENT : stream * d + y - (n - d);
}

/* Reads round the circular buffer. */
typedef struct {
    const softbit_lte_code_block *block;
    size_t n_cb, position;
} selection;

static selection start_selection(const softbit_lte_code_block *block) {
    const size_t rows = rows_of(block), whole = 96 * rows;
    const size_t n_cb =
        block->soft_buffer_bits > 0 ? min_size(whole, block->soft_buffer_bits) : whole;
    return (selection){block, n_cb, rows * (2 * divide_up(n_cb, 8 * rows) * block->rv + 2)};
}

static size_t next_source(selection *from) {
    size_t source = NOT_SENT;
    while (source == NOT_SENT)
        source = buffer_source(from->block, from->position++ % from->n_cb);
    return source;
}

softbit_status softbit_ref_lte_rate_match(uint8_t *bits, const uint8_t *codeword,
                                          const softbit_lte_code_block *block) {
    if (!bits || !codeword)
        return SOFTBIT_ERR_NULL;
    TRY(check_code_block(block));
    memset(bits, 0, bytes_for_bits(block->sent_bits));
    selection from = start_selection(block);
    for (size_t i = 0; i < block->sent_bits; i++)
        set_bit(bits, i, get_bit(codeword, next_source(&from)));
    return SOFTBIT_OK;
}

softbit_status softbit_ref_lte_combine(double *soft_buffer, const double *llr,
                                       const softbit_lte_code_block *block) {
    if (!soft_buffer || !llr)
        return SOFTBIT_ERR_NULL;
    TRY(check_code_block(block));
    selection from = start_selection(block);
    for (size_t i = 0; i < block->sent_bits; i++)
        soft_buffer[next_source(&from)] += llr[i];
    return SOFTBIT_OK;
}

softbit_status softbit_ref_lte_rate_dematch(double *codeword, const double *soft_buffer,
                                            const softbit_lte_code_block *block) {
    if (!codeword || !soft_buffer)
        return SOFTBIT_ERR_NULL;
    TRY(check_code_block(block));
    memcpy(codeword, soft_buffer, SOFTBIT_LTE_CODE_BITS(block->k) * sizeof *codeword);
    for (size_t i = 0; i < block->fillers; i++)
        codeword[i] = codeword[block->k + 4 + i] =
            (double)SOFTBIT_LLR_KNOWN_ZERO / SOFTBIT_LLR_PER_NAT;
    return SOFTBIT_OK;
}

void softbit_ref_lte_list_sent(size_t *code_bits, const softbit_lte_code_block *block) {
    selection from = start_selection(block);
    for (size_t i = 0; i < block->sent_bits; i++)
        code_bits[i] = next_source(&from);
}
