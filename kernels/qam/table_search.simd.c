/* Any table. Each cost goes into the total of its row and that of its column: two steps per point,
 * however many bits it has. */
#include "qam/search.h"

/* |y - p|^2 - |y|^2, which cancels less than the distance itself. */
SIMD_INLINE vf remoteness(vf_pair twice_y, softbit_cf32 point) {
    const vf re = vf_splat(point.re), im = vf_splat(point.im);
    return vf_add(vf_mul(re, vf_sub(re, twice_y.re)), vf_mul(im, vf_sub(im, twice_y.im)));
}

SIMD_INLINE vf least_remoteness(vf_pair twice_y, const alphabet *table) {
    vf even = remoteness(twice_y, table->points[0]), odd = remoteness(twice_y, table->points[1]);
    for (int label = 2; label < 1 << table->bits; label += 2) {
        even = vf_min(even, remoteness(twice_y, table->points[label]));
        odd = vf_min(odd, remoteness(twice_y, table->points[label + 1]));
    }
    return vf_min(even, odd);
}

SIMD_INLINE void list_prior_costs(vf *costs, const vf *priors, int bits) {
    costs[0] = vf_splat(0);
    for (int depth = 0; depth < bits; depth++)
        prepend_prior(costs, 1 << depth, priors[bits - 1 - depth]);
}

/* Plain Max-Log only compares costs, so it needs no priors, and scales its results instead. */
typedef enum { PLAIN, WITH_PRIORS, EXACT } search_kind;

/* Turns the priors of V32_LANES symbols into their extrinsic LLRs. */
SIMD_INLINE void search_table(vf *llrs, vf_pair y, vf scale, const alphabet *table,
                              search_kind kind) {
    const int column_bits = column_bits_of(table->bits), row_bits = table->bits - column_bits;
    const vf_pair twice_y = {vf_add(y.re, y.re), vf_add(y.im, y.im)};
    const vf impossible = vf_splat(0x1p120F);
    vf rows[MOST_COLUMNS], columns[MOST_COLUMNS], column_priors[MOST_COLUMNS], least = impossible;
    if (kind != PLAIN) {
        least = least_remoteness(twice_y, table); /* so that the costs that matter are small */
        list_prior_costs(rows, llrs, row_bits);
        list_prior_costs(column_priors, llrs + row_bits, column_bits);
    }

    for (int row = 0; row < 1 << row_bits; row++) {
        const softbit_cf32 *points = table->points + (row << column_bits);
        vf total = impossible;
        for (int column = 0; column < 1 << column_bits; column++) {
            vf cost = remoteness(twice_y, points[column]);
            if (kind != PLAIN)
                cost = vf_add(vf_mul(vf_sub(cost, least), scale),
                              vf_add(rows[row], column_priors[column]));
            columns[column] = row > 0 ? either(columns[column], cost, kind == EXACT) : cost;
            if (row_bits > 0)
                total = either(total, cost, kind == EXACT);
        }
        rows[row] = total;
    }

    for (int bit = 0; bit < table->bits; bit++) {
        const int later_bits = (bit < row_bits ? row_bits : table->bits) - 1 - bit;
        const vf llr =
            split_top_bit(bit < row_bits ? rows : columns, 1 << later_bits, kind == EXACT);
        llrs[bit] = kind == PLAIN ? vf_mul(llr, scale) : vf_sub(llr, llrs[bit]);
    }
}

static void search(vf *llrs, const observations *seen, size_t first) {
    const vf_pair y = vf_load_pairs(seen->values + 2 * first);
    const vf scale =
        vf_mul(vf_load_pairs(seen->weights + 2 * first).re, vf_splat(SOFTBIT_LLR_PER_NAT));
    if (seen->exact)
        search_table(llrs, y, scale, seen->alphabet, EXACT);
    else if (seen->priors)
        search_table(llrs, y, scale, seen->alphabet, WITH_PRIORS);
    else
        search_table(llrs, y, scale, seen->alphabet, PLAIN);
}

static void demap(softbit_llr *llr, const observations *seen) {
    const int bits = seen->alphabet->bits;
    for (size_t i = 0; i < seen->count; i += V16_LANES) {
        v16 by_bit[PART_LANES];
        UNROLLED (bit, PART_LANES)
            by_bit[bit] = v16_zero();
        if (seen->priors)
            load_table_llrs(by_bit, seen->priors + i * bits, bits);

        vf llrs[2][MOST_TABLE_BITS];
        for (int half = 0; half < 2; half++) {
            for (int bit = 0; bit < bits; bit++)
                llrs[half][bit] = half_as_floats(by_bit[bit], half);
            search(llrs[half], seen, i + half * V32_LANES);
            for (int bit = 0; seen->nats && bit < bits; bit++)
                store_nats(seen->nats + (i + half * V32_LANES) * bits + bit, llrs[half][bit], 1,
                           bits);
        }
        for (int bit = 0; bit < bits; bit++)
            by_bit[bit] = round_llrs(llrs[0][bit], llrs[1][bit]);
        store_table_llrs(llr + i * bits, by_bit, bits);
    }
}

SIMD_DEFINE(table_search_kernel) = demap;
