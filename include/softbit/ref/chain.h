/** The reference of <softbit/chain.h>, with the ideal decoders and no limits. */
#ifndef SOFTBIT_REF_CHAIN_H
#define SOFTBIT_REF_CHAIN_H

#include <softbit/chain.h>
#include <softbit/ref/doa.h>
#include <softbit/ref/mmse.h>

SOFTBIT_BEGIN_DECLS

typedef struct softbit_ref_chain softbit_ref_chain;

SOFTBIT_API softbit_status softbit_ref_chain_create(softbit_ref_chain **chain,
                                                    const softbit_chain_config *config);
SOFTBIT_API void softbit_ref_chain_destroy(softbit_ref_chain *chain);

SOFTBIT_API softbit_status
softbit_ref_chain_begin_lte(softbit_ref_chain *chain, const softbit_lte_transmission *transmission);
SOFTBIT_API softbit_status softbit_ref_chain_begin_nr(softbit_ref_chain *chain,
                                                      const softbit_nr_transmission *transmission);

SOFTBIT_API softbit_status softbit_ref_chain_decode(softbit_ref_chain *chain, uint8_t *payload,
                                                    double *extrinsic, softbit_chain_result *result,
                                                    const double *llr,
                                                    const softbit_chain_options *options);

/** The same with the kernels' limits and decoders. It has their extrinsics, bit for bit. */
SOFTBIT_API softbit_status softbit_ref_chain_decode_bit_true(softbit_ref_chain *chain,
                                                             uint8_t *payload, double *extrinsic,
                                                             softbit_chain_result *result,
                                                             const double *llr,
                                                             const softbit_chain_options *options);

SOFTBIT_API softbit_status softbit_ref_chain_receive_mimo(
    softbit_ref_chain *chain, softbit_ref_mmse *mmse, uint8_t *payload,
    softbit_chain_result *result, const softbit_cf64 *samples, const softbit_cf64 *channels,
    double noise_variance, const softbit_chain_options *options);

SOFTBIT_API softbit_status softbit_ref_chain_receive_coloured(softbit_ref_chain *chain,
                                                              uint8_t *payload,
                                                              softbit_chain_result *result,
                                                              const softbit_cf64 *samples,
                                                              const softbit_chain_options *options);

SOFTBIT_API softbit_status softbit_ref_chain_receive_doa(
    softbit_ref_chain *chain, softbit_ref_doa_receiver *finder, uint8_t *payload,
    softbit_chain_result *result, softbit_doa_result *direction, const softbit_cf64 *snapshots,
    size_t channels, const softbit_doa_options *known, const softbit_chain_options *options);

SOFTBIT_END_DECLS
#endif
