#include <softbit/ofdm.h>

#include "ofdm/kernels.h"

softbit_status softbit_ofdm_create(softbit_ofdm **ofdm, const softbit_ofdm_config *config) {
    return softbit_object_create(softbit_ofdm_build, ofdm, NULL, config);
}

void softbit_ofdm_destroy(softbit_ofdm *ofdm) { softbit_object_destroy(ofdm); }
