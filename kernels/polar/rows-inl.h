/* The list decoder's rows. A row holds one position of every path, in WIDTH lanes: one list of SPAN
 * lanes, or several side by side. When paths fork, a row follows them by a shuffle, and no path is
 * ever copied. With AVX2 and lists of 8, where a digit names a path:
 *
 *     one block      | position 0: 0 1 ... 7 | position 1: 0 1 ... 7 |      two rows to a vector
 *
 *     a batch        | block 0: 0 1 ... 7    | block 1: 0 1 ... 7    |      two vectors to a row
 *                    | block 2: 0 1 ... 7    | block 3: 0 1 ... 7    |
 *
 * The type `row` is at least a vector. In memory it holds ROWS rows; a single row repeats in it. */
#if !defined(SPAN) || !defined(WIDTH)
#error "Define SPAN and WIDTH"
#endif

#include "polar/kernels.h"
#include "polar/lanes.h"

enum { COLUMNS = WIDTH > V16_LANES ? WIDTH / V16_LANES : 1, ROWS = COLUMNS * V16_LANES / WIDTH };

typedef struct {
    v16 of[COLUMNS];
} row;

/* Ends a function that returns a row, given the value of its column `c`. */
#define RETURN_ROW(column)                                                                         \
    row result;                                                                                    \
    UNROLLED (c, COLUMNS)                                                                          \
        result.of[c] = (column);                                                                   \
    return result

#define DEFINE_ROW_OPERATION(name, operation)                                                      \
    SIMD_INLINE row name(row a, row b) { RETURN_ROW(operation(a.of[c], b.of[c])); }

DEFINE_ROW_OPERATION(row_add_sat, v16_add_sat)
DEFINE_ROW_OPERATION(row_sub_sat, v16_sub_sat)
DEFINE_ROW_OPERATION(row_mul, v16_mul)
DEFINE_ROW_OPERATION(row_min, v16_min)
DEFINE_ROW_OPERATION(row_max, v16_max)
DEFINE_ROW_OPERATION(row_and, v16_and)
DEFINE_ROW_OPERATION(row_or, v16_or)
DEFINE_ROW_OPERATION(row_xor, v16_xor)
DEFINE_ROW_OPERATION(row_times_sign, v16_times_sign)
DEFINE_ROW_OPERATION(row_pick, v16_pick_lanes)
DEFINE_ROW_OPERATION(row_first, first_llr)
DEFINE_ROW_OPERATION(row_sum, llr_sum)

SIMD_INLINE row row_splat(int x) { RETURN_ROW(v16_splat((int16_t)x)); }
SIMD_INLINE row row_abs(row x) { RETURN_ROW(v16_abs(x.of[c])); }
SIMD_INLINE row row_left(row x, int bits) { RETURN_ROW(v16_shift_left(x.of[c], bits)); }
SIMD_INLINE row row_right(row x, int bits) { RETURN_ROW(v16_shift_right_unsigned(x.of[c], bits)); }
/* All ones where the top bit is set. */
SIMD_INLINE row row_top_masks(row x) { RETURN_ROW(v16_shift_right(x.of[c], 15)); }

SIMD_INLINE row lane_numbers(void) {
    RETURN_ROW(v16_add(v16_lane_numbers(), v16_splat((int16_t)(c * V16_LANES))));
}
SIMD_INLINE row path_numbers(void) { return row_and(lane_numbers(), row_splat(SPAN - 1)); }
/* Which of its ROWS rows each lane is in. */
SIMD_INLINE row row_numbers(void) { return row_right(lane_numbers(), __builtin_ctz(WIDTH)); }

/* lanes_xor(), over the whole row. */
SIMD_INLINE row row_lanes_xor(row x, int mask) {
    RETURN_ROW(lanes_xor(x.of[(c ^ mask / V16_LANES) % COLUMNS], mask % V16_LANES));
}

SIMD_INLINE row load_row(const row *rows, int index) {
    if (ROWS == 1)
        return rows[index];
    const int16_t *from = (const int16_t *)rows + index * WIDTH;
    RETURN_ROW(WIDTH == PART_LANES ? v16_splat_part(from) : v16_load_halves(from, from));
}

/* ---- Following the paths ---- */

/* An origin gives, for each path, the LANE_PICK() of the path that it continues. */
SIMD_INLINE row origin_of_doubled(row twice_the_path) {
    _Static_assert(LANE_PICK(1) == 0x0302, "a pick is the numbers of a lane's two bytes");
    return row_or(row_left(twice_the_path, 8), row_or(twice_the_path, row_splat(LANE_PICK(0))));
}
SIMD_INLINE row origin_of(row paths) { return origin_of_doubled(row_left(paths, 1)); }
SIMD_INLINE row same_paths(void) { return origin_of(path_numbers()); }

/* Long lists in short vectors, and picks that go lane by lane, would make too much code inline. */
#if SIMD_FAST_PICKS && (SPAN == 8 || V16_LANES > 8)
#define FOLLOW_LINKAGE SIMD_INLINE
#else
#define FOLLOW_LINKAGE static __attribute__((noinline))
#endif

/* Gives each path the value of the path that it continues. */
FOLLOW_LINKAGE row follow(row x, row origin) {
    if (SPAN == PART_LANES)
        return row_pick(x, origin);
    if (SIMD_CHEAP_SWITCHING) {
        const row paths = row_and(row_right(origin, 1), row_splat(SPAN - 1));
        const row lanes = row_or(paths, row_and(lane_numbers(), row_splat(-SPAN)));
        RETURN_ROW(v16_permute(x.of[c], lanes.of[c]));
    }
    /* A pick stays within its part, so bring each other part there in turn. */
    const row picks = row_and(origin, row_splat(0x0F0F));
    const row distance = row_and(row_xor(origin, same_paths()), row_splat(0xF0));
    row moved = row_pick(x, picks);
    UNROLLED (other, SPAN / PART_LANES - 1) {
        const int lanes = (other + 1) * PART_LANES;
        const row offered = row_pick(row_lanes_xor(x, lanes), picks);
        UNROLLED (c, COLUMNS)
            moved.of[c] = v16_select(v16_equal(distance.of[c], v16_splat((int16_t)(2 * lanes))),
                                     offered.of[c], moved.of[c]);
    }
    return moved;
}
