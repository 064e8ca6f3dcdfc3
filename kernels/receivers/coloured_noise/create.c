#include <softbit/coloured_noise.h>

#include "receivers/coloured_noise/streams.h"

softbit_status softbit_coloured_noise_receiver_create(softbit_coloured_noise_receiver **receiver,
                                                      const softbit_coloured_noise_config *config) {
    return softbit_object_create(softbit_coloured_noise_receiver_build, receiver, NULL, config);
}

void softbit_coloured_noise_receiver_destroy(softbit_coloured_noise_receiver *receiver) {
    softbit_object_destroy(receiver);
}
