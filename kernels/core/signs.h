/* Hard decisions: a negative LLR is a 1, and the first bit goes on top. Magnitudes are taken of
 * LLRs above -32768. */
#ifndef SOFTBIT_CORE_SIGNS_H
#define SOFTBIT_CORE_SIGNS_H

#include "core/transpose.h"
#include "simd/int8.h"

/* Ties go away from 0, so there is no bias, and no decision is lost. Not for 32767. */
SIMD_INLINE v16 halved_llrs(v16 x) {
    return v16_shift_right(v16_add(v16_add(x, v16_splat(1)), v16_shift_right(x, 15)), 1);
}

/* ---- LLRs in a plain array ---- */

/* The product gathers the sign bits into one byte. */
static inline uint8_t signs_of_eight(const int16_t *llr) {
    uint64_t words[2];
    memcpy(words, llr, sizeof words);
    const uint64_t lowest = 0x0001000100010001;
    const uint64_t signs = (words[0] >> 15 & lowest) << 4 | (words[1] >> 15 & lowest);
    return (uint8_t)(signs * 0x0008000400020001 >> 48);
}

/* The signs of 8 V16_LANES values, as an int8 in each lane. It also lowers `weakest`. */
SIMD_INLINE v16 sign_bytes(const int16_t *llr, v16 *weakest) {
    size_t offsets[V16_PARTS];
    offsets_in_lane_order(offsets, 8);
    v16 eight[PART_LANES];
    load_strided_lanes(eight, llr, 8, offsets);
    UNROLLED (i, PART_LANES)
        *weakest = v16_min(*weakest, v16_abs(eight[i]));
    v16 bytes = v16_shift_right(eight[0], 15);
    UNROLLED (i, 7)
        bytes = v16_sub(v16_add(bytes, bytes), v16_shift_right(eight[1 + i], 15));
    return bytes;
}

/* Packs `count` decisions, and returns the smallest magnitude. It overwrites the values after
 * them, up to a multiple of V16_LANES. */
static inline int16_t pack_decisions(uint8_t *bits, int16_t *llr, size_t count) {
    enum { GROUP = 8 * V16_LANES };
    for (size_t i = count; i % V16_LANES != 0; i++)
        llr[i] = INT16_MAX;
    const size_t body = count - count % GROUP;
    v16 weakest = v16_splat(INT16_MAX);
    for (size_t i = 0; i < body; i += GROUP)
        v16_store_int8_sat((int8_t *)bits + i / 8, sign_bytes(llr + i, &weakest));
    for (size_t i = body; i < count; i += 8)
        bits[i / 8] = signs_of_eight(llr + i);
    for (size_t i = body; i < count; i += V16_LANES)
        weakest = v16_min(weakest, v16_abs(v16_load(llr + i)));
    return v16_least(weakest);
}

/* ---- LLRs in rows, with a sequence in each lane ---- */

/* The smallest magnitude in each lane. */
SIMD_INLINE v16 weakest_of_rows(const v16 *rows, size_t count) {
    v16 weakest[2] = {v16_abs(rows[0]), v16_abs(rows[count - 1])};
    for (size_t at = 0; at + 2 <= count; at += 2)
        UNROLLED (chain, 2)
            weakest[chain] = v16_min(weakest[chain], v16_abs(rows[at + chain]));
    return v16_min(weakest[0], weakest[1]);
}

/* The sign, `places` bits below the top. */
SIMD_INLINE v16 sign_at(v16 x, int places) {
    return v16_and(v16_shift_right_unsigned(x, places), v16_splat((int16_t)(0x8000 >> places)));
}

/* In each lane, the signs of the first 16 rows; with fewer rows, zeros follow. */
SIMD_INLINE v16 signs_of_rows(const v16 *rows, size_t count) {
    v16 signs[2] = {v16_zero(), v16_zero()};
    if (count >= 16) {
        UNROLLED (row, 16)
            signs[row % 2] = v16_or(signs[row % 2], sign_at(rows[row], row));
        return v16_or(signs[0], signs[1]);
    }
    for (size_t row = count; row-- > 0;)
        signs[0] = v16_or(v16_shift_right_unsigned(signs[0], 1), sign_at(rows[row], 0));
    return signs[0];
}

/* ---- The same for rows of int8 pairs ---- */

/* As unsigned bytes. */
SIMD_INLINE v16 weakest_of_byte_rows(const v16 *rows, size_t count) {
    v8 weakest[2] = {v8_abs(v8_of_pairs(rows[0])), v8_abs(v8_of_pairs(rows[count - 1]))};
    for (size_t at = 0; at + 2 <= count; at += 2)
        UNROLLED (chain, 2)
            weakest[chain] = v8_min_unsigned(weakest[chain], v8_abs(v8_of_pairs(rows[at + chain])));
    return v16_of_bytes(v8_min_unsigned(weakest[0], weakest[1]));
}

/* In each byte, the signs of the first 8 rows; with fewer rows, zeros follow. */
SIMD_INLINE v16 sign_bytes_of_rows(const v16 *rows, size_t count) {
    const v16 tops = v16_of_bytes(v8_splat(INT8_MIN));
    v16 signs = v16_zero();
    if (count >= 8) {
        UNROLLED (row, 8)
            signs = v16_or(signs, v16_shift_right_unsigned(v16_and(rows[row], tops), row));
        return signs;
    }
    for (size_t row = count; row-- > 0;)
        signs = v16_or(v16_shift_right_unsigned(signs, 1), v16_and(rows[row], tops));
    return signs;
}

/* signs_of_rows() for the low bytes, and for the high. */
SIMD_INLINE void signs_of_byte_rows(v16 *low, v16 *high, const v16 *rows, size_t count) {
    const size_t first_count = min_size(count, 8);
    const v16 first = sign_bytes_of_rows(rows, first_count);
    const v16 second = sign_bytes_of_rows(rows + first_count, count - first_count);
    *low = v16_or(v16_shift_left(first, 8), v16_and(second, v16_splat(0xFF)));
    *high = v16_or(v16_and(first, v16_splat(~0xFF)), v16_shift_right_unsigned(second, 8));
}

#endif
