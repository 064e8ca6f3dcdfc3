/* The MIMO receiver, and the one for coloured noise. */
#include <softbit/ref/qam.h>
#include <softbit/ref/whitener.h>
#include <stdlib.h>

#include "ref/mmse/size.h"
#include "ref/receivers/chain/chain.h"

typedef struct {
    softbit_ref_mmse *mmse;
    const softbit_cf64 *samples, *channels;
    double noise_variance;
    softbit_cf64 *means, *estimates; /* [symbols], as are the next two */
    double *prior_variances, *variances;
} mimo_frame;

/* Priors of 0 give the means 0 and the variances 1 of the linear receiver. */
static softbit_status cancel_and_decode(softbit_ref_chain *chain, const mimo_frame *f,
                                        uint8_t *payload, softbit_chain_result *result,
                                        const softbit_chain_options *options) {
    const chain_block *block = &chain->block;
    const size_t vectors = block->symbols / softbit_ref_mmse_streams(f->mmse);
    const softbit_ref_demap_options demap = {.size = sizeof demap, .variances = f->variances};
    double *posterior = chain->extrinsic;
    memset(posterior, 0, chain_bits(block) * sizeof *posterior);
    while (!result->crc_ok && result->passes < options->passes) {
        TRY(softbit_ref_soft_map(f->means, f->prior_variances, posterior, block->symbols,
                                 &block->constellation));
        TRY(softbit_ref_mmse_detect(f->mmse, f->estimates, f->variances, f->samples, f->channels,
                                    f->means, f->prior_variances, vectors, f->noise_variance));
        TRY(softbit_ref_demap(chain->llr, f->estimates, block->symbols, &block->constellation, 0,
                              &demap));
        TRY(softbit_ref_chain_pass(chain, payload, result, options));
        for (size_t i = 0; i < chain_bits(block); i++)
            posterior[i] += chain->llr[i];
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_chain_receive_mimo(softbit_ref_chain *chain, softbit_ref_mmse *mmse,
                                              uint8_t *payload, softbit_chain_result *result,
                                              const softbit_cf64 *samples,
                                              const softbit_cf64 *channels, double noise_variance,
                                              const softbit_chain_options *given) {
    if (!mmse || !samples || !channels)
        return SOFTBIT_ERR_NULL;
    softbit_chain_options options;
    TRY(softbit_ref_chain_open(chain, &options, payload, result, given));
    const size_t symbols = chain->block.symbols;
    if (symbols % softbit_ref_mmse_streams(mmse) != 0)
        return SOFTBIT_ERR_FRAME_SIZE;
    softbit_cf64 *values = calloc(symbols, 2 * sizeof *values);
    double *variances = calloc(symbols, 2 * sizeof *variances);
    softbit_status status = SOFTBIT_ERR_MEMORY;
    if (values && variances) {
        const mimo_frame frame = {mmse,   samples,          channels,  noise_variance,
                                  values, values + symbols, variances, variances + symbols};
        status = cancel_and_decode(chain, &frame, payload, result, &options);
    }
    free(variances);
    free(values);
    return status;
}

softbit_status softbit_ref_chain_receive_coloured(softbit_ref_chain *chain, uint8_t *payload,
                                                  softbit_chain_result *result,
                                                  const softbit_cf64 *samples,
                                                  const softbit_chain_options *given) {
    softbit_chain_options options;
    TRY(softbit_ref_chain_open(chain, &options, payload, result, given));
    while (!result->crc_ok && result->passes < options.passes) {
        TRY(softbit_ref_whiten(chain->llr, NULL, samples, result->passes ? chain->extrinsic : NULL,
                               chain->block.symbols, &chain->block.constellation));
        TRY(softbit_ref_chain_pass(chain, payload, result, &options));
    }
    return SOFTBIT_OK;
}
