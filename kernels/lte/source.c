#include "lte/source.h"

#include <softbit/llr.h>
#include <string.h>

#include "core/llr_kernels.h"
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

/* A last column of zeros is the guard's, stated or not. Demapped, it would vote for the inner
 * points of the constellation. */
static bool last_column_is_unsent(const llr_source *source) {
    if (source->transmission.guard_symbol)
        return true;
    if (source->input.format == AS_BITS || source->input.format == AS_NATS ||
        source->walk.columns == 1)
        return false;
    const size_t end = source->transmission.symbols;
    for (size_t i = end - source->walk.all_rows; i < end; i++)
        if (!is_zero_symbol(&source->input, i))
            return false;
    return true;
}

/* Copies short runs from all over the columns that were sent, and returns how many values. */
static size_t take_sample(void *to, const llr_source *source, size_t value_size) {
    enum { RUN = 8, RUNS = SAMPLED_LLRS / RUN };
    const size_t count = source->sent_columns * source->walk.all_rows * source->walk.width;
    const char *from = source->input.values;
    if (count <= SAMPLED_LLRS) {
        memcpy(to, from, count * value_size);
        return count;
    }
    for (size_t run = 0; run < RUNS; run++) {
        const size_t first = (size_t)((uint64_t)run * count / RUNS);
        memcpy((char *)to + run * RUN * value_size, from + first * value_size, RUN * value_size);
    }
    return SAMPLED_LLRS;
}

/* The payload bits that so many of the LLRs carry. */
static size_t payload_share(const llr_source *source, size_t count) {
    const softbit_lte_transmission *sent = &source->transmission;
    return divide_up(count * sent->tbs, transmission_bits(sent));
}

static float mean_magnitude(const llr_source *source, const softbit_llr *llr, size_t count) {
    return (float)source->kernels->sum_magnitudes(llr, count) / (float)count;
}

static scale_needs needs_of_llrs(llr_source *source, size_t repeats, bool is_alone) {
    const size_t count = transmission_bits(&source->transmission);
    const float level = mean_magnitude(source, source->input.values, count) * (float)repeats;
    scale_needs needs = {0, ANY_EXPONENT, level};
    if (level == 0 ||
        (is_alone && softbit_lte_scale_after(softbit_lte_scale_empty(), needs).exponent == 0))
        return needs;
    const size_t sampled = take_sample(source->band, source, sizeof(softbit_llr));
    needs.least = softbit_lte_least_exponent(source->backend, source->band, sampled,
                                             payload_share(source, sampled));
    return needs;
}

/* Those of the integers that the floats would become on their own. */
static scale_needs needs_of_nats(llr_source *source, size_t repeats) {
    const size_t sampled = take_sample(source->sampled_nats, source, sizeof(float));
    const size_t k = payload_share(source, sampled);
    int exponent;
    if (softbit_llr_from_float_block(source->backend, source->band, &exponent, source->sampled_nats,
                                     sampled, k) != SOFTBIT_OK)
        return (scale_needs){0, ANY_EXPONENT, 0}; /* read_column() will meet that NaN too */
    const float level = mean_magnitude(source, source->band, sampled) * (float)repeats;
    if (level == 0)
        return (scale_needs){0, ANY_EXPONENT, 0};
    const int least = softbit_lte_least_exponent(source->backend, source->band, sampled, k);
    return (scale_needs){exponent, exponent + least, level};
}

void softbit_lte_source_start(llr_source *source, received input, const sum_scale *before,
                              const softbit_lte_segmentation *segmentation) {
    if (input.noise_variance < VARIANCE_FLOOR)
        input.noise_variance = VARIANCE_FLOOR;
    source->input = input;
    bands_start(&source->walk, &source->transmission);
    source->sent_columns = source->walk.columns - last_column_is_unsent(source);

    const softbit_lte_code_block longest =
        softbit_lte_block_at(&source->transmission, segmentation, segmentation->code_blocks - 1);
    const size_t repeats = divide_up(longest.sent_bits, softbit_lte_cursor_of(&longest).length);
    const scale_needs needs =
        input.format == AS_BITS ? needs_of_llrs(source, repeats, !before)
        : input.format == AS_NATS
            ? needs_of_nats(source, repeats)
            : softbit_lte_needs_of_symbols(input.noise_variance, source->transmission.modulation,
                                           repeats);
    source->scale = softbit_lte_scale_after(before ? *before : softbit_lte_scale_empty(), needs);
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
    if (input->format == AS_NATS) {
        const float *nats = (const float *)input->values + first * walk->width;
        if (!SIMD_PICK(llr_kernels, source->backend)
                 ->from_float(llr, nats, count, source->scale.exponent))
            return SOFTBIT_ERR_NAN;
        source->kernels->descramble(llr, llr, count, &walk->scramblers[column]);
        return SOFTBIT_OK;
    }
    /* Max-Log LLRs are inversely proportional to the variance, so that carries the scale. */
    const float variance = input->noise_variance / softbit_lte_power_of_two(source->scale.exponent);
    const softbit_constellation constellation = {.modulation = source->transmission.modulation};
    const samples symbols = input->format == AS_CI16
                                ? (samples){.ci16 = (const softbit_ci16 *)input->values + first}
                                : (samples){.cf32 = (const softbit_cf32 *)input->values + first};
    TRY(softbit_demap_with(&source->scratch, source->backend, (demap_output){.llr = llr}, symbols,
                           walk->rows, &constellation, variance, NULL));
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
