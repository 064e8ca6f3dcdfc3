/* A fork: each path may keep the sign of its LLR or flip it, and the best of these candidates
 * survive. It takes no branch, so a block's decoding time does not depend on its noise. */
#include "polar/rows-inl.h"

/* ---- A bitonic network, which sorts two rows at once ---- */

/* Call the bits of a key's place in its part x, y and z, from the lowest, and its row r. A minimum
 * and a maximum compare the keys whose places differ in the bit that now tells the two vectors
 * apart. Zips turn the next bit into that one. In the comments, that bit stands before the bar,
 * and those of the lane after it. */
typedef struct {
    v16 a, b;
} two_vectors;

SIMD_INLINE two_vectors compared(v16 a, v16 b) {
    return (two_vectors){v16_min(a, b), v16_max(a, b)};
}
SIMD_INLINE two_vectors zipped(two_vectors x) {
    return (two_vectors){v16_zip_low(x.a, x.b), v16_zip_high(x.a, x.b)};
}
SIMD_INLINE two_vectors zipped_and_compared(two_vectors x) {
    x = zipped(x);
    return compared(x.a, x.b);
}

SIMD_INLINE two_vectors sorted_in_parts(two_vectors x) {
    static const int16_t turned[2][PART_LANES] = {
        {LANE_PICK(0), LANE_PICK(4), LANE_PICK(1), LANE_PICK(5), LANE_PICK(2), LANE_PICK(6),
         LANE_PICK(3), LANE_PICK(7)},
        {LANE_PICK(3), LANE_PICK(7), LANE_PICK(2), LANE_PICK(6), LANE_PICK(1), LANE_PICK(5),
         LANE_PICK(0), LANE_PICK(4)}};
    x = zipped_and_compared(x);                                        /* x | y z r */
    x = compared(v16_low_halves(x.a, x.b), v16_high_halves(x.b, x.a)); /* y | x z r */
    x = zipped(zipped_and_compared(x));                                /* z | r y x */
    x = compared(v16_pick_lanes(x.a, v16_splat_part(turned[0])),       /* z | y x r */
                 v16_pick_lanes(x.b, v16_splat_part(turned[1])));
    return zipped(zipped_and_compared(zipped_and_compared(x))); /* r | z y x */
}

/* The same, for parts that each rise and then fall. */
SIMD_INLINE two_vectors merged_in_parts(two_vectors x) {
    return zipped(zipped_and_compared(zipped_and_compared(zipped_and_compared(x))));
}

/* Of each two keys, the smaller goes where this bit of the lane's number is 0. */
SIMD_INLINE row exchanged(row keys, row partners, int bit) {
    const row upper = row_and(lane_numbers(), row_splat(bit));
    const row least = row_min(keys, partners), most = row_max(keys, partners);
    RETURN_ROW(bit >= V16_LANES
                   ? (c * V16_LANES & bit ? most.of[c] : least.of[c])
                   : v16_select(v16_equal(upper.of[c], v16_zero()), least.of[c], most.of[c]));
}

/* Takes sorted runs of `run` keys to where only the merging within each part is left. */
SIMD_INLINE row merged_across_parts(row keys, int run) {
    const row mirrored = row_lanes_xor(row_lanes_xor(keys, PART_LANES - 1), 2 * run - PART_LANES);
    keys = exchanged(keys, mirrored, run);
    return run > PART_LANES ? exchanged(keys, row_lanes_xor(keys, PART_LANES), PART_LANES) : keys;
}

/* The least half of the keys, in no particular order. `mirror` reverses the list. */
SIMD_INLINE row survivors(row kept, row flipped, row mirror) {
    UNROLLED (round, __builtin_ctz(SPAN / PART_LANES) + 1) {
        if (round > 0) {
            kept = merged_across_parts(kept, PART_LANES << (round - 1));
            flipped = merged_across_parts(flipped, PART_LANES << (round - 1));
        }
        UNROLLED (c, COLUMNS) {
            const two_vectors keys = {kept.of[c], flipped.of[c]};
            const two_vectors sorted = round == 0 ? sorted_in_parts(keys) : merged_in_parts(keys);
            kept.of[c] = sorted.a;
            flipped.of[c] = sorted.b;
        }
    }
    return row_min(kept, follow(flipped, mirror));
}

/* ---- The paths ---- */

typedef struct {
    row metrics;  /* 0 to 32767, the lower the likelier */
    row parities; /* from the top bit down, the XOR of the data at positions 0 to 4 modulo 5 */
    row idle;     /* 32767 in the lanes that a short list leaves over, and 0 in the others */
    row mirror;
} path_list;

/* What each path has decided in a node. */
typedef struct {
    row bits; /* as the node returns them, from the top bit down */
    row origin;
} outcome;

SIMD_INLINE path_list first_path(size_t list) {
    const row from_end = row_sub_sat(row_splat((int)list - 1), path_numbers());
    const row others = row_top_masks(row_sub_sat(row_splat(0), path_numbers()));
    return (path_list){.metrics = row_right(others, 1),
                       .parities = row_splat(0),
                       .idle = row_right(row_top_masks(from_end), 1),
                       .mirror = origin_of(row_max(from_end, row_splat(0)))};
}

/* A bit that is taken for 0 costs the size of a negative LLR. */
SIMD_INLINE row paid(row metrics, row llr) {
    return row_sub_sat(metrics, row_min(llr, row_splat(0)));
}

SIMD_INLINE row least_in_parts(row x) { RETURN_ROW(v16_least_in_parts(x.of[c])); }

/* A key is the metric, then the path, then 1 for a flip; less 32768, as the minimum is signed. */
SIMD_INLINE row keys_of(row metrics, int flip) {
    const row names = row_or(row_left(path_numbers(), 1), row_splat(INT16_MIN + flip));
    const row high = row_left(row_min(metrics, row_splat(POLAR_METRIC_LIMIT)), POLAR_NAME_BITS);
    return row_xor(SPAN > 8 ? row_and(high, row_splat(-2 * SPAN)) : high, names);
}

/* Only the short forks are worth a copy at each position of a node. */
#if SIMD_FAST_PICKS && SPAN == 8 && WIDTH <= 2 * V16_LANES
#define FORK_LINKAGE SIMD_INLINE
#else
#define FORK_LINKAGE static __attribute__((noinline))
#endif

FORK_LINKAGE outcome fork_paths(path_list *paths, row llr) {
    row best = least_in_parts(row_max(paths->metrics, paths->idle));
    UNROLLED (round, __builtin_ctz(SPAN / PART_LANES))
        best = row_min(best, row_lanes_xor(best, PART_LANES << round));
    const row metrics = row_max(row_sub_sat(paths->metrics, best), paths->idle);

    const row keys = survivors(keys_of(metrics, 0), keys_of(row_add_sat(metrics, row_abs(llr)), 1),
                               paths->mirror);
    const row high = row_xor(keys, row_splat(INT16_MIN));
    paths->metrics =
        row_right(SPAN > 8 ? row_and(high, row_splat(-2 * SPAN)) : high, POLAR_NAME_BITS);
    const row origin = origin_of_doubled(row_and(keys, row_splat(2 * SPAN - 2)));
    const row signs = follow(row_and(llr, row_splat(INT16_MIN)), origin);
    return (outcome){row_xor(signs, row_left(keys, 15)), origin};
}
