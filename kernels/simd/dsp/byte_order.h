#include "simd/portable/byte_order.h"
