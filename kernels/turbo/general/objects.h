#ifndef SOFTBIT_TURBO_GENERAL_OBJECTS_H
#define SOFTBIT_TURBO_GENERAL_OBJECTS_H

#include "core/object.h"

object_builder softbit_turbo_encoder_build, softbit_turbo_decoder_build;

#endif
