#include <softbit/space_time.h>

#include "receivers/space_time/kernels.h"

softbit_status softbit_space_time_transmitter_create(softbit_space_time_transmitter **transmitter,
                                                     const softbit_turbo_code *code,
                                                     const softbit_space_time_config *config) {
    return softbit_object_create(softbit_space_time_transmitter_build, transmitter, code, config);
}

void softbit_space_time_transmitter_destroy(softbit_space_time_transmitter *transmitter) {
    softbit_object_destroy(transmitter);
}

softbit_status softbit_space_time_receiver_create(softbit_space_time_receiver **receiver,
                                                  const softbit_turbo_code *code,
                                                  const softbit_space_time_config *config) {
    return softbit_object_create(softbit_space_time_receiver_build, receiver, code, config);
}

void softbit_space_time_receiver_destroy(softbit_space_time_receiver *receiver) {
    softbit_object_destroy(receiver);
}
