#include "lte/source.h"

#include <string.h>

#include "lte/segment.h"

#define VARIANCE_FLOOR 0x1p-20F

static bool is_zero_symbol(const received *input, size_t index) {
    if (input->format == AS_CI16) {
        const softbit_ci16 symbol = ((const softbit_ci16 *)input->values)[index];
        return symbol.re == 0 && symbol.im == 0;
    }
    const softbit_cf32 symbol = ((const softbit_cf32 *)input->values)[index];
    return symbol.re == 0 && symbol.im == 0;
}

/* The sidelink's last column falls in the guard period. Demapped, its zeros would vote for the
 * inner points of the constellation. */
static bool last_column_is_unsent(const llr_source *source) {
    if (source->input.format == AS_BITS || source->walk.columns == 1)
        return false;
    const size_t end = source->transmission.symbols;
    for (size_t i = end - source->walk.all_rows; i < end; i++)
        if (!is_zero_symbol(&source->input, i))
            return false;
    return true;
}

/* Of symbols: that of noise-free QPSK, which no bit of a denser constellation exceeds. */
static float llr_magnitude(const llr_source *source) {
    if (source->input.format != AS_BITS)
        return 2 * SOFTBIT_LLR_PER_NAT / source->input.noise_variance;
    const size_t count = transmission_bits(&source->transmission);
    return (float)source->kernels->sum_magnitudes(source->input.values, count) / (float)count;
}

void softbit_lte_source_start(llr_source *source, received input, sum_scale before,
                              const softbit_lte_segmentation *segmentation) {
    if (input.noise_variance < VARIANCE_FLOOR)
        input.noise_variance = VARIANCE_FLOOR;
    source->input = input;
    bands_start(&source->walk, &source->transmission);
    source->sent_columns = source->walk.columns - last_column_is_unsent(source);

    const softbit_lte_code_block longest =
        softbit_lte_block_at(&source->transmission, segmentation, segmentation->code_blocks - 1);
    const size_t repeats = divide_up(longest.sent_bits, softbit_lte_cursor_of(&longest).length);
    source->scale =
        softbit_lte_scale_after(before, llr_magnitude(source), repeats, input.format == AS_BITS);
}

/* This band's part of a column. */
static softbit_status read_column(llr_source *source, softbit_llr *llr, size_t column) {
    bands *walk = &source->walk;
    const received *input = &source->input;
    const size_t first = band_symbol(walk, column), count = walk->rows * walk->width;
    if (column >= source->sent_columns) {
        memset(llr, 0, count * sizeof *llr);
        return SOFTBIT_OK;
    }
    if (input->format == AS_BITS) {
        source->kernels->descramble(llr, (const softbit_llr *)input->values + first * walk->width,
                                    count, &walk->scramblers[column]);
        source->kernels->scale_sat(llr, count, source->scale.exponent);
        return SOFTBIT_OK;
    }
    /* Max-Log LLRs are inversely proportional to the variance, so that carries the scale. */
    const float variance = input->noise_variance / softbit_lte_scale_gain(source->scale);
    const softbit_constellation constellation = {.modulation = source->transmission.modulation};
    const samples symbols = input->format == AS_CI16
                                ? (samples){.ci16 = (const softbit_ci16 *)input->values + first}
                                : (samples){.cf32 = (const softbit_cf32 *)input->values + first};
    TRY(softbit_demap_with(&source->scratch, source->backend, llr, NULL, symbols, walk->rows,
                           &constellation, variance, NULL));
    source->kernels->descramble(llr, llr, count, &walk->scramblers[column]);
    return SOFTBIT_OK;
}

static softbit_status read_band(llr_source *source) {
    bands_next(&source->walk);
    if (source->walk.columns == 1)
        return read_column(source, source->band, 0);
    for (size_t column = 0; column < source->walk.columns; column++) {
        TRY(read_column(source, source->column, column));
        softbit_lte_scatter_column(source->band, source->column, column, source->walk.rows,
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
            source->kernels->combine_sat(to, cursor, llr, run);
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
