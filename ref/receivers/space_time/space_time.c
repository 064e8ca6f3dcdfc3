#include <softbit/ref/mmse.h>
#include <softbit/ref/qam.h>
#include <softbit/ref/space_time.h>
#include <softbit/ref/turbo.h>
#include <stdlib.h>

#include "spec/space_time/link.h"

struct softbit_ref_space_time_receiver {
    space_time_link link;
    softbit_ref_mmse *mmse;
    softbit_ref_turbo_decoder *decoder;

    softbit_cf64 *estimates, *means; /* [symbols] */
    double *variances;               /* [symbols] of the estimates */
    double *by_symbol;               /* [symbols] whatever is about to be averaged */
    double *by_block;                /* [blocks][streams] its means */
    double *llr, *extrinsics;        /* [length] */
};

/* One call's arguments. */
typedef struct {
    const softbit_cf64 *received, *channels;
    double noise_variance;
} frame;

softbit_status softbit_ref_space_time_transmit(softbit_cf64 *samples, const uint8_t *bits,
                                               const softbit_turbo_code *code,
                                               const softbit_space_time_config *config) {
    space_time_link link;
    TRY(read_space_time_link(&link, code, config));
    uint8_t *codeword = malloc(bytes_for_bits(link.length));
    softbit_status status =
        codeword ? softbit_ref_turbo_encode(codeword, bits, code) : SOFTBIT_ERR_MEMORY;
    if (status == SOFTBIT_OK)
        status = softbit_ref_map(samples, codeword, link.symbols, &link.constellation);
    free(codeword);
    return status;
}

static softbit_status build(softbit_ref_space_time_receiver *r, const softbit_turbo_code *code,
                            const softbit_space_time_config *config) {
    TRY(read_space_time_link(&r->link, code, config));
    TRY(softbit_ref_mmse_create(&r->mmse, &r->link.mmse));
    TRY(softbit_ref_turbo_decoder_create(&r->decoder, code));
    const size_t symbols = r->link.symbols;
    r->estimates = calloc(2 * symbols, sizeof *r->estimates);
    r->variances = calloc(3 * symbols + 2 * r->link.length, sizeof *r->variances);
    if (!r->estimates || !r->variances)
        return SOFTBIT_ERR_MEMORY;
    r->means = r->estimates + symbols;
    r->by_symbol = r->variances + symbols;
    r->by_block = r->by_symbol + symbols;
    r->llr = r->by_block + symbols;
    r->extrinsics = r->llr + r->link.length;
    return SOFTBIT_OK;
}

softbit_status softbit_ref_space_time_receiver_create(softbit_ref_space_time_receiver **receiver,
                                                      const softbit_turbo_code *code,
                                                      const softbit_space_time_config *config) {
    if (!receiver)
        return SOFTBIT_ERR_NULL;
    *receiver = calloc(1, sizeof **receiver);
    const softbit_status status = *receiver ? build(*receiver, code, config) : SOFTBIT_ERR_MEMORY;
    if (status != SOFTBIT_OK) {
        softbit_ref_space_time_receiver_destroy(*receiver);
        *receiver = NULL;
    }
    return status;
}

void softbit_ref_space_time_receiver_destroy(softbit_ref_space_time_receiver *receiver) {
    if (!receiver)
        return;
    softbit_ref_mmse_destroy(receiver->mmse);
    softbit_ref_turbo_decoder_destroy(receiver->decoder);
    free(receiver->estimates);
    free(receiver->variances);
    free(receiver);
}

/* Where a symbol's block and stream are in `by_block`. */
static size_t block_entry(const space_time_link *link, size_t symbol) {
    const size_t streams = link->mmse.streams;
    return symbol / streams / link->block_vectors * streams + symbol % streams;
}

static void clear_blocks(const softbit_ref_space_time_receiver *r) {
    memset(r->by_block, 0, r->link.symbols / r->link.block_vectors * sizeof *r->by_block);
}

static void average_blocks(const softbit_ref_space_time_receiver *r) {
    clear_blocks(r);
    for (size_t i = 0; i < r->link.symbols; i++)
        r->by_block[block_entry(&r->link, i)] += r->by_symbol[i] / (double)r->link.block_vectors;
}

