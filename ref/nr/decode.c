/* The inverse of encode.c, with the ideal LDPC decoder. */
#include <math.h>
#include <softbit/ref/ldpc.h>
#include <softbit/ref/lte.h>
#include <softbit/ref/nr.h>
#include <softbit/ref/qam.h>
#include <stdlib.h>
#include <string.h>

#include "spec/nr/arguments.h"

struct softbit_ref_nr_harq {
    uint32_t tbs; /* 0 when empty */
    uint32_t graph;
    double *sums; /* N for each code block */
};

softbit_status softbit_ref_nr_harq_create(softbit_ref_nr_harq **harq) {
    if (!harq)
        return SOFTBIT_ERR_NULL;
    *harq = calloc(1, sizeof **harq);
    return *harq ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}

softbit_status softbit_ref_nr_harq_reset(softbit_ref_nr_harq *harq) {
    if (!harq)
        return SOFTBIT_ERR_NULL;
    free(harq->sums);
    *harq = (softbit_ref_nr_harq){0};
    return SOFTBIT_OK;
}

void softbit_ref_nr_harq_destroy(softbit_ref_nr_harq *harq) {
    softbit_ref_nr_harq_reset(harq);
    free(harq);
}

typedef struct {
    softbit_nr_transmission transmission;
    softbit_nr_segmentation sizes;
    softbit_ldpc_options options;
    double *llr; /* G descrambled, and G de-interleaved */
    uint8_t *blocks;
} reception;

static size_t n_of(const softbit_nr_segmentation *sizes) {
    return (sizes->graph == 1 ? 66 : 50) * (size_t)sizes->lifting;
}

static softbit_status combine(softbit_ref_nr_harq *harq, const reception *work, const double *llr) {
    const softbit_nr_transmission *sent = &work->transmission;
    const size_t count = nr_transmission_bits(sent);
    if (harq->tbs != 0 && harq->tbs != sent->tbs)
        return SOFTBIT_ERR_HARQ_TBS;
    if (harq->tbs != 0 && harq->graph != work->sizes.graph)
        return SOFTBIT_ERR_HARQ_GRAPH;
    for (size_t i = 0; i < count; i++)
        if (isnan(llr[i]))
            return SOFTBIT_ERR_NAN;
    if (!harq->sums)
        harq->sums = calloc(work->sizes.code_blocks * n_of(&work->sizes), sizeof *harq->sums);
    if (!harq->sums)
        return SOFTBIT_ERR_MEMORY;
    harq->tbs = sent->tbs;
    harq->graph = work->sizes.graph;

    double *f = work->llr, *e = work->llr + count;
    TRY(softbit_ref_lte_descramble(f, llr, count, sent->c_init));
    for (size_t r = 0; r < work->sizes.code_blocks; r++) {
        softbit_nr_code_block block;
        TRY(softbit_ref_nr_code_block_get(&block, sent, r));
        TRY(softbit_ref_nr_deinterleave(e, f, block.sent_bits / nr_symbol_bits(sent->modulation),
                                        sent->modulation));
        TRY(softbit_ref_nr_combine(harq->sums + r * n_of(&work->sizes), e, &block));
        f += block.sent_bits;
    }
    return SOFTBIT_OK;
}

/* Where min-sum fails on ample information, sum-product has a second try. */
static softbit_status decode_block(uint8_t *bits, softbit_ldpc_result *outcome, const double *sums,
                                   const reception *work) {
    const softbit_nr_segmentation *sizes = &work->sizes;
    const softbit_ldpc_code code = {.size = sizeof code,
                                    .graph = sizes->graph,
                                    .lifting = sizes->lifting,
                                    .fillers = sizes->fillers};
    softbit_ldpc_options options = work->options;
    TRY(softbit_ref_ldpc_decode(bits, NULL, outcome, sums, &code, &options, NULL));
    double information = 0;
    size_t sent = 0;
    for (size_t i = 0; i < n_of(sizes); i++) {
        information += fmin(fmax(fabs(sums[i]) - 0.5, 0) / 3.5, 1);
        sent += sums[i] != 0;
    }
    if (outcome->stopped || !nr_allows_second_try(&options) ||
        !nr_is_ample((size_t)information, sent, sizes->block_bits))
        return SOFTBIT_OK;
    options.algorithm = SOFTBIT_LOGMAP;
    return softbit_ref_ldpc_decode(bits, NULL, outcome, sums, &code, &options, NULL);
}

