#ifndef SOFTBIT_ROTATED_OBJECTS_H
#define SOFTBIT_ROTATED_OBJECTS_H

#include "core/object.h"

object_builder softbit_rotated_transmitter_build, softbit_rotated_receiver_build;

#endif
