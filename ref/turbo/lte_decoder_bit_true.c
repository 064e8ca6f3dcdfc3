/* The LTE decoder, with the kernel's rounding and limits, each of which may be off. */
#include <softbit/ref/lte_turbo.h>

#include <math.h>
#include <stdlib.h>

#include "core/iteration.h"
#include "ref/turbo/arithmetic.h"
#include "ref/turbo/constituent.h"

typedef struct {
    size_t k;
    uint32_t f1, f2;
    softbit_turbo_options options;
    softbit_ref_turbo_arithmetic arithmetic;
    ref_constituent decoder[2];
    double systematic[SOFTBIT_LTE_MAX_K];
    /* From the decoder that ran last, in natural order. */
    double extrinsic[SOFTBIT_LTE_MAX_K], posterior[SOFTBIT_LTE_MAX_K];
    double posterior_by_step[SOFTBIT_LTE_MAX_K];
    uint8_t previous_bits[SOFTBIT_LTE_MAX_K / 8];
} lte_block;

/* The bit that a constituent encoder reads at this step. */
static size_t position(const lte_block *block, int which, uint64_t step) {
    return (size_t)(which == 0 ? step : (block->f1 * step + block->f2 * step * step) % block->k);
}

static softbit_status load(lte_block *block, const double *llr) {
    const size_t k = block->k, stream = k + 4;
    const softbit_ref_turbo_arithmetic *arithmetic = &block->arithmetic;
    for (size_t i = 0; i < SOFTBIT_LTE_CODE_BITS(k); i++)
        if (isnan(llr[i]))
            return SOFTBIT_ERR_NAN;
    for (size_t i = 0; i < k; i++)
        block->systematic[i] = softbit_ref_channel_value(arithmetic, llr[i]);

    for (size_t which = 0; which < 2; which++) {
        ref_constituent *decoder = &block->decoder[which];
        TRY(softbit_ref_constituent_open(
            decoder, RSC_LTE, block->options.algorithm == SOFTBIT_LOGMAP, k, arithmetic));
        for (size_t i = 0; i < k; i++)
            decoder->parity[i] =
                softbit_ref_channel_value(arithmetic, llr[(1 + which) * stream + i]);

        double tail[6]; /* x0 z0 x1 z1 x2 z2, which were dealt to d0, d1 and d2 in turn */
        for (size_t i = 0; i < 6; i++)
            tail[i] =
                softbit_ref_channel_value(arithmetic, llr[i % 3 * stream + k + 2 * which + i / 3]);
        softbit_ref_constituent_terminate(decoder, tail);
    }
    return SOFTBIT_OK;
}

static void half_iteration(lte_block *block, int which, uint32_t scale_q15) {
    ref_constituent *decoder = &block->decoder[which];
    for (size_t step = 0; step < block->k; step++) {
        const size_t bit = position(block, which, step);
        decoder->input[step] = block->systematic[bit] + block->extrinsic[bit];
    }
    softbit_ref_constituent_decode(decoder, block->posterior_by_step);
    for (size_t step = 0; step < block->k; step++) {
        const size_t bit = position(block, which, step);
        block->posterior[bit] = block->posterior_by_step[step];
        block->extrinsic[bit] = softbit_ref_extrinsic_value(
            &block->arithmetic, block->posterior[bit] - decoder->input[step], scale_q15);
    }
}

static softbit_status decode(lte_block *block, uint8_t *bits, double *soft,
                             softbit_turbo_result *result, const double *llr) {
    const softbit_turbo_options *options = &block->options;
    TRY(load(block, llr));

    stop_state stop = start_turbo_steps(options, block->previous_bits);
    while (!steps_are_over(&stop)) {
        const uint32_t half = stop.steps++;
        half_iteration(block, (int)(half % 2), extrinsic_scale_q15(options, half));
        TRY(softbit_ref_check_stop(&stop, bits, block->posterior, block->k));
    }

    for (size_t i = 0; soft && i < block->k; i++)
        soft[i] = softbit_ref_soft_value(&block->arithmetic, block->posterior[i]);
    report_turbo_steps(result, &stop);
    return SOFTBIT_OK;
}

static softbit_status read_arguments(lte_block *block, size_t k,
                                     const softbit_turbo_options *options,
                                     const softbit_ref_turbo_arithmetic *arithmetic) {
    block->k = k;
    TRY(softbit_lte_qpp(&block->f1, &block->f2, k));
    TRY(read_turbo_options(&block->options, options));
    return softbit_ref_read_arithmetic(&block->arithmetic, arithmetic);
}

softbit_status softbit_ref_lte_turbo_decode(uint8_t *bits, double *soft,
                                            softbit_turbo_result *result, const double *llr,
                                            size_t k, const softbit_turbo_options *options,
                                            const softbit_ref_turbo_arithmetic *arithmetic) {
    if (!bits || !llr)
        return SOFTBIT_ERR_NULL;
    lte_block *block = calloc(1, sizeof *block);
    if (!block)
        return SOFTBIT_ERR_MEMORY;
    softbit_status status = read_arguments(block, k, options, arithmetic);
    if (status == SOFTBIT_OK)
        status = decode(block, bits, soft, result, llr);
    softbit_ref_constituent_close(&block->decoder[0]);
    softbit_ref_constituent_close(&block->decoder[1]);
    free(block);
    return status;
}