static softbit_status decode_sums(const softbit_ref_nr_harq *harq, const reception *work,
                                  uint8_t *payload, softbit_nr_result *result) {
    const softbit_nr_segmentation *sizes = &work->sizes;
    result->code_blocks = sizes->code_blocks;
    bool all_decoded = true, crc_holds;
    for (size_t r = 0; r < sizes->code_blocks; r++) {
        softbit_ldpc_result outcome;
        TRY(decode_block(work->blocks + r * bytes_for_bits(sizes->block_bits), &outcome,
                         harq->sums + r * n_of(sizes), work));
        result->iterations[r] = (uint16_t)outcome.iterations;
        result->block_ok[r] = outcome.stopped;
        all_decoded = all_decoded && outcome.stopped;
    }
    TRY(softbit_ref_nr_desegment(payload, &crc_holds, work->blocks, harq->tbs,
                                 work->transmission.code_rate));
    result->crc_ok = all_decoded && crc_holds;
    if (sizes->code_blocks == 1)
        result->block_ok[0] = result->crc_ok;
    return SOFTBIT_OK;
}

softbit_status softbit_ref_nr_decode_llr(softbit_ref_nr_harq *harq, uint8_t *payload,
                                         softbit_nr_result *result, const double *llr,
                                         const softbit_nr_transmission *transmission,
                                         const softbit_ldpc_options *options) {
    if (!llr)
        return SOFTBIT_ERR_NULL;
    TRY(check_decode_outputs(harq, payload, result));
    if (result)
        memset(result, 0, sizeof *result);
    reception work;
    TRY(read_nr_transmission(&work.transmission, transmission));
    TRY(softbit_ref_nr_segmentation_get(&work.sizes, work.transmission.tbs,
                                        work.transmission.code_rate));
    TRY(read_nr_options(&work.options, options, &work.sizes));
    work.llr = calloc(2 * nr_transmission_bits(&work.transmission), sizeof *work.llr);
    work.blocks = calloc(work.sizes.code_blocks, bytes_for_bits(work.sizes.block_bits));
    softbit_ref_nr_harq lone = {0}, *sums = harq ? harq : &lone;
    softbit_status status =
        work.llr && work.blocks ? combine(sums, &work, llr) : SOFTBIT_ERR_MEMORY;
    if (status == SOFTBIT_OK && result)
        status = decode_sums(sums, &work, payload, result);
    free(lone.sums);
    free(work.blocks);
    free(work.llr);
    return status;
}

softbit_status softbit_ref_nr_decode(softbit_ref_nr_harq *harq, uint8_t *payload,
                                     softbit_nr_result *result, const softbit_cf64 *symbols,
                                     double noise_variance,
                                     const softbit_nr_transmission *transmission,
                                     const softbit_ldpc_options *options) {
    if (!symbols)
        return SOFTBIT_ERR_NULL;
    if (!(noise_variance >= 0))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    softbit_nr_transmission known;
    TRY(read_nr_transmission(&known, transmission));
    double *llr = calloc(nr_transmission_bits(&known), sizeof *llr);
    if (!llr)
        return SOFTBIT_ERR_MEMORY;
    const softbit_constellation constellation = {.modulation = known.modulation};
    softbit_status status = softbit_ref_demap(llr, symbols, known.symbols, &constellation,
                                              fmax(noise_variance, 0x1p-20), NULL);
    if (status == SOFTBIT_OK)
        status = softbit_ref_nr_decode_llr(harq, payload, result, llr, &known, options);
    free(llr);
    return status;
}
