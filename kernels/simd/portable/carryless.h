#include <simde/x86/clmul.h>

#define POLY_IS_NATIVE false
#include "simd/x86/carryless.h"
