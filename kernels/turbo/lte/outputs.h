/* From rows of posteriors in natural order to a block's decisions and soft output. */
#ifndef SOFTBIT_TURBO_LTE_OUTPUTS_H
#define SOFTBIT_TURBO_LTE_OUTPUTS_H

#include "simd/across.h"
#include "turbo/bcjr/block_scale.h"
#include "turbo/bcjr/window_signs.h"

SIMD_INLINE int16_t first_lane(v16 x) {
    int16_t lane;
    memcpy(&lane, &x, sizeof lane);
    return lane;
}

SIMD_INLINE softbit_llr weakest_posterior(const v16 *posterior, size_t vectors, int shift) {
    return magnitude_from_working_scale(
        first_lane(v16_splat_least(weakest_of_rows(posterior, vectors))), shift);
}

static inline void store_soft(window_plan plan, softbit_llr *soft, const v16 *posterior,
                              int shift) {
    softbit_llr padded[PART_LANES * PART_LANES]; /* with under 8 rows, the stores run on */
    softbit_llr *to = plan.rows < PART_LANES ? padded : soft;
    for (size_t column = 0; column < window_columns(&plan); column++)
        for (size_t next = 0; next < plan.rows; next += PART_LANES) {
            const size_t row = start_of_eight(&plan, next);
            const v16 *from = posterior + column * plan.rows + row;
            v16 eight[PART_LANES];
            UNROLLED (i, PART_LANES)
                eight[i] = from_working_scale(from[i], shift);
            store_eight_rows(&plan, to + row, eight, column, plan.rows);
        }
    if (to == padded)
        memcpy(soft, padded, plan.windows * plan.rows * sizeof *soft);
}

SIMD_INLINE void store_outputs(const window_plan *plan, uint8_t *bits, softbit_llr *soft,
                               const v16 *posterior, int shift) {
    pack_signs(plan, bits, posterior);
    if (soft)
        store_soft(*plan, soft, posterior, shift);
}

#endif
