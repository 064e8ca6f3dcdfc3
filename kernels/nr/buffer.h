/* A code block's circular buffer (TS 38.212 5.4.2.1). It is the codeword itself, so no copy is made
 * in either direction. An index counts only the bits that can be sent; a place counts them all:
 *
 *     place   0            gap       gap + fillers          N_cb          N
 *             | message    | fillers | parity               | never sent  |
 *     index   0            gap       gap                    length
 *
 * Bit i of a transmission has the index (start + i) mod length. */
#ifndef SOFTBIT_NR_BUFFER_H
#define SOFTBIT_NR_BUFFER_H

#include "spec/nr/arguments.h"
#include "transport/shared_bits.h"
#include "transport/shared_sums.h"

typedef struct {
    size_t gap, fillers; /* a limit can cut the fillers off, and `gap` is then `length` */
    size_t start, length;
} nr_buffer;

nr_buffer softbit_nr_buffer_of(const softbit_nr_code_block *block);

/* Consecutive places. */
typedef struct {
    size_t first, count;
} place_run;

/* Those from bit `sent` of the transmission on, as far as the fillers or the end: up to `most`. */
static inline place_run run_from(const nr_buffer *buffer, size_t sent, size_t most) {
    size_t index = buffer->start + sent;
    if (index >= buffer->length) /* most transmissions never wrap, and are spared the division */
        index %= buffer->length;
    return index < buffer->gap
               ? (place_run){index, min_size(most, buffer->gap - index)}
               : (place_run){index + buffer->fillers, min_size(most, buffer->length - index)};
}

/* The code with the rows that the transmission reaches. */
softbit_ldpc_code softbit_nr_code_of(const softbit_nr_code_block *block, const nr_buffer *buffer);

static inline size_t nr_code_bits(unsigned graph, size_t lifting, size_t rows) {
    return (nr_message_columns(graph) - NR_PUNCTURED_COLUMNS + rows) * lifting;
}

/* Copies `count` bits of the transmission, from bit `sent` on, to the start of `to`. */
void softbit_nr_select(const bit_kernels *kernels, uint8_t *to, const uint8_t *codeword,
                       const nr_buffer *buffer, size_t sent, size_t count);
/* Adds their LLRs to the codeword's. */
void softbit_nr_add(const sum_kernels *kernels, softbit_llr *codeword, const softbit_llr *llr,
                    const nr_buffer *buffer, size_t sent, size_t count);

#endif
