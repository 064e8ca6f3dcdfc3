/* The tables of the reference signals, and the checks of their arguments. */
#ifndef SOFTBIT_SPEC_OFDM_PILOTS_H
#define SOFTBIT_SPEC_OFDM_PILOTS_H

#include <softbit/ofdm.h>

#include "spec/transport/arguments.h"

enum { BASE_GROUPS = 30, LEAST_HOPPING_SUBCARRIERS = 72 };

/* A short base sequence, in eighths of a turn. NULL from 36 subcarriers on. */
const int8_t *softbit_base_phases(size_t subcarriers, uint32_t group);

static inline softbit_status check_zadoff_chu(uint32_t length, uint32_t root) {
    if (root == 0 || root >= length || length > 65536)
        return SOFTBIT_ERR_ZADOFF_CHU;
    while (root > 0) {
        const uint32_t rest = length % root;
        length = root;
        root = rest;
    }
    return length == 1 ? SOFTBIT_OK : SOFTBIT_ERR_ZADOFF_CHU;
}

static inline softbit_status check_gold_pilots(size_t first, uint32_t c_init) {
    return first > (size_t)1 << 24 ? SOFTBIT_ERR_TOO_LARGE : check_c_init(c_init);
}

static inline softbit_status check_base_sequence(size_t subcarriers, uint32_t group,
                                                 uint32_t number, uint32_t cyclic_shift) {
    const bool valid = subcarriers > 0 && subcarriers % 12 == 0 && subcarriers <= 3300 &&
                       group < BASE_GROUPS && cyclic_shift < 12 &&
                       number <= (subcarriers >= LEAST_HOPPING_SUBCARRIERS);
    return valid ? SOFTBIT_OK : SOFTBIT_ERR_BASE_SEQUENCE;
}

/* Checks it, and fills in the defaults. */
softbit_status softbit_read_pusch_pilot_config(softbit_lte_pusch_pilot_config *known,
                                               const softbit_lte_pusch_pilot_config *given,
                                               uint32_t slot);

#endif
