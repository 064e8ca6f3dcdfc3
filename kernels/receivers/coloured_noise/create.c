#include <softbit/coloured_noise.h>

#include "core/heap.h"

softbit_status softbit_coloured_noise_receiver_create(softbit_coloured_noise_receiver **receiver,
                                                      const softbit_coloured_noise_config *config) {
    CREATE_ON_HEAP(softbit_coloured_noise_receiver, receiver, config);
}

void softbit_coloured_noise_receiver_destroy(softbit_coloured_noise_receiver *receiver) {
    softbit_heap_release(receiver);
}
