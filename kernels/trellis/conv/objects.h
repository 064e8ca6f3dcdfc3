/* What create.c shares with `_size` and `_init`. */
#ifndef SOFTBIT_TRELLIS_CONV_OBJECTS_H
#define SOFTBIT_TRELLIS_CONV_OBJECTS_H

#include "core/object.h"

object_builder softbit_conv_decoder_build;

#endif
