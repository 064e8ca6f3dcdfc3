/* Every word's correlation, by fast Hadamard transforms. The basis has three kinds of column:
 *
 *     bit 0           all ones, so it only sets the correlation's sign
 *     bits 1 to 5     each value once, so they are the rows of a Hadamard matrix of order 32
 *     bits 6 to 10    32 masks
 *
 * Each lane applies one mask, and transforms what is left. */
#include "nr/control_small.h"

#include "simd/wide.h"

enum { MASK_BITS = 5, ROW_BITS = 5, FIRST_MASK_BIT = SMALL_MOST_BITS - MASK_BITS };

SIMD_INLINE v32 negated(v32 x) { return v32_sub(v32_splat(0), x); }

/* Bit m is the parity of m & x. */
SIMD_INLINE uint32_t walsh_bits(unsigned x) {
    static const uint32_t low[] = {0,          0xAAAAAAAA, 0xCCCCCCCC, 0x66666666,
                                   0xF0F0F0F0, 0x5A5A5A5A, 0x3C3C3C3C, 0x96969696};
    static const uint32_t high[] = {0, 0xFF00FF00, 0xFFFF0000, 0x00FFFF00};
    return low[x & 7] ^ high[x >> 3 & 3];
}

/* Each lane of `masks` is 2^m / 2 for its mask m, which keeps it positive. Mask 0 flips nothing. */
SIMD_INLINE void correlate(v32 rows[SMALL_LENGTH], const int32_t *sums, v32 masks) {
    for (int i = 0; i < SMALL_LENGTH; i++) {
        const unsigned basis = softbit_nr_small_basis[i];
        const v32 flips = v32_and(v32_splat((int32_t)(walsh_bits(basis) >> 1)), masks);
        const v32 sum = v32_splat(sums[i]);
        rows[basis >> MASK_BITS & (SMALL_LENGTH - 1)] =
            v32_select(v32_less(v32_splat(0), flips), negated(sum), sum);
    }
    UNROLLED (stage, ROW_BITS)
        UNROLLED (pair, SMALL_LENGTH / 2) {
            const int half = 1 << stage, i = pair + (pair & -half);
            const v32 a = rows[i], b = rows[i + half];
            rows[i] = v32_add(a, b);
            rows[i + half] = v32_sub(a, b);
        }
}

static small_ranking rank(const int32_t *sums, int bits) {
    /* A shorter payload leaves the low bits of the word 0. */
    const int mask_step = 1 << (bits > FIRST_MASK_BIT ? SMALL_MOST_BITS - bits : MASK_BITS);
    const int row_step = 1 << (bits > FIRST_MASK_BIT ? 0 : FIRST_MASK_BIT - bits);
    small_ranking ranking = {0, 0, 0};
    for (int first = 0; first < SMALL_LENGTH; first += V32_LANES * mask_step) {
        int32_t masks[V32_LANES], bests[V32_LANES], seconds[V32_LANES], best_rows[V32_LANES];
        for (int lane = 0; lane < V32_LANES; lane++)
            masks[lane] = (int32_t)(1U << (first + lane * mask_step) % SMALL_LENGTH >> 1);
        v32 rows[SMALL_LENGTH];
        correlate(rows, sums, v32_load(masks));

        v32 best = v32_splat(0), second = best, best_row = best;
        for (int row = 0; row < SMALL_LENGTH; row += row_step) {
            const v32 size = v32_max(rows[row], negated(rows[row]));
            best_row = v32_select(v32_less(best, size), v32_splat(row), best_row);
            second = v32_max(second, v32_min(best, size));
            best = v32_max(best, size);
        }
        v32_store(bests, best);
        v32_store(seconds, second);
        v32_store(best_rows, best_row);
        for (int lane = 0, mask = first; lane < V32_LANES && mask < SMALL_LENGTH;
             lane++, mask += mask_step) {
            int32_t correlations[V32_LANES];
            v32_store(correlations, rows[best_rows[lane]]);
            const int row = (correlations[lane] < 0) << ROW_BITS | best_rows[lane];
            rank_word(&ranking, bests[lane], (unsigned)(row << MASK_BITS | mask));
            rank_word(&ranking, seconds[lane], 0);
        }
    }
    return ranking;
}

SIMD_DEFINE(nr_small_kernel) = {rank};
