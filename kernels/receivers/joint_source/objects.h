/* What create.c shares with `_size` and `_init`. */
#ifndef SOFTBIT_JOINT_SOURCE_OBJECTS_H
#define SOFTBIT_JOINT_SOURCE_OBJECTS_H

#include "core/object.h"

object_builder softbit_joint_source_receiver_build, softbit_joint_source_transmitter_build;

#endif
