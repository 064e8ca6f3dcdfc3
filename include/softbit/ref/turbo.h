/** The reference of <softbit/turbo.h>. */
#ifndef SOFTBIT_REF_TURBO_H
#define SOFTBIT_REF_TURBO_H

#include <softbit/ref/iteration.h>
#include <softbit/turbo.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_turbo_encode(uint8_t *codeword, const uint8_t *bits,
                                                    const softbit_turbo_code *code);

typedef struct softbit_ref_turbo_decoder softbit_ref_turbo_decoder;

SOFTBIT_API softbit_status softbit_ref_turbo_decoder_create(softbit_ref_turbo_decoder **decoder,
                                                            const softbit_turbo_code *code);
SOFTBIT_API void softbit_ref_turbo_decoder_destroy(softbit_ref_turbo_decoder *decoder);

/**
 * The arithmetic that the kernel chooses for this block. Given that, the Max-Log reference has the
 * kernel's soft output, bit for bit.
 */
SOFTBIT_API softbit_status softbit_ref_turbo_kernel_arithmetic(
    softbit_ref_turbo_decoder *decoder, softbit_ref_turbo_arithmetic *arithmetic, const double *llr,
    const softbit_turbo_options *options);
/** The same, for a decoder whose configuration has these `metric_bits`. */
SOFTBIT_API softbit_status softbit_ref_turbo_arithmetic_for(
    softbit_ref_turbo_decoder *decoder, softbit_ref_turbo_arithmetic *arithmetic, const double *llr,
    const softbit_turbo_options *options, uint32_t metric_bits);

/** @param arithmetic Here and below, NULL for the ideal decoder. */
SOFTBIT_API softbit_status softbit_ref_turbo_decode(softbit_ref_turbo_decoder *decoder,
                                                    uint8_t *bits, double *soft,
                                                    softbit_turbo_result *result, const double *llr,
                                                    const softbit_turbo_options *options,
                                                    const softbit_ref_turbo_arithmetic *arithmetic);

SOFTBIT_API softbit_status softbit_ref_turbo_begin(softbit_ref_turbo_decoder *decoder,
                                                   const double *llr,
                                                   const softbit_turbo_options *options,
                                                   const softbit_ref_turbo_arithmetic *arithmetic);
SOFTBIT_API softbit_status softbit_ref_turbo_update(softbit_ref_turbo_decoder *decoder,
                                                    const double *llr);
SOFTBIT_API softbit_status softbit_ref_turbo_step(softbit_ref_turbo_decoder *decoder,
                                                  unsigned constituent);
SOFTBIT_API softbit_status softbit_ref_turbo_read(softbit_ref_turbo_decoder *decoder, uint8_t *bits,
                                                  double *soft, softbit_turbo_result *result);
SOFTBIT_API softbit_status softbit_ref_turbo_read_codeword(softbit_ref_turbo_decoder *decoder,
                                                           double *posterior, double *extrinsic);
SOFTBIT_API softbit_status softbit_ref_turbo_read_extrinsic(softbit_ref_turbo_decoder *decoder,
                                                            double *extrinsic,
                                                            unsigned constituent);
SOFTBIT_API softbit_status softbit_ref_turbo_write_extrinsic(softbit_ref_turbo_decoder *decoder,
                                                             const double *extrinsic,
                                                             unsigned constituent);

SOFTBIT_END_DECLS
#endif
