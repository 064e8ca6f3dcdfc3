#include <softbit/joint_source.h>

#include "core/heap.h"

softbit_status softbit_joint_source_receiver_create(softbit_joint_source_receiver **receiver,
                                                    const softbit_joint_source_config *config) {
    CREATE_ON_HEAP(softbit_joint_source_receiver, receiver, config);
}

void softbit_joint_source_receiver_destroy(softbit_joint_source_receiver *receiver) {
    softbit_heap_release(receiver);
}

softbit_status
softbit_joint_source_transmitter_create(softbit_joint_source_transmitter **transmitter,
                                        const softbit_joint_source_config *config) {
    CREATE_ON_HEAP(softbit_joint_source_transmitter, transmitter, config);
}

void softbit_joint_source_transmitter_destroy(softbit_joint_source_transmitter *transmitter) {
    softbit_heap_release(transmitter);
}
