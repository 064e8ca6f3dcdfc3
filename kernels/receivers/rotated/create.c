#include <softbit/rotated.h>

#include "receivers/rotated/kernels.h"

softbit_status
softbit_rotated_transmitter_create(softbit_rotated_transmitter **transmitter,
                                   const softbit_rotated_code *code,
                                   const softbit_rotated_transmitter_config *config) {
    return softbit_object_create(softbit_rotated_transmitter_build, transmitter, code, config);
}

void softbit_rotated_transmitter_destroy(softbit_rotated_transmitter *transmitter) {
    softbit_object_destroy(transmitter);
}

softbit_status softbit_rotated_receiver_create(softbit_rotated_receiver **receiver,
                                               const softbit_rotated_code *code,
                                               const softbit_rotated_receiver_config *config) {
    return softbit_object_create(softbit_rotated_receiver_build, receiver, code, config);
}

void softbit_rotated_receiver_destroy(softbit_rotated_receiver *receiver) {
    softbit_object_destroy(receiver);
}
