#include "simd/x86/int8.h"

SIMD_INLINE v8 v8_load_table(const int8_t *entries) { return v8_load(entries); }
