/* What create.c shares with `_size` and `_init`. */
#ifndef SOFTBIT_COLOURED_NOISE_OBJECTS_H
#define SOFTBIT_COLOURED_NOISE_OBJECTS_H

#include "core/object.h"

object_builder softbit_coloured_noise_receiver_build;

#endif
