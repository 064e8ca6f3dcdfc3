#include "simd/x86/complex.h"
