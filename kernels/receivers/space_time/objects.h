/* What create.c shares with `_size` and `_init`. */
#ifndef SOFTBIT_SPACE_TIME_OBJECTS_H
#define SOFTBIT_SPACE_TIME_OBJECTS_H

#include "core/object.h"

object_builder softbit_space_time_transmitter_build, softbit_space_time_receiver_build;

#endif
