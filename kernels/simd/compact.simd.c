#include "simd/compact.h"

_Static_assert(V16_LANES <= SOFTBIT_MAX_LANES, "SOFTBIT_MAX_LANES is too small for this build");

#ifdef SIMD_CALLS_OPERATIONS
IN_CORE_REGISTERS v16 CALLED(v16_add)(v16 a, v16 b) { return (v16_add)(a, b); }
IN_CORE_REGISTERS v16 CALLED(v16_sub)(v16 a, v16 b) { return (v16_sub)(a, b); }
IN_CORE_REGISTERS v16_mask CALLED(v16_less)(v16 a, v16 b) { return (v16_less)(a, b); }
IN_CORE_REGISTERS v16_mask CALLED(v16_equal)(v16 a, v16 b) { return (v16_equal)(a, b); }
IN_CORE_REGISTERS v8 CALLED(v8_add)(v8 a, v8 b) { return (v8_add)(a, b); }
IN_CORE_REGISTERS v8 CALLED(v8_sub)(v8 a, v8 b) { return (v8_sub)(a, b); }
IN_CORE_REGISTERS v16 CALLED(v16_select)(v16_mask mask, v16 if_true, v16 if_false) {
    return (v16_select)(mask, if_true, if_false);
}
#endif
