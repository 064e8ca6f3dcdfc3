/** The reference of <softbit/convolutional.h>. */
#ifndef SOFTBIT_REF_CONVOLUTIONAL_H
#define SOFTBIT_REF_CONVOLUTIONAL_H

#include <softbit/convolutional.h>
#include <softbit/ref/trellis.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_conv_encode(uint8_t *codeword, const uint8_t *bits,
                                                   const softbit_conv_code *code, size_t k,
                                                   softbit_ends ends);

/**
 * The ideal decoder of one block.
 *
 * @param soft [k] The posterior LLRs, or NULL.
 */
SOFTBIT_API softbit_status softbit_ref_conv_decode(uint8_t *bits, double *soft, const double *llr,
                                                   const softbit_conv_code *code, size_t k,
                                                   const softbit_conv_options *options);

SOFTBIT_END_DECLS
#endif
