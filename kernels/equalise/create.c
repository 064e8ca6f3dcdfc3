#include "equalise/estimator.h"

softbit_status softbit_estimator_create(softbit_estimator **estimator,
                                        const softbit_estimator_config *config) {
    return softbit_object_create(softbit_estimator_build, estimator, NULL, config);
}

void softbit_estimator_destroy(softbit_estimator *estimator) { softbit_object_destroy(estimator); }
