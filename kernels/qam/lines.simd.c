#include "qam/lines.h"

#include "qam/lanes.h"
#include "simd/octets.h"

enum { FIRST_ENTRY = LANE_PICK(0), ENTRY_STRIDE = LANE_PICK(1) - LANE_PICK(0) };

/* A plan in registers. Each part of a table holds all its entries. */
typedef struct {
    v16 knots[MOST_LINE_BITS], slopes_q15[MOST_LINE_BITS], bases;
    v16 rows[MOST_SEGMENTS]; /* see takes_rows() */
    v16 magnifier, largest, first_segment_end, segments_q15[2], entry_stride;
    vf shifter;
} vector_plan;

/* Whether a bit's LLR is the same line in every segment. */
SIMD_INLINE bool has_one_line(int bit, int axis_bits) {
    return axis_bits <= 2 && bit == axis_bits - 1;
}

/* Where picks go lane by lane, 256-QAM's eight of them give way to one transposition. Each lane
 * loads its segment's row: four knots, then four slopes. */
SIMD_INLINE bool takes_rows(int axis_bits) {
    return !SIMD_FAST_PICKS && SIMD_HAS_VECTOR_UNIT && axis_bits == MOST_LINE_BITS;
}

SIMD_INLINE v16 load_table(const int16_t entries[MOST_SEGMENTS], bool one_line) {
    return one_line ? v16_splat(entries[0]) : v16_load_strided((const uint8_t *)entries, 0);
}

SIMD_INLINE v16 look_up(v16 table, v16 entries, bool one_line) {
    return one_line ? table : v16_pick_lanes(table, entries);
}

SIMD_INLINE void load_plan(vector_plan *to, const line_plan *plan, int axis_bits) {
    UNROLLED (bit, axis_bits) {
        to->knots[bit] = load_table(plan->knots[bit], has_one_line(bit, axis_bits));
        to->slopes_q15[bit] = load_table(plan->slopes_q15[bit], has_one_line(bit, axis_bits));
    }
    if (takes_rows(axis_bits)) {
        memcpy(to->rows, to->knots, sizeof to->knots);
        memcpy(to->rows + MOST_LINE_BITS, to->slopes_q15, sizeof to->slopes_q15);
        v16_transpose_parts(to->rows);
    }
    to->bases = load_table(plan->bases, has_one_line(0, axis_bits));
    to->magnifier = v16_splat(plan->magnifier);
    to->largest = v16_splat(plan->largest);
    to->first_segment_end = v16_splat(plan->first_segment_end);
    UNROLLED (i, 2)
        to->segments_q15[i] = v16_splat(plan->segments_q15[i]);
    to->entry_stride = v16_splat(ENTRY_STRIDE);
    SIMD_PIN(to->entry_stride); /* or the product by it becomes two shifts and a sum */
    to->shifter = vf_splat((float)(3 << (22 - plan->fraction_bits)));
}

/* Adding the shifter rounds a float into its low mantissa bits. A large one or a NaN saturates. */
SIMD_INLINE v16 load_parts(const void *symbols, size_t first, vf shifter, bool floats) {
    if (!floats)
        return v16_load((const int16_t *)symbols + first);
    v32 halves[2];
    UNROLLED (half, 2) {
        const vf y = vf_load((const float *)symbols + first + half * V32_LANES);
        halves[half] = v32_sub(vf_bits(vf_add(y, shifter)), vf_bits(shifter));
    }
    return v16_narrow_sat(halves[0], halves[1]);
}

SIMD_INLINE v16 excess(v16 size, const vector_plan *plan) {
    return v16_sub_unsigned_sat(size, plan->largest);
}

/* The LANE_PICK() of each lane's table entry. An outlier gets some entry. */
SIMD_INLINE v16 find_entries(v16 size, const vector_plan *plan, int axis_bits) {
    const v16 first = v16_splat(FIRST_ENTRY), next = plan->entry_stride;
    if (axis_bits == 1)
        return first;
    if (axis_bits == 2)
        return v16_select(v16_less(plan->first_segment_end, size), v16_add(first, next), first);
    const v16 segment =
        v16_mul_q15_floor(v16_mul_q15_floor(size, plan->segments_q15[0]), plan->segments_q15[1]);
    const v16 last = v16_splat((int16_t)((1 << (axis_bits - 1)) - 1));
    return v16_add(v16_mul(v16_min(segment, last), next), first);
}

typedef struct {
    v16 y, magnified, entries;
} located;

SIMD_INLINE void demap_vector(softbit_llr *llr, located at, const vector_plan *plan,
                              int axis_bits) {
    v16 lines[2 * MOST_LINE_BITS], *knots = lines, *slopes_q15 = lines + MOST_LINE_BITS;
    if (takes_rows(axis_bits)) {
        int16_t entries[V16_LANES];
        v16_store(entries, at.entries);
        UNROLLED (lane, PART_LANES)
            lines[lane] = plan->rows[(uint8_t)entries[lane] / 2];
        v16_transpose_parts(lines);
    }
    v16 by_bit[MOST_LINE_BITS];
    UNROLLED (bit, axis_bits) {
        if (!takes_rows(axis_bits)) {
            const bool one_line = has_one_line(bit, axis_bits);
            knots[bit] = look_up(plan->knots[bit], at.entries, one_line);
            slopes_q15[bit] = look_up(plan->slopes_q15[bit], at.entries, one_line);
        }
        by_bit[bit] = v16_mul_q15(v16_sub(at.magnified, knots[bit]), slopes_q15[bit]);
    }
    const v16 bases = look_up(plan->bases, at.entries, has_one_line(0, axis_bits));
    by_bit[0] = v16_times_sign(v16_add(by_bit[0], bases), at.y);
    store_axis_llrs(llr, by_bit, axis_bits);
}

