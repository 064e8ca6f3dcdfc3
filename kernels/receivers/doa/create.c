#include <softbit/doa.h>

#include "core/heap.h"

softbit_status softbit_doa_receiver_create(softbit_doa_receiver **receiver,
                                           const softbit_doa_receiver_config *config) {
    CREATE_ON_HEAP(softbit_doa_receiver, receiver, config);
}

void softbit_doa_receiver_destroy(softbit_doa_receiver *receiver) {
    softbit_heap_release(receiver);
}
