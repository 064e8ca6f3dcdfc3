/** The reference of <softbit/doa.h>, and the Cramer-Rao bounds that need no decoder. */
#ifndef SOFTBIT_REF_DOA_H
#define SOFTBIT_REF_DOA_H

#include <softbit/doa.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

typedef struct softbit_ref_doa_receiver softbit_ref_doa_receiver;

SOFTBIT_API softbit_status softbit_ref_doa_receiver_create(
    softbit_ref_doa_receiver **receiver, const softbit_doa_receiver_config *config);
SOFTBIT_API void softbit_ref_doa_receiver_destroy(softbit_ref_doa_receiver *receiver);

SOFTBIT_API softbit_status softbit_ref_doa_receive(softbit_ref_doa_receiver *receiver,
                                                   uint8_t *bits, softbit_doa_result *result,
                                                   const softbit_cf64 *snapshots,
                                                   const double *priors, size_t channels,
                                                   size_t count,
                                                   const softbit_doa_options *options);

SOFTBIT_API softbit_status softbit_ref_doa_likelihood(softbit_ref_doa_receiver *receiver,
                                                      double *nats, double *information,
                                                      const double *angles, size_t count);

/**
 * The least variance of an unbiased estimate of the angle, from a frame of `max_snapshots`.
 *
 * @param snr     gain^2 / noise variance, at one antenna: a ratio above 0.
 * @param options Two things in them count: the estimator, and whether the gain is 0, which leaves
 *                the phase unknown.
 * @return SOFTBIT_ERR_RANGE for the code-aided estimator with a code. That bound depends on the
 *         decoder: average the `information` of softbit_doa_likelihood() over frames.
 */
SOFTBIT_API softbit_status softbit_ref_doa_bound(double *variance,
                                                 const softbit_doa_receiver_config *config,
                                                 double angle, double snr,
                                                 const softbit_doa_options *options);

SOFTBIT_END_DECLS
#endif
