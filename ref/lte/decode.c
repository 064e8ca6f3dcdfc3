#include <math.h>
#include <softbit/ref/lte.h>
#include <softbit/ref/lte_turbo.h>
#include <softbit/ref/qam.h>
#include <stdlib.h>
#include <string.h>

#include "spec/lte/arguments.h"

enum { MOST_CODE_BITS = SOFTBIT_LTE_CODE_BITS(SOFTBIT_LTE_MAX_K) };

struct softbit_ref_lte_harq {
    uint32_t tbs;                   /* 0 when empty */
    double (*sums)[MOST_CODE_BITS]; /* for each code block */
};

softbit_status softbit_ref_lte_harq_create(softbit_ref_lte_harq **harq) {
    if (!harq)
        return SOFTBIT_ERR_NULL;
    *harq = calloc(1, sizeof **harq);
    return *harq ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}

softbit_status softbit_ref_lte_harq_reset(softbit_ref_lte_harq *harq) {
    if (!harq)
        return SOFTBIT_ERR_NULL;
    free(harq->sums);
    *harq = (softbit_ref_lte_harq){0};
    return SOFTBIT_OK;
}

void softbit_ref_lte_harq_destroy(softbit_ref_lte_harq *harq) {
    softbit_ref_lte_harq_reset(harq);
    free(harq);
}

typedef struct {
    softbit_lte_transmission transmission;
    softbit_lte_segmentation segmentation;
    softbit_turbo_options options;
    uint8_t blocks[SOFTBIT_LTE_MAX_CODE_BLOCKS * SOFTBIT_LTE_MAX_K / 8];
    double code[MOST_CODE_BITS];
    double llr[]; /* G descrambled, and G de-interleaved */
} reception;

static softbit_status combine(softbit_ref_lte_harq *harq, reception *work, const double *llr) {
    const softbit_lte_transmission *transmission = &work->transmission;
    const size_t count = transmission_bits(transmission);
    for (size_t i = 0; i < count; i++)
        if (isnan(llr[i]))
            return SOFTBIT_ERR_NAN;
    if (harq->tbs != 0 && harq->tbs != transmission->tbs)
        return SOFTBIT_ERR_HARQ_TBS;
    if (!harq->sums)
        harq->sums = calloc(work->segmentation.code_blocks, sizeof *harq->sums);
    if (!harq->sums)
        return SOFTBIT_ERR_MEMORY;
    harq->tbs = transmission->tbs;

    double *next = work->llr + count;
    if (transmission->unscrambled)
        memcpy(work->llr, llr, count * sizeof *llr);
    else
        TRY(softbit_ref_lte_descramble_from(work->llr, llr, count, transmission->c_init,
                                            transmission->scrambler_offset));
    for (size_t i = symbols_before_guard(transmission) * transmission->modulation; i < count; i++)
        work->llr[i] = 0;
    TRY(softbit_ref_lte_deinterleave(next, work->llr, transmission));
    for (size_t r = 0; r < work->segmentation.code_blocks; r++) {
        softbit_lte_code_block block;
        TRY(softbit_ref_lte_code_block_get(&block, transmission, r));
        TRY(softbit_ref_lte_combine(harq->sums[r], next, &block));
        next += block.sent_bits;
    }
    return SOFTBIT_OK;
}

static softbit_status decode_sums(const softbit_ref_lte_harq *harq, reception *work,
                                  uint8_t *payload, softbit_lte_result *result) {
    result->code_blocks = work->segmentation.code_blocks;
    uint8_t *bits = work->blocks;
    bool all_decoded = true, crc_holds;
    for (size_t r = 0; r < result->code_blocks; r++) {
        softbit_lte_code_block block;
        softbit_turbo_result outcome;
        TRY(softbit_ref_lte_code_block_get(&block, &work->transmission, r));
        TRY(softbit_ref_lte_rate_dematch(work->code, harq->sums[r], &block));
        TRY(softbit_ref_lte_turbo_decode(bits, NULL, &outcome, work->code, block.k, &work->options,
                                         NULL));
        result->half_iterations[r] = (uint16_t)outcome.half_iterations;
        result->block_ok[r] = outcome.stopped;
        all_decoded = all_decoded && outcome.stopped;
        bits += block.k / 8;
    }
    TRY(softbit_ref_lte_desegment(payload, &crc_holds, work->blocks, harq->tbs));
    result->crc_ok = all_decoded && crc_holds;
    return SOFTBIT_OK;
}

static softbit_status receive(softbit_ref_lte_harq *harq, reception *work, uint8_t *payload,
                              softbit_lte_result *result, const double *llr,
                              const softbit_turbo_options *options) {
    TRY(softbit_ref_lte_segmentation_get(&work->segmentation, work->transmission.tbs));
    TRY(read_block_options(&work->options, options, work->segmentation.code_blocks));
    TRY(combine(harq, work, llr));
    return result ? decode_sums(harq, work, payload, result) : SOFTBIT_OK;
}

softbit_status softbit_ref_lte_decode_llr(softbit_ref_lte_harq *harq, uint8_t *payload,
                                          softbit_lte_result *result, const double *llr,
                                          const softbit_lte_transmission *transmission,
                                          const softbit_turbo_options *options) {
    if (!llr)
        return SOFTBIT_ERR_NULL;
    TRY(check_decode_outputs(harq, payload, result));
    if (result)
        memset(result, 0, sizeof *result);
    softbit_lte_transmission known;
    TRY(read_transmission(&known, transmission));
    reception *work = calloc(1, sizeof *work + 2 * transmission_bits(&known) * sizeof *work->llr);
    if (!work)
        return SOFTBIT_ERR_MEMORY;
    work->transmission = known;
    softbit_ref_lte_harq lone = {0};
    const softbit_status status = receive(harq ? harq : &lone, work, payload, result, llr, options);
    free(lone.sums);
    free(work);
    return status;
}

/* All of them, less a last column of the sidelink that is the guard's or holds only zeros. */
static size_t sent_symbols(const softbit_cf64 *symbols,
                           const softbit_lte_transmission *transmission) {
    const size_t all = transmission->symbols,
                 before_last = all - all / transmission->interleaver_columns;
    for (size_t i = before_last; i < symbols_before_guard(transmission); i++)
        if (symbols[i].re != 0 || symbols[i].im != 0)
            return all;
    return transmission->channel == SOFTBIT_LTE_SL_SCH && before_last > 0 ? before_last : all;
}

softbit_status softbit_ref_lte_decode(softbit_ref_lte_harq *harq, uint8_t *payload,
                                      softbit_lte_result *result, const softbit_cf64 *symbols,
                                      double noise_variance,
                                      const softbit_lte_transmission *transmission,
                                      const softbit_turbo_options *options) {
    if (!symbols)
        return SOFTBIT_ERR_NULL;
    if (!(noise_variance >= 0))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    softbit_lte_transmission known;
    TRY(read_transmission(&known, transmission));
    double *llr = calloc(transmission_bits(&known), sizeof *llr);
    if (!llr)
        return SOFTBIT_ERR_MEMORY;
    const softbit_constellation constellation = {.modulation = known.modulation};
    softbit_status status = softbit_ref_demap(llr, symbols, sent_symbols(symbols, &known),
                                              &constellation, fmax(noise_variance, 0x1p-20), NULL);
    if (status == SOFTBIT_OK)
        status = softbit_ref_lte_decode_llr(harq, payload, result, llr, &known, options);
    free(llr);
    return status;
}
