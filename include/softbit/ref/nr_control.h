/** The reference of <softbit/nr_control.h>. */
#ifndef SOFTBIT_REF_NR_CONTROL_H
#define SOFTBIT_REF_NR_CONTROL_H

#include <softbit/nr_control.h>
#include <softbit/ref/polar.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_nr_control_encode(uint8_t *sent, const uint8_t *payload,
                                                         const softbit_nr_control *block);

/** Decodes one block. It is also the reference of the blind search, one candidate and RNTI at a
 * time. */
SOFTBIT_API softbit_status softbit_ref_nr_control_decode(uint8_t *payload,
                                                         softbit_polar_result *result,
                                                         const double *llr,
                                                         const softbit_nr_control *block,
                                                         const softbit_polar_options *options,
                                                         softbit_ref_polar_arithmetic arithmetic);

SOFTBIT_END_DECLS
#endif
