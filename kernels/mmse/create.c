#include <softbit/mmse.h>

#include "mmse/kernels.h"

softbit_status softbit_mmse_create(softbit_mmse **mmse, const softbit_mmse_config *config) {
    return softbit_object_create(softbit_mmse_build, mmse, NULL, config);
}

void softbit_mmse_destroy(softbit_mmse *mmse) { softbit_object_destroy(mmse); }
