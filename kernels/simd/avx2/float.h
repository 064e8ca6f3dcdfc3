#include "simd/x86/float.h"
