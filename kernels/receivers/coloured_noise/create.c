#include <softbit/whitener.h>

#include "receivers/coloured_noise/streams.h"

softbit_status softbit_coloured_noise_receiver_create(softbit_coloured_noise_receiver **receiver,
                                                      const softbit_coloured_noise_config *config) {
    return softbit_object_create(softbit_coloured_noise_receiver_build, receiver, NULL, config);
}

void softbit_coloured_noise_receiver_destroy(softbit_coloured_noise_receiver *receiver) {
    softbit_object_destroy(receiver);
}

softbit_status softbit_whitener_create(softbit_whitener **whitener,
                                       const softbit_whitener_config *config) {
    return softbit_object_create(softbit_whitener_build, whitener, NULL, config);
}

void softbit_whitener_destroy(softbit_whitener *whitener) { softbit_object_destroy(whitener); }