SIMD_INLINE void mark_outliers(int16_t *outliers, const void *symbols, size_t first,
                               const vector_plan *plan, bool floats) {
    for (size_t i = 0; i < 2 * GROUP; i += V16_LANES)
        v16_store(outliers + i,
                  excess(v16_abs(load_parts(symbols, 2 * first + i, plan->shifter, floats)), plan));
}

/* `starts` has 1, 2 and 3 spacings. */
SIMD_INLINE void sum_ramps(v16 *sums, v16 size, const v16 *starts, int axis_bits) {
    const v16 r1 = v16_sub_unsigned_sat(size, starts[0]);
    if (axis_bits == 2) {
        sums[0] = v16_add(size, r1);
        sums[1] = v16_sub(starts[0], size);
        return;
    }
    const v16 r2 = v16_sub_unsigned_sat(size, starts[1]);
    const v16 outer = v16_add(size, v16_sub_unsigned_sat(size, starts[2]));
    sums[0] = v16_add(outer, v16_add(r1, r2));
    sums[1] = v16_sub(v16_sub(starts[2], v16_sub(size, r1)), outer);
    sums[2] = v16_sub(v16_sub(size, starts[0]), v16_add(r2, r2));
}

SIMD_INLINE size_t demap_by_ramps(softbit_llr *llr, int16_t *outliers, const void *symbols,
                                  size_t count, const line_plan *given, int axis_bits,
                                  bool floats) {
    vector_plan plan;
    load_plan(&plan, given, axis_bits);
    const v16 slope_q15 = v16_splat(given->ramp_slope_q15), one = v16_splat(given->ramp_spacing);
    const v16 starts[] = {one, v16_add(one, one), v16_add(one, v16_add(one, one))};
    for (size_t first = 0; first < count; first += GROUP) {
        v16 most = v16_zero();
        UNROLLED (i, GROUP / V32_LANES) {
            const size_t at = 2 * first + i * V16_LANES;
            const v16 y = load_parts(symbols, at, plan.shifter, floats), size = v16_abs(y);
            most = v16_max_unsigned(most, size);
            v16 by_bit[MOST_LINE_BITS];
            sum_ramps(by_bit, size, starts, axis_bits);
            UNROLLED (bit, axis_bits)
                by_bit[bit] = v16_mul_q15(by_bit[bit], slope_q15);
            by_bit[0] = v16_times_sign(by_bit[0], y);
            store_axis_llrs(llr + at * axis_bits, by_bit, axis_bits);
        }
        if (v16_any(v16_less(v16_zero(), excess(most, &plan)))) {
            mark_outliers(outliers, symbols, first, &plan, floats);
            return first;
        }
    }
    return count;
}

SIMD_INLINE size_t demap_groups(softbit_llr *llr, int16_t *outliers, const void *symbols,
                                size_t count, const line_plan *given, int axis_bits, bool floats) {
    vector_plan plan;
    load_plan(&plan, given, axis_bits);
    for (size_t first = 0; first < count; first += GROUP) {
        v16 most = v16_zero();
        located group[GROUP / V32_LANES];
#pragma GCC unroll 4
        for (size_t i = 0; i < GROUP / V32_LANES; i++) {
            const v16 y = load_parts(symbols, 2 * first + i * V16_LANES, plan.shifter, floats),
                      size = v16_abs(y);
            most = v16_max_unsigned(most, size);
            group[i] =
                (located){y, v16_mul(size, plan.magnifier), find_entries(size, &plan, axis_bits)};
            SIMD_PIN(most);
            if (!has_one_line(0, axis_bits))
                SIMD_PIN(group[i].entries);
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < GROUP / V32_LANES; i++)
            demap_vector(llr + (2 * first + i * V16_LANES) * axis_bits, group[i], &plan, axis_bits);
        if (v16_any(v16_less(v16_zero(), excess(most, &plan)))) {
            mark_outliers(outliers, symbols, first, &plan, floats);
            return first;
        }
    }
    return count;
}

SIMD_INLINE size_t demap_format(softbit_llr *llr, int16_t *outliers, const void *symbols,
                                size_t count, const line_plan *plan, bool floats) {
    if (plan->ramp_spacing)
        return plan->axis_bits == 2
                   ? demap_by_ramps(llr, outliers, symbols, count, plan, 2, floats)
                   : demap_by_ramps(llr, outliers, symbols, count, plan, 3, floats);
    switch (plan->axis_bits) {
    case 1:
        return demap_groups(llr, outliers, symbols, count, plan, 1, floats);
    case 2:
        return demap_groups(llr, outliers, symbols, count, plan, 2, floats);
    case 3:
        return demap_groups(llr, outliers, symbols, count, plan, 3, floats);
    default:
        return demap_groups(llr, outliers, symbols, count, plan, 4, floats);
    }
}

static size_t demap(softbit_llr *llr, int16_t outliers[2 * GROUP], samples symbols, size_t count,
                    const line_plan *plan) {
    return symbols.ci16 ? demap_format(llr, outliers, symbols.ci16, count, plan, false)
                        : demap_format(llr, outliers, symbols.cf32, count, plan, true);
}

SIMD_DEFINE(line_kernel) = demap;
