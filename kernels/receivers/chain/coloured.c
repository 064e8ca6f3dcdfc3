/* The whitener in a chain's loop. */
#include "receivers/chain/shared.h"

/* The samples are in one of the two formats. */
static softbit_status receive(softbit_chain *chain, softbit_whitener *whitener, uint8_t *payload,
                              softbit_chain_result *result, const softbit_ci16 *fixed,
                              const softbit_cf32 *floats, const softbit_chain_options *options) {
    chain_loop loop;
    TRY(softbit_chain_open(&loop, chain, payload, result, options));
    const chain_block *block = loop.block;
    while (chain_goes_on(&loop)) {
        const softbit_llr *priors = result->passes > 0 ? loop.feedback : NULL;
        TRY(fixed ? softbit_whiten_ci16(whitener, loop.llr, NULL, fixed, priors, block->symbols,
                                        &block->constellation)
                  : softbit_whiten_cf32(whitener, loop.llr, NULL, floats, priors, block->symbols,
                                        &block->constellation));
        TRY(softbit_chain_pass(&loop, FEED_NEXT_PASS));
    }
    return SOFTBIT_OK;
}

softbit_status softbit_chain_receive_coloured_ci16(softbit_chain *chain, softbit_whitener *whitener,
                                                   uint8_t *payload, softbit_chain_result *result,
                                                   const softbit_ci16 *samples,
                                                   const softbit_chain_options *options) {
    return receive(chain, whitener, payload, result, samples, NULL, options);
}

softbit_status softbit_chain_receive_coloured_cf32(softbit_chain *chain, softbit_whitener *whitener,
                                                   uint8_t *payload, softbit_chain_result *result,
                                                   const softbit_cf32 *samples,
                                                   const softbit_chain_options *options) {
    return receive(chain, whitener, payload, result, NULL, samples, options);
}
