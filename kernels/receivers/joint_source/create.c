#include <softbit/joint_source.h>

#include "receivers/joint_source/kernels.h"

softbit_status softbit_joint_source_receiver_create(softbit_joint_source_receiver **receiver,
                                                    const softbit_joint_source_config *config) {
    return softbit_object_create(softbit_joint_source_receiver_build, receiver, NULL, config);
}

void softbit_joint_source_receiver_destroy(softbit_joint_source_receiver *receiver) {
    softbit_object_destroy(receiver);
}

softbit_status
softbit_joint_source_transmitter_create(softbit_joint_source_transmitter **transmitter,
                                        const softbit_joint_source_config *config) {
    return softbit_object_create(softbit_joint_source_transmitter_build, transmitter, NULL, config);
}

void softbit_joint_source_transmitter_destroy(softbit_joint_source_transmitter *transmitter) {
    softbit_object_destroy(transmitter);
}
