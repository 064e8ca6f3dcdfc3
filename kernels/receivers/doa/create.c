#include <softbit/doa.h>

#include "receivers/doa/state.h"

softbit_status softbit_doa_receiver_create(softbit_doa_receiver **receiver,
                                           const softbit_doa_receiver_config *config) {
    return softbit_object_create(softbit_doa_receiver_build, receiver, NULL, config);
}

void softbit_doa_receiver_destroy(softbit_doa_receiver *receiver) {
    softbit_object_destroy(receiver);
}
