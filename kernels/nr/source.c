#include "nr/source.h"

void softbit_nr_source_start(nr_source *source, received input, const sum_scale *before,
                             const softbit_nr_transmission *transmission,
                             const softbit_nr_code_block *longest) {
    const size_t bits = nr_transmission_bits(transmission);
    const transmission_extent extent = {
        .modulation = transmission->modulation,
        .bits = bits,
        .sent_bits = bits,
        .payload_bits = transmission->tbs,
        .repeats = divide_up(longest->sent_bits, softbit_nr_buffer_of(longest).length)};
    softbit_front_start(&source->front, &source->sample, input, &extent, before);
    source->scrambler = softbit_gold_start(transmission->c_init);
    source->plan.is_known = false;
    source->symbols = transmission->symbols;
    source->next = source->end = 0;
}

/* Points to the LLRs of the next symbols, and lowers `count` to as many as the band has. */
static softbit_status take_symbols(nr_source *source, const softbit_llr **llr, size_t *count) {
    const size_t width = source->front.symbol_bits;
    if (source->next == source->end) {
        source->first = source->end;
        source->end = min_size(source->first + BAND_LLRS / width, source->symbols);
        TRY(softbit_front_read(&source->front, source->band, source->first,
                               source->end - source->first, &source->scrambler, &source->plan));
    }
    *llr = source->band + (source->next - source->first) * width;
    *count = min_size(*count, source->end - source->next);
    source->next += *count;
    return SOFTBIT_OK;
}

softbit_status softbit_nr_source_add(nr_source *source, softbit_llr *sums,
                                     const softbit_nr_code_block *block) {
    const size_t width = source->front.symbol_bits;
    const bit_matrix matrix = matrix_of(block, width);
    softbit_llr *rows[MOST_ROWS];
    for (size_t row = 0; row < width; row++)
        rows[row] = source->rows + row * (BAND_LLRS / width);
    for (size_t done = 0; done < matrix.symbols;) {
        const softbit_llr *llr;
        size_t count = matrix.symbols - done;
        TRY(take_symbols(source, &llr, &count));
        SIMD_PICK(nr_interleaver_kernels, source->front.backend)->split(rows, llr, count, width);
        for (size_t row = 0; row < width; row++)
            softbit_nr_add(source->front.kernels, sums, rows[row], &matrix.buffer,
                           row * matrix.symbols + done, count);
        done += count;
    }
    return SOFTBIT_OK;
}

static void clear(softbit_llr *sums, size_t count, place_run run) {
    if (run.first < count)
        memset(sums + run.first, 0, min_size(run.count, count - run.first) * sizeof *sums);
}

/* For a transmission of at most one lap. */
static void clear_unsent(softbit_llr *sums, size_t count, const nr_buffer *buffer, size_t sent) {
    while (sent < buffer->length) {
        const place_run run = run_from(buffer, sent, buffer->length - sent);
        clear(sums, count, run);
        sent += run.count;
    }
    clear(sums, count, (place_run){buffer->gap, buffer->fillers});
    clear(sums, count, (place_run){buffer->length + buffer->fillers, count});
}

softbit_status softbit_nr_source_fill(nr_source *source, softbit_llr *sums, size_t count,
                                      const softbit_nr_code_block *block) {
    const size_t width = source->front.symbol_bits;
    const bit_matrix matrix = matrix_of(block, width);
    if (block->sent_bits > matrix.buffer.length)
        return softbit_nr_source_add(source, memset(sums, 0, count * sizeof *sums), block);

    /* No bit is repeated, so each row goes straight to its places: as far as the band reaches, or
     * until some row meets the fillers or the buffer's end. */
    clear_unsent(sums, count, &matrix.buffer, block->sent_bits);
    for (size_t done = 0; done < matrix.symbols;) {
        softbit_llr *rows[MOST_ROWS];
        size_t symbols = matrix.symbols - done;
        for (size_t row = 0; row < width; row++) {
            const place_run run = run_from(&matrix.buffer, row * matrix.symbols + done, symbols);
            rows[row] = sums + run.first;
            symbols = run.count;
        }
        const softbit_llr *llr;
        TRY(take_symbols(source, &llr, &symbols));
        SIMD_PICK(nr_interleaver_kernels, source->front.backend)->split(rows, llr, symbols, width);
        done += symbols;
    }
    return SOFTBIT_OK;
}
