/* The stored reorderings of parts.h, for int8 lanes. A part has 16 of them. */
#ifndef SOFTBIT_SIMD_BYTE_ORDER_H
#define SOFTBIT_SIMD_BYTE_ORDER_H

#include "simd/int8.h"
#include "simd/parts.h"

typedef struct {
    int8_t sources[V8_LANES];
} v8_order;

SIMD_INLINE void v8_order_set(v8_order *order, v8 sources);
SIMD_INLINE v8 v8_reorder(v8 x, const v8_order *order);
SIMD_INLINE uint16_t v8_scatter_plan(v8_order *order, v8 sources, size_t index);
SIMD_INLINE void v8_scatter(void *to, uint16_t address, v8 x, const v8_order *order);

#include SIMD_IMPL(byte_order.h)

#ifndef SOFTBIT_TARGET_AVX512
SIMD_INLINE void v8_order_set(v8_order *order, v8 sources) { v8_store(order->sources, sources); }
#endif

#ifndef SOFTBIT_TARGET_AVX2
SIMD_INLINE uint16_t v8_scatter_plan(v8_order *order, v8 sources, size_t index) {
    v8_order_set(order, sources);
    return (uint16_t)(index * sizeof(v8));
}
SIMD_INLINE void v8_scatter(void *to, uint16_t address, v8 x, const v8_order *order) {
#ifdef SOFTBIT_TARGET_PORTABLE
    reorder_bytes((int8_t *)to + address, x, order);
#else
    v8_store((int8_t *)to + address, v8_reorder(x, order));
#endif
}
#endif

#endif
