/* The MMSE detector in a chain's loop. Its soft symbols come from posteriors: they serve only to
 * cancel the other streams, and do that far better than extrinsics. */
#include "mmse/shared_size.h"
#include "receivers/chain/state.h"

/* One call's arguments. */
typedef struct {
    softbit_mmse *mmse;
    bool fixed;
    const void *samples, *channels;
    float noise_variance;
    size_t antennas, streams;
} frame;

/* From the feedback of some vectors, unless this is the first pass, to their LLRs. */
static softbit_status detect(const chain_loop *loop, const frame *f, size_t first, size_t vectors) {
    const softbit_backend *backend = loop->chain->backend;
    const softbit_constellation *points = &loop->block->constellation;
    mimo_piece *piece = loop->chain->piece;
    const size_t count = vectors * f->streams, bit = first * f->streams * loop->block->symbol_bits;
    const size_t sample = first * f->antennas, gain = sample * f->streams;
    const softbit_llr *priors = loop->result->passes > 0 ? loop->feedback + bit : NULL;
    void *means = priors ? piece->means : NULL, *estimates = piece->estimates;
    float *prior_variances = priors ? piece->prior_variances : NULL;
    const softbit_demap_options demap = {.size = sizeof demap, .variances = piece->variances};
    if (f->fixed) {
        if (priors)
            TRY(softbit_soft_map_ci16(backend, means, prior_variances, priors, count, points));
        TRY(softbit_mmse_detect_ci16(f->mmse, estimates, piece->variances,
                                     (const softbit_ci16 *)f->samples + sample,
                                     (const softbit_ci16 *)f->channels + gain, means,
                                     prior_variances, vectors, f->noise_variance));
        return softbit_demap_ci16(backend, loop->llr + bit, estimates, count, points, 0, &demap);
    }
    if (priors)
        TRY(softbit_soft_map_cf32(backend, means, prior_variances, priors, count, points));
    TRY(softbit_mmse_detect_cf32(f->mmse, estimates, piece->variances,
                                 (const softbit_cf32 *)f->samples + sample,
                                 (const softbit_cf32 *)f->channels + gain, means, prior_variances,
                                 vectors, f->noise_variance));
    return softbit_demap_cf32(backend, loop->llr + bit, estimates, count, points, 0, &demap);
}

static softbit_status receive(softbit_chain *chain, uint8_t *payload, softbit_chain_result *result,
                              frame f, const softbit_chain_options *options) {
    if (!f.mmse || !f.samples || !f.channels)
        return SOFTBIT_ERR_NULL;
    chain_loop loop;
    TRY(softbit_chain_open(&loop, chain, payload, result, options));
    softbit_mmse_dimensions(f.mmse, &f.antennas, &f.streams);
    if (loop.block->symbols % f.streams != 0)
        return SOFTBIT_ERR_FRAME_SIZE;
    /* A piece fills the detector's lanes, and starts on an even symbol, as pi/2-BPSK needs. */
    enum { MOST_LANES = 16 };
    const size_t vectors = loop.block->symbols / f.streams;
    const size_t piece = PIECE_SYMBOLS / f.streams / MOST_LANES * MOST_LANES;
    loop.feeds_posteriors = true;
    while (chain_goes_on(&loop)) {
        for (size_t first = 0; first < vectors; first += piece)
            TRY(detect(&loop, &f, first, min_size(piece, vectors - first)));
        TRY(softbit_chain_pass(&loop, FEED_NEXT_PASS));
    }
    return SOFTBIT_OK;
}

softbit_status softbit_chain_receive_mimo_ci16(softbit_chain *chain, softbit_mmse *mmse,
                                               uint8_t *payload, softbit_chain_result *result,
                                               const softbit_ci16 *samples,
                                               const softbit_ci16 *channels, float noise_variance,
                                               const softbit_chain_options *options) {
    return receive(chain, payload, result,
                   (frame){mmse, true, samples, channels, .noise_variance = noise_variance},
                   options);
}

softbit_status softbit_chain_receive_mimo_cf32(softbit_chain *chain, softbit_mmse *mmse,
                                               uint8_t *payload, softbit_chain_result *result,
                                               const softbit_cf32 *samples,
                                               const softbit_cf32 *channels, float noise_variance,
                                               const softbit_chain_options *options) {
    return receive(chain, payload, result,
                   (frame){mmse, false, samples, channels, .noise_variance = noise_variance},
                   options);
}
