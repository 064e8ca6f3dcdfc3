#include <softbit/rotated.h>

#include "core/heap.h"

softbit_status
softbit_rotated_transmitter_create(softbit_rotated_transmitter **transmitter,
                                   const softbit_rotated_code *code,
                                   const softbit_rotated_transmitter_config *config) {
    CREATE_ON_HEAP(softbit_rotated_transmitter, transmitter, code, config);
}

void softbit_rotated_transmitter_destroy(softbit_rotated_transmitter *transmitter) {
    softbit_heap_release(transmitter);
}

softbit_status softbit_rotated_receiver_create(softbit_rotated_receiver **receiver,
                                               const softbit_rotated_code *code,
                                               const softbit_rotated_receiver_config *config) {
    CREATE_ON_HEAP(softbit_rotated_receiver, receiver, code, config);
}

void softbit_rotated_receiver_destroy(softbit_rotated_receiver *receiver) {
    softbit_heap_release(receiver);
}
