/** The reference of <softbit/viterbi.h>. It takes LLRs in nats. */
#ifndef SOFTBIT_REF_VITERBI_H
#define SOFTBIT_REF_VITERBI_H

#include <softbit/ref/core.h>
#include <softbit/viterbi.h>

SOFTBIT_BEGIN_DECLS

/** The likeliest block. For a stream, decode all of it as one with SOFTBIT_UNKNOWN_START. */
SOFTBIT_API softbit_status softbit_ref_viterbi_decode(uint8_t *bits, softbit_viterbi_result *result,
                                                      const double *llr,
                                                      const softbit_conv_code *code, size_t k,
                                                      const softbit_viterbi_options *options);

/** What softbit_viterbi_decode() gives, bit for bit, for LLRs that are whole eighths of a nat. */
SOFTBIT_API softbit_status softbit_ref_viterbi_decode_bit_true(
    uint8_t *bits, softbit_viterbi_result *result, const double *llr, const softbit_conv_code *code,
    size_t k, const softbit_viterbi_options *options);

SOFTBIT_END_DECLS
#endif
