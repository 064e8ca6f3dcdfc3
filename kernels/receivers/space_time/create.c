#include <softbit/space_time.h>

#include "core/heap.h"

softbit_status softbit_space_time_transmitter_create(softbit_space_time_transmitter **transmitter,
                                                     const softbit_turbo_code *code,
                                                     const softbit_space_time_config *config) {
    CREATE_ON_HEAP(softbit_space_time_transmitter, transmitter, code, config);
}

void softbit_space_time_transmitter_destroy(softbit_space_time_transmitter *transmitter) {
    softbit_heap_release(transmitter);
}

softbit_status softbit_space_time_receiver_create(softbit_space_time_receiver **receiver,
                                                  const softbit_turbo_code *code,
                                                  const softbit_space_time_config *config) {
    CREATE_ON_HEAP(softbit_space_time_receiver, receiver, code, config);
}

void softbit_space_time_receiver_destroy(softbit_space_time_receiver *receiver) {
    softbit_heap_release(receiver);
}
