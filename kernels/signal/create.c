#include "signal/correlator.h"
#include "signal/resampler.h"
#include "signal/shifter.h"

softbit_status softbit_shifter_create(softbit_shifter **shifter,
                                      const softbit_shifter_config *config) {
    return softbit_object_create(softbit_shifter_build, shifter, NULL, config);
}

void softbit_shifter_destroy(softbit_shifter *shifter) { softbit_object_destroy(shifter); }

softbit_status softbit_resampler_create(softbit_resampler **resampler,
                                        const softbit_resampler_config *config) {
    return softbit_object_create(softbit_resampler_build, resampler, NULL, config);
}

void softbit_resampler_destroy(softbit_resampler *resampler) { softbit_object_destroy(resampler); }

softbit_status softbit_correlator_create(softbit_correlator **correlator,
                                         const softbit_correlator_config *config) {
    return softbit_object_create(softbit_correlator_build, correlator, NULL, config);
}

void softbit_correlator_destroy(softbit_correlator *correlator) {
    softbit_object_destroy(correlator);
}
