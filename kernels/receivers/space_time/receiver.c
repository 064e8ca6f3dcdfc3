#include "receivers/space_time/kernels.h"
#include "spec/space_time/link.h"

struct softbit_space_time_receiver {
    space_time_link link;
    const softbit_backend *backend;
    const space_time_kernels *kernels;
    softbit_mmse *mmse;
    softbit_turbo_decoder *decoder;

    void *estimates, *means; /* [symbols] in the format of the input */
    float *variances;        /* [symbols] of the estimates */
    float *by_symbol;        /* [symbols] prior variances, or excess powers */
    float *by_block;         /* [blocks][streams] their means over each fading block */
    softbit_llr *llr;        /* [length] for the decoder, then from it */
};

/* One call's arguments. */
typedef struct {
    softbit_space_time_receiver *receiver;
    bool fixed;
    const void *received, *channels;
    float noise_variance;
    uint8_t *bits;
} frame;

/* The kernels read up to two of the widest vectors beyond the end. */
static void *take_padded(arena *memory, size_t count, size_t item_size) {
    return arena_take_padded(memory, count, item_size, 2 * (size_t)ARENA_ALIGNMENT);
}

softbit_status softbit_space_time_receiver_build(arena *memory, const void *code,
                                                 const void *config) {
    softbit_space_time_receiver made;
    const space_time_link *link = &made.link;
    TRY(read_space_time_link(&made.link, code, config));
    TRY(softbit_backend_get(&made.backend, link->mmse.isa));
    made.kernels = SIMD_PICK(space_time_kernels, made.backend);
    const softbit_turbo_decoder_config turbo = {sizeof turbo, link->mmse.isa, link->metric_bits};
    size_t mmse_bytes, decoder_bytes;
    TRY(softbit_mmse_size(&mmse_bytes, &link->mmse));
    TRY(softbit_turbo_decoder_size(&decoder_bytes, code, &turbo));

    softbit_space_time_receiver *receiver = ARENA_TAKE(memory, softbit_space_time_receiver, 1);
    made.estimates = take_padded(memory, link->symbols, sizeof(softbit_cf32));
    made.means = ARENA_TAKE(memory, softbit_cf32, link->symbols);
    made.variances = take_padded(memory, link->symbols, sizeof(float));
    made.by_symbol = take_padded(memory, link->symbols, sizeof(float));
    made.by_block = take_padded(memory, link->symbols / link->block_vectors, sizeof(float));
    made.llr = take_padded(memory, link->length, sizeof(softbit_llr));
    void *mmse = arena_take(memory, mmse_bytes, 1), *decoder = arena_take(memory, decoder_bytes, 1);
    if (receiver) {
        TRY(softbit_mmse_init(&made.mmse, mmse, mmse_bytes, &link->mmse));
        TRY(softbit_turbo_decoder_init(&made.decoder, decoder, decoder_bytes, code, &turbo));
        *receiver = made;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_space_time_receiver_size(size_t *bytes, const softbit_turbo_code *code,
                                                const softbit_space_time_config *config) {
    return object_size(softbit_space_time_receiver_build, bytes, code, config);
}

softbit_status softbit_space_time_receiver_init(softbit_space_time_receiver **receiver,
                                                void *memory, size_t bytes,
                                                const softbit_turbo_code *code,
                                                const softbit_space_time_config *config) {
    return object_init(softbit_space_time_receiver_build, receiver, memory, bytes, code, config);
}

static void average_blocks(const softbit_space_time_receiver *r) {
    r->kernels->block_means(r->by_block, r->by_symbol, r->link.mmse.max_filters,
                            r->link.block_vectors, r->link.mmse.streams);
}

/* From the decoder's extrinsics, scaled, to soft symbols and each block's mean variances. */
static softbit_status feed_back(const frame *f, uint32_t scale_q15) {
    const softbit_space_time_receiver *r = f->receiver;
    const space_time_link *link = &r->link;
    TRY(softbit_turbo_read_codeword(r->decoder, NULL, r->llr));
    if (scale_q15 != UNSCALED_Q15)
        r->kernels->scale(r->llr, link->length, (int16_t)scale_q15);
    TRY(f->fixed ? softbit_soft_map_ci16(r->backend, r->means, r->by_symbol, r->llr, link->symbols,
                                         &link->constellation)
                 : softbit_soft_map_cf32(r->backend, r->means, r->by_symbol, r->llr, link->symbols,
                                         &link->constellation));
    average_blocks(r);
    return SOFTBIT_OK;
}

static softbit_status prepare_filters(const frame *f, const float *priors) {
    const softbit_space_time_receiver *r = f->receiver;
    const size_t blocks = r->link.mmse.max_filters;
    return f->fixed
               ? softbit_mmse_prepare_ci16(r->mmse, f->channels, priors, blocks, f->noise_variance)
               : softbit_mmse_prepare_cf32(r->mmse, f->channels, priors, blocks, f->noise_variance);
}

static softbit_status filter(const frame *f, const void *means) {
    const softbit_space_time_receiver *r = f->receiver;
    return f->fixed ? softbit_mmse_apply_ci16(r->mmse, r->estimates, r->variances, f->received,
                                              means, r->link.block_vectors)
                    : softbit_mmse_apply_cf32(r->mmse, r->estimates, r->variances, f->received,
                                              means, r->link.block_vectors);
}

/* Replaces a stream's variance by its estimates' mean power less 1, where that is positive. */
static void measure_variances(const frame *f) {
    const softbit_space_time_receiver *r = f->receiver;
    r->kernels->excess_power(r->by_symbol, r->estimates, r->link.symbols, f->fixed);
    average_blocks(r);
    r->kernels->spread_positive(r->variances, r->by_block, r->link.mmse.max_filters,
                                r->link.block_vectors, r->link.mmse.streams);
}

static softbit_status demap(const frame *f, softbit_algorithm algorithm, bool with_priors) {
    const softbit_space_time_receiver *r = f->receiver;
    const space_time_link *link = &r->link;
    const softbit_demap_options config = {.size = sizeof config,
                                          .algorithm = algorithm,
                                          .variances = r->variances,
                                          .priors = with_priors ? r->llr : NULL};
    return f->fixed ? softbit_demap_ci16(r->backend, r->llr, r->estimates, link->symbols,
                                         &link->constellation, 0, &config)
                    : softbit_demap_cf32(r->backend, r->llr, r->estimates, link->symbols,
                                         &link->constellation, 0, &config);
}

static softbit_status cancel_interference(const frame *f, softbit_canceller canceller) {
    const softbit_space_time_receiver *r = f->receiver;
    if (canceller == SOFTBIT_CANCEL_NEW_FILTER) {
        TRY(prepare_filters(f, r->by_block));
    } else {
        if (canceller != SOFTBIT_CANCEL_FIXED_FILTER) /* no interference is taken to remain */
            memset(r->by_block, 0, r->link.symbols / r->link.block_vectors * sizeof(float));
        TRY(softbit_mmse_restate(r->mmse, r->by_block));
    }
    TRY(filter(f, r->means));
    if (canceller == SOFTBIT_CANCEL_SAMPLE_VARIANCE)
        measure_variances(f);
    return SOFTBIT_OK;
}

static softbit_status receive(frame f, softbit_llr *soft, softbit_space_time_result *result,
                              const softbit_space_time_options *given) {
    const softbit_space_time_receiver *r = f.receiver;
    if (!r || !f.bits || !f.received || !f.channels)
        return SOFTBIT_ERR_NULL;
    softbit_space_time_options options;
    softbit_turbo_options turbo;
    TRY(read_space_time_options(&options, &turbo, given));
    /* With one bit on each axis, the others' priors say nothing about it. */
    const bool bits_share_an_axis = r->link.length > 2 * r->link.symbols;

    softbit_space_time_result sum = {0};
    for (; sum.passes <= options.cancellations && !sum.stopped; sum.passes++) {
        if (sum.passes == 0) {
            TRY(prepare_filters(&f, NULL));
            TRY(filter(&f, NULL));
        } else {
            TRY(feed_back(&f, extrinsic_scale_q15(&turbo, 0)));
            TRY(cancel_interference(&f, options.canceller));
        }
        TRY(demap(&f, options.algorithm, sum.passes > 0 && bits_share_an_axis));
        if (options.algorithm != SOFTBIT_LOGMAP) /* which has one scale */
            r->kernels->limit_strong(r->llr, r->link.length);
        softbit_turbo_result decoded;
        TRY(softbit_turbo_decode(r->decoder, f.bits, NULL, &decoded, r->llr, &turbo));
        sum.iterations += decoded.iterations;
        sum.weakest_llr = decoded.weakest_llr;
        sum.stopped = decoded.stopped;
    }
    if (result)
        *result = sum;
    return soft ? softbit_turbo_read(r->decoder, NULL, soft, NULL) : SOFTBIT_OK;
}

softbit_status softbit_space_time_receive_ci16(softbit_space_time_receiver *receiver, uint8_t *bits,
                                               softbit_llr *soft, softbit_space_time_result *result,
                                               const softbit_ci16 *samples,
                                               const softbit_ci16 *channels, float noise_variance,
                                               const softbit_space_time_options *options) {
    return receive((frame){receiver, true, samples, channels, noise_variance, bits}, soft, result,
                   options);
}

softbit_status softbit_space_time_receive_cf32(softbit_space_time_receiver *receiver, uint8_t *bits,
                                               softbit_llr *soft, softbit_space_time_result *result,
                                               const softbit_cf32 *samples,
                                               const softbit_cf32 *channels, float noise_variance,
                                               const softbit_space_time_options *options) {
    return receive((frame){receiver, false, samples, channels, noise_variance, bits}, soft, result,
                   options);
}
