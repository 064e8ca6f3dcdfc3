#include "simd/x86/carryless.h"

#define POLY_IS_NATIVE true
