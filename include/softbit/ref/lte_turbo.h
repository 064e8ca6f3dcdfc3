/** The reference of <softbit/lte_turbo.h>. */
#ifndef SOFTBIT_REF_LTE_TURBO_H
#define SOFTBIT_REF_LTE_TURBO_H

#include <softbit/lte_turbo.h>
#include <softbit/ref/iteration.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_lte_turbo_encode(uint8_t *codeword, const uint8_t *bits,
                                                        size_t k);

/**
 * Decodes one block.
 *
 * @param arithmetic NULL for the ideal decoder.
 */
SOFTBIT_API softbit_status softbit_ref_lte_turbo_decode(
    uint8_t *bits, double *soft, softbit_turbo_result *result, const double *llr, size_t k,
    const softbit_turbo_options *options, const softbit_ref_turbo_arithmetic *arithmetic);

/**
 * The arithmetic that softbit_lte_turbo_decode() chooses for this block. Given that, the
 * reference has the kernel's soft output, bit for bit.
 */
SOFTBIT_API softbit_status
softbit_ref_lte_turbo_kernel_arithmetic(softbit_ref_turbo_arithmetic *arithmetic, const double *llr,
                                        size_t k, const softbit_turbo_options *options);
/** The same for softbit_lte_turbo_batch_decode(). */
SOFTBIT_API softbit_status softbit_ref_lte_turbo_batch_kernel_arithmetic(
    softbit_ref_turbo_arithmetic *arithmetic, const double *llr, size_t k,
    const softbit_turbo_options *options);
/** Either of those, for a decoder whose configuration has these `metric_bits`. */
SOFTBIT_API softbit_status softbit_ref_lte_turbo_arithmetic_for(
    softbit_ref_turbo_arithmetic *arithmetic, const double *llr, size_t k,
    const softbit_turbo_options *options, uint32_t metric_bits, bool batch);

SOFTBIT_END_DECLS
#endif
