/** The references for <softbit/ldpc.h>. */
#ifndef SOFTBIT_REF_LDPC_H
#define SOFTBIT_REF_LDPC_H

#include <softbit/ldpc.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_ldpc_encode(uint8_t *codeword, const uint8_t *bits,
                                                   const softbit_ldpc_code *code);

/** With every field but `size` at zero, this is the ideal decoder. See docs/ldpc.md. */
typedef struct softbit_ref_ldpc_arithmetic {
    uint32_t size;
    /** From 4 to 16: posteriors are saturating integers of this width. Default: real numbers. */
    uint32_t posterior_bits;
    /** Nats per step. Default: an eighth for sum-product, and the kernel's choice for min-sum. */
    double step;
    uint32_t channel_max; /**< The limit on a channel value, in steps. Default: none. */
    uint32_t message_max; /**< The limit on a check's inputs, in steps. Default: none. */
    /** A row with a column of its own sends nothing to a bit whose input has reached this many
     *  steps. Default: it always sends. */
    uint32_t settled;
} softbit_ref_ldpc_arithmetic;

/** With this arithmetic, the reference has the kernel's soft output, bit for bit. */
SOFTBIT_API softbit_status softbit_ref_ldpc_kernel_arithmetic(
    softbit_ref_ldpc_arithmetic *arithmetic, const softbit_ldpc_options *options);

/**
 * Decodes one block, with LLRs in nats.
 *
 * @param arithmetic Or NULL, for the ideal decoder.
 */
SOFTBIT_API softbit_status softbit_ref_ldpc_decode(uint8_t *bits, double *soft,
                                                   softbit_ldpc_result *result, const double *llr,
                                                   const softbit_ldpc_code *code,
                                                   const softbit_ldpc_options *options,
                                                   const softbit_ref_ldpc_arithmetic *arithmetic);

SOFTBIT_END_DECLS
#endif
