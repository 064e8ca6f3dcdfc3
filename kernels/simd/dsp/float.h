#include "simd/portable/float.h"
