#include "simd/portable/across.h"
