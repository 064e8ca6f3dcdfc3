#include <softbit/trellis.h>

#include "trellis/shared.h"

softbit_status softbit_siso_create(softbit_siso **siso, const softbit_trellis *trellis,
                                   const softbit_siso_config *config) {
    return softbit_object_create(softbit_siso_build, siso, trellis, config);
}

void softbit_siso_destroy(softbit_siso *siso) { softbit_object_destroy(siso); }
