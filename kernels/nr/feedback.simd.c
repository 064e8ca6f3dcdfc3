#include "nr/feedback.h"

#include "qam/shared.h"
#include "simd/across.h"
#include "simd/streams.h"

/* At least a vector of symbols, so that the last can overlap the one before. */
SIMD_INLINE void join_vectors(softbit_llr *llr, const softbit_llr *const rows[], size_t symbols,
                              int pairs) {
    for (size_t next = 0; next < symbols; next += V16_LANES) {
        const size_t at = min_size(next, symbols - V16_LANES);
        v32 halves[2][MOST_STREAMS];
        UNROLLED (pair, pairs) {
            const v16_pair both =
                v16_interleave(v16_load(rows[2 * pair] + at), v16_load(rows[2 * pair + 1] + at));
            halves[0][pair] = v32_from_pairs(both.first);
            halves[1][pair] = v32_from_pairs(both.second);
        }
        UNROLLED (half, 2)
            v32_store_streams(llr + (at + half * V32_LANES) * 2 * pairs, halves[half], pairs);
    }
}

static void join(softbit_llr *llr, const softbit_llr *const rows[], size_t symbols,
                 size_t symbol_bits) {
    if (symbol_bits == 1) {
        memcpy(llr, rows[0], symbols * sizeof *llr);
    } else if (symbols >= V16_LANES) {
        WITH_AXIS_BITS(axis_bits, symbol_bits / 2, join_vectors(llr, rows, symbols, axis_bits))
    } else {
        for (size_t i = 0; i < symbols * symbol_bits; i++)
            llr[i] = rows[i % symbol_bits][i / symbol_bits];
    }
}

SIMD_DEFINE(nr_join_kernel) = join;
