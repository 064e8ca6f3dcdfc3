#include "simd/x86/octets.h"

#include "simd/portable/picks.h"
