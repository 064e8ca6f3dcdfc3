#include "simd/portable/q31.h"
