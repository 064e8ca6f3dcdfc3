#include "lte/source.h"

#include <string.h>

#include "lte/segment.h"

static bool is_zero_symbol(const received *input, size_t index) {
    if (input->form->format == AS_CI16) {
        const softbit_ci16 symbol = ((const softbit_ci16 *)input->values)[index];
        return symbol.re == 0 && symbol.im == 0;
    }
    const softbit_cf32 symbol = ((const softbit_cf32 *)input->values)[index];
    return is_zero_float(symbol.re) && is_zero_float(symbol.im);
}

/* A last column of zeros is the guard's, stated or not. Demapped, it would vote for the inner
 * points of the constellation. */
static bool last_column_is_unsent(const llr_source *source, const received *input) {
    if (source->transmission.guard_symbol)
        return true;
    const channel_format format = input->form->format;
    if (format == AS_BITS || format == AS_NATS || source->walk.strips == 1 ||
        source->transmission.channel != SOFTBIT_LTE_SL_SCH)
        return false;
    const size_t end = source->transmission.symbols;
    for (size_t i = end - source->walk.all_rows; i < end; i++)
        if (!is_zero_symbol(input, i))
            return false;
    return true;
}

void softbit_lte_source_start(llr_source *source, received input, const sum_scale *before,
                              const softbit_lte_segmentation *segmentation) {
    bands_start(&source->walk, &source->transmission, source->band_bits);
    source->sent_strips = source->walk.strips - last_column_is_unsent(source, &input);

    const softbit_lte_code_block longest =
        softbit_lte_block_at(&source->transmission, segmentation, segmentation->code_blocks - 1);
    const size_t repeats = divide_up(longest.sent_bits, softbit_lte_cursor_of(&longest).length);
    const size_t bits = transmission_bits(&source->transmission);
    const transmission_extent extent = {.modulation = source->transmission.modulation,
                                        .bits = bits,
                                        .sent_bits =
                                            bits / source->walk.strips * source->sent_strips,
                                        .payload_bits = source->transmission.tbs,
                                        .repeats = repeats};
    softbit_front_start(&source->front, (level_sample *)source->band, input, &extent, before);
}

/* This band's part of a strip. */
static softbit_status read_strip(llr_source *source, softbit_llr *llr, size_t strip) {
    bands *walk = &source->walk;
    if (strip < source->sent_strips)
        return softbit_front_read(&source->front, llr, band_symbol(walk, strip),
                                  strip_symbols(walk), &walk->scramblers[strip], NULL);
    memset(llr, 0, strip_symbols(walk) * walk->width * sizeof *llr);
    return SOFTBIT_OK;
}

static softbit_status read_band(llr_source *source) {
    bands *walk = &source->walk;
    bands_next(walk);
    if (!is_interleaved(walk))
        return read_strip(source, source->band, 0);
    softbit_llr *one_strip = source->band + source->band_bits;
    for (size_t strip = 0; strip < walk->strips; strip++) {
        TRY(read_strip(source, one_strip, strip));
        softbit_lte_scatter_columns(source->band, one_strip, strip, walk->strip_columns, walk->rows,
                                    &source->transmission);
    }
    return SOFTBIT_OK;
}

/* Adds `count` LLRs at the cursor; or, without one, copies them to `to`. */
static softbit_status take_llrs(llr_source *source, softbit_llr *to, circular_cursor *cursor,
                                size_t count) {
    bands *walk = &source->walk;
    for (size_t done = 0; done < count;) {
        if (walk->bits_done == walk->bits)
            TRY(read_band(source));
        const softbit_llr *llr = source->band + walk->bits_done;
        const size_t run = min_size(count - done, walk->bits - walk->bits_done);
        if (cursor)
            softbit_lte_add_at_cursor(source->front.kernels, to, cursor, llr, run);
        else
            memcpy(to + done, llr, run * sizeof *llr);
        walk->bits_done += run;
        done += run;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_lte_source_combine(llr_source *source, softbit_llr *soft_buffer,
                                          const softbit_lte_code_block *block) {
    circular_cursor cursor = softbit_lte_cursor_of(block);
    return take_llrs(source, soft_buffer, &cursor, block->sent_bits);
}

softbit_status softbit_lte_source_fill(llr_source *source, softbit_llr *soft_buffer,
                                       filled_run *filled, const softbit_lte_code_block *block) {
    const subblock shape = subblock_of(block);
    circular_cursor cursor = softbit_lte_cursor_of(block);
    const size_t reach = column_reach(&shape), before = min_size(reach, cursor.next);
    *filled = (filled_run){cursor.next, cursor.next + block->sent_bits};
    if (filled->end + reach > cursor.length) {
        *filled = WHOLE_BUFFER;
        memset(soft_buffer, 0,
               SOFTBIT_LTE_SOFT_BUFFER_LLRS((size_t)block->k) * sizeof *soft_buffer);
        return take_llrs(source, soft_buffer, &cursor, block->sent_bits);
    }
    softbit_llr *run = soft_buffer + SOFT_BUFFER_MARGIN + filled->first;
    memset(run - before, 0, before * sizeof *run);
    memset(run + block->sent_bits, 0, reach * sizeof *run);
    return take_llrs(source, run, NULL, block->sent_bits);
}
