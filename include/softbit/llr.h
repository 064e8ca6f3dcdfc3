/** LLRs from and to other number formats. */
#ifndef SOFTBIT_LLR_H
#define SOFTBIT_LLR_H

#include <softbit/core.h>

SOFTBIT_BEGIN_DECLS

/** Widens int8 LLRs of the same unit. */
SOFTBIT_API softbit_status softbit_llr_from_int8(const softbit_backend *backend, softbit_llr *llr,
                                                 const int8_t *narrow, size_t count);

/** Narrows to int8 in the same unit. It saturates at +-127, so that any result can be negated. */
SOFTBIT_API softbit_status softbit_llr_to_int8(const softbit_backend *backend, int8_t *narrow,
                                               const softbit_llr *llr, size_t count);

/**
 * Converts from nats.
 *
 * @return SOFTBIT_ERR_NAN if a value is NaN; `llr` then holds nothing of use.
 *
 * @par Numerics
 * Rounds to nearest, ties to even. Large values and infinities saturate at +-32767.
 */
SOFTBIT_API softbit_status softbit_llr_from_float(const softbit_backend *backend, softbit_llr *llr,
                                                  const float *nats, size_t count);

/**
 * Converts one block from floats at any scale, for a Max-Log decoder.
 *
 * The result is that of softbit_llr_from_float() on the values times 2^exponent. The exponent is 0
 * for true LLRs at an ordinary level. Otherwise it keeps the weak values from being rounded away,
 * and lets the strong ones saturate. Known bits, such as 1e30 or infinity, and placeholders, such
 * as 2.2e-16, do not move it.
 *
 * @param exponent Receives the exponent, unless it is NULL. Soft output times 2^-exponent is at the
 *                 scale of the input.
 * @param k        The number of information bits that the `count` values carry.
 * @return SOFTBIT_ERR_NAN if a value is NaN; `llr` then holds nothing of use.
 *
 * @par Numerics
 * docs/arithmetic.md defines the exponent, which is from -109 to 115.
 */
SOFTBIT_API softbit_status softbit_llr_from_float_block(const softbit_backend *backend,
                                                        softbit_llr *llr, int *exponent,
                                                        const float *values, size_t count,
                                                        size_t k);

/** Converts to nats, exactly. */
SOFTBIT_API softbit_status softbit_llr_to_float(const softbit_backend *backend, float *nats,
                                                const softbit_llr *llr, size_t count);

SOFTBIT_END_DECLS
#endif
