/** The reference of <softbit/polar.h>. */
#ifndef SOFTBIT_REF_POLAR_H
#define SOFTBIT_REF_POLAR_H

#include <softbit/polar.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

/** The ideal decoder's longest list. With 2^K paths it is an exhaustive search. */
#define SOFTBIT_REF_POLAR_MAX_LIST 4096

typedef enum softbit_ref_polar_arithmetic {
    SOFTBIT_REF_POLAR_IDEAL = 0,    /**< Min-sum, with no rounding or limits. */
    SOFTBIT_REF_POLAR_BIT_TRUE = 1, /**< The kernels' gain, limits and choice among ties. */
} softbit_ref_polar_arithmetic;

SOFTBIT_API softbit_status softbit_ref_polar_encode(uint8_t *codeword, const uint8_t *payload,
                                                    const softbit_polar_code *code);

/** Decodes one block. */
SOFTBIT_API softbit_status softbit_ref_polar_decode(uint8_t *payload, softbit_polar_result *result,
                                                    const double *llr,
                                                    const softbit_polar_code *code,
                                                    const softbit_polar_options *options,
                                                    softbit_ref_polar_arithmetic arithmetic);

SOFTBIT_END_DECLS
#endif
