/* Apart from code.c, of which the reference library has a copy that must export nothing. */
#include "spec/turbo/code.h"

softbit_status softbit_turbo_code_length(size_t *length, const softbit_turbo_code *code) {
    if (!length)
        return SOFTBIT_ERR_NULL;
    turbo_code known;
    TRY(softbit_turbo_code_read(&known, code));
    *length = known.length;
    return SOFTBIT_OK;
}

softbit_status softbit_turbo_code_order(uint32_t *order, const softbit_turbo_code *code) {
    if (!order)
        return SOFTBIT_ERR_NULL;
    turbo_code known;
    TRY(softbit_turbo_code_read(&known, code));
    softbit_turbo_code_list(order, &known);
    return SOFTBIT_OK;
}
