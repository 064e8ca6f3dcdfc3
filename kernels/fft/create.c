#include "fft/plan.h"

softbit_status softbit_fft_create(softbit_fft **fft, const softbit_fft_config *config) {
    return softbit_object_create(softbit_fft_build, fft, NULL, config);
}

void softbit_fft_destroy(softbit_fft *fft) { softbit_object_destroy(fft); }
