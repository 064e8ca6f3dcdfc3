/* What other families may use: the trellis step of a recursive code of up to 16 states. */
#ifndef SOFTBIT_TURBO_SHARED_SIMD_H
#define SOFTBIT_TURBO_SHARED_SIMD_H

#define RSC_STATES 16
#include "turbo/bcjr/step-inl.h"

#endif
