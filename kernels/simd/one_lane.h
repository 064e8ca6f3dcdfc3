/* Vectors of one lane, for a compact portable build. With no vector unit, a plain loop is a third
 * of the size of eight lanes spelt out, and no slower.
 *
 * A kernel whose lanes need not work together includes this after the other topics. From there on,
 * the names below are scalars, and any other operation does not compile with them. With the DSP
 * extension, a v8 is one word of four lanes. */
#ifndef SOFTBIT_SIMD_ONE_LANE_H
#define SOFTBIT_SIMD_ONE_LANE_H

#include "simd/int8.h"

#if defined(SOFTBIT_COMPACT) && defined(SOFTBIT_TARGET_PORTABLE)
#define SIMD_ONE_LANE

#undef V16_LANES
#define V16_LANES 1
#define v16 int16_t
#define v16_mask bool

static inline int32_t lane_min(int32_t a, int32_t b) { return a < b ? a : b; }
static inline int32_t lane_max(int32_t a, int32_t b) { return a > b ? a : b; }

#define v16_splat(x) ((v16)(x))
#define v16_zero() ((v16)0)
#define v16_lane_numbers() ((v16)0)
#define v16_load(from) (*(from))
#define v16_store(to, x) (*(to) = (x))
#define v16_load_first(from, count) ((count) > 0 ? *(from) : (v16)0)
#define v16_load_up_to v16_load_first
#define v16_store_first(to, x, count) ((count) > 0 ? (void)(*(to) = (x)) : (void)0)
#define v16_add(a, b) ((v16)((a) + (b)))
#define v16_sub(a, b) ((v16)((a) - (b)))
#define v16_add_sat(a, b) ((v16)lane_max(lane_min((a) + (b), INT16_MAX), INT16_MIN))
#define v16_min(a, b) ((v16)lane_min(a, b))
#define v16_max(a, b) ((v16)lane_max(a, b))
#define v16_limit(x, most) v16_max(v16_min(x, most), -(most))
#define v16_abs(x) ((v16)__builtin_abs(x))
#define v16_mul_q15(a, b) ((v16)(((a) * (b) + 0x4000) >> 15))
#define v16_shift_left(x, bits) ((v16)((uint16_t)(x) << (bits)))
#define v16_shift_right(x, bits) ((v16)((x) >> (bits)))
#define v16_less(a, b) ((a) < (b))
#define v16_equal(a, b) ((a) == (b))
#define v16_select(mask, if_true, if_false) ((mask) ? (if_true) : (if_false))
#define v16_any(mask) (mask)
#define v16_sum(x) (x)
#define v16_least(x) (x)

#ifdef SIMD_IN_WORDS
#define V8_LANES 4
#define v8 uint32_t
#define v8_splat(x) word_of_bytes((uint8_t)(x))
#define v8_load(from) word_load(from, 0)
#define v8_store(to, x) word_store(to, 0, x)
#define v8_sub word_usub8
#define v8_add_unsigned_sat word_uqadd8
#define v8_min_unsigned word_min_unsigned8
#define v8_where_equal word_where_equal8
#define v8_min_tagged word_min_tagged8
#define v8_exchange word_exchange
#else
#define V8_LANES 1
#define v8 uint8_t
#define v8_splat(x) ((v8)(x))
#define v8_load(from) ((v8) * (from))
#define v8_store(to, x) (*(to) = (int8_t)(x))
#define v8_sub(a, b) ((v8)((a) - (b)))
#define v8_add_unsigned_sat(a, b) ((v8)lane_min((a) + (b), UINT8_MAX))
#define v8_min_unsigned(a, b) ((v8)lane_min(a, b))
#define v8_where_equal(a, b, if_equal, otherwise) ((a) == (b) ? (if_equal) : (otherwise))
#define v8_min_tagged(a, b, tag, tag_of_b) ((b) < (a) ? (*(tag) = (tag_of_b), (b)) : (a))
#define v8_exchange(x, distance) (x) /* no distance is below V8_LANES */
#endif
#define v8_load_table(entries) (entries)
#define v8_entry(table, index) ((v8)(table)[index]) /* only to compile: picks are slow here */
#define v8_and(a, b) ((v8)((a) & (b)))
#define v8_xor(a, b) ((v8)((a) ^ (b)))
#endif

#endif
