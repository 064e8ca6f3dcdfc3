/* What add-compare-select needs when the states of one trellis lie in int8 lanes. */
#ifndef SOFTBIT_SIMD_EXCHANGE_H
#define SOFTBIT_SIMD_EXCHANGE_H

#include "simd/int8.h"
#include "simd/streams.h"

/* Lane i is lane i ^ distance, for a power of two below V8_LANES. */
SIMD_INLINE v8 v8_exchange(v8 x, int distance);
SIMD_INLINE v8 v8_where_equal(v8 a, v8 b, v8 if_equal, v8 otherwise);
/* v8_min_unsigned(). `tag` comes with a, and becomes `tag_of_b` wherever b is the smaller. */
SIMD_INLINE v8 v8_min_tagged(v8 a, v8 b, v8 *tag, v8 tag_of_b);

/* Entry `index`, from 0 to 15, of what v8_load_table() gave. */
SIMD_INLINE v8 v8_entry(v8 table, v8 index) {
    return v8_of_pairs(v16_pick_bytes(v16_of_bytes(table), v16_of_bytes(index)));
}

/* 0, 1, 2, ... */
SIMD_INLINE v8 v8_lane_numbers(void) {
    return v8_of_pairs(v16_add(v16_mul(v16_lane_numbers(), v16_splat(0x0202)), v16_splat(0x0100)));
}

#include SIMD_IMPL(exchange.h)

#ifndef SIMD_IN_WORDS
SIMD_INLINE v8 v8_min_tagged(v8 a, v8 b, v8 *tag, v8 tag_of_b) {
    const v8 least = v8_min_unsigned(a, b);
    *tag = v8_where_equal(least, a, *tag, tag_of_b);
    return least;
}
#endif

#endif