static softbit_status feed_back(const softbit_ref_space_time_receiver *r, uint32_t scale_q15) {
    TRY(softbit_ref_turbo_read_codeword(r->decoder, NULL, r->extrinsics));
    for (size_t i = 0; i < r->link.length; i++)
        r->extrinsics[i] *= (double)scale_q15 / UNSCALED_Q15;
    TRY(softbit_ref_soft_map(r->means, r->by_symbol, r->extrinsics, r->link.symbols,
                             &r->link.constellation));
    average_blocks(r);
    return SOFTBIT_OK;
}

static void measure_variances(const softbit_ref_space_time_receiver *r) {
    for (size_t i = 0; i < r->link.symbols; i++) {
        const softbit_cf64 x = r->estimates[i];
        r->by_symbol[i] = x.re * x.re + x.im * x.im - 1;
    }
    average_blocks(r);
    for (size_t i = 0; i < r->link.symbols; i++)
        if (r->by_block[block_entry(&r->link, i)] > 0)
            r->variances[i] = r->by_block[block_entry(&r->link, i)];
}

/* MMSE filters that know nothing of the symbols. */
static softbit_status detect(const softbit_ref_space_time_receiver *r, const frame *f) {
    TRY(softbit_ref_mmse_prepare(r->mmse, f->channels, NULL, r->link.mmse.max_filters,
                                 f->noise_variance));
    return softbit_ref_mmse_apply(r->mmse, r->estimates, r->variances, f->received, NULL,
                                  r->link.block_vectors);
}

/* Takes the other streams' soft symbols away. The cancellers differ in the filter, and in the
 * variance that they give its output. */
static softbit_status cancel(const softbit_ref_space_time_receiver *r, const frame *f,
                             softbit_canceller canceller) {
    switch (canceller) {
    case SOFTBIT_CANCEL_NEW_FILTER:
        TRY(softbit_ref_mmse_prepare(r->mmse, f->channels, r->by_block, r->link.mmse.max_filters,
                                     f->noise_variance));
        break;
    case SOFTBIT_CANCEL_FIXED_FILTER:
        TRY(softbit_ref_mmse_restate(r->mmse, r->by_block));
        break;
    default: /* the first filter, with the variance of the noise alone */
        clear_blocks(r);
        TRY(softbit_ref_mmse_restate(r->mmse, r->by_block));
    }
    TRY(softbit_ref_mmse_apply(r->mmse, r->estimates, r->variances, f->received, r->means,
                               r->link.block_vectors));
    if (canceller == SOFTBIT_CANCEL_SAMPLE_VARIANCE)
        measure_variances(r);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_space_time_receive(softbit_ref_space_time_receiver *receiver,
                                              uint8_t *bits, double *soft,
                                              softbit_space_time_result *result,
                                              const softbit_cf64 *samples,
                                              const softbit_cf64 *channels, double noise_variance,
                                              const softbit_space_time_options *options) {
    if (!receiver || !bits || !samples || !channels)
        return SOFTBIT_ERR_NULL;
    softbit_space_time_options chosen;
    softbit_turbo_options turbo;
    TRY(read_space_time_options(&chosen, &turbo, options));
    const frame f = {samples, channels, noise_variance};
    softbit_ref_demap_options demapping = {
        .size = sizeof demapping, .algorithm = chosen.algorithm, .variances = receiver->variances};
    softbit_space_time_result sum = {0};

    TRY(detect(receiver, &f));
    while (sum.passes <= chosen.cancellations && !sum.stopped) {
        if (sum.passes++ > 0) {
            TRY(feed_back(receiver, extrinsic_scale_q15(&turbo, 0)));
            TRY(cancel(receiver, &f, chosen.canceller));
            demapping.priors = receiver->extrinsics;
        }
        TRY(softbit_ref_demap(receiver->llr, receiver->estimates, receiver->link.symbols,
                              &receiver->link.constellation, 0, &demapping));
        softbit_turbo_result decoded;
        TRY(softbit_ref_turbo_decode(receiver->decoder, bits, NULL, &decoded, receiver->llr, &turbo,
                                     NULL));
        sum.iterations += decoded.iterations;
        sum.weakest_llr = decoded.weakest_llr;
        sum.stopped = decoded.stopped;
    }
    if (result)
        *result = sum;
    return soft ? softbit_ref_turbo_read(receiver->decoder, NULL, soft, NULL) : SOFTBIT_OK;
}
