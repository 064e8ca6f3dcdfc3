/* The argument checks that LTE and NR have in common. */
#ifndef SOFTBIT_SPEC_TRANSPORT_ARGUMENTS_H
#define SOFTBIT_SPEC_TRANSPORT_ARGUMENTS_H

#include "core/common.h"

static inline softbit_status check_c_init(uint32_t c_init) {
    return c_init <= INT32_MAX ? SOFTBIT_OK : SOFTBIT_ERR_C_INIT;
}

static inline softbit_status check_selection(uint32_t rv, uint32_t soft_buffer_bits) {
    if (rv > 3)
        return SOFTBIT_ERR_RV;
    if (soft_buffer_bits > 0 && soft_buffer_bits < 8)
        return SOFTBIT_ERR_SOFT_BUFFER;
    return SOFTBIT_OK;
}

/* Either both outputs, or neither and a HARQ buffer to combine into. */
static inline softbit_status check_decode_outputs(const void *harq, const uint8_t *payload,
                                                  const void *result) {
    return (payload && result) || (harq && !payload && !result) ? SOFTBIT_OK : SOFTBIT_ERR_NULL;
}

#endif
