/* Argument checks that the kernels and the references share. */
#ifndef SOFTBIT_SPEC_QAM_CONSTELLATION_H
#define SOFTBIT_SPEC_QAM_CONSTELLATION_H

#include <softbit/qam.h>

#include "core/common.h"

/* The limits of the arithmetic. Between them no product overflows a float. */
#define LEAST_VARIANCE 0x1p-100F
#define LARGEST_PART 0x1p30F /* of a symbol or a gain */

enum { LARGEST_POINT = 32768, LARGEST_Q12_POINT = 8 }; /* of either part */

static inline softbit_status check_points(const softbit_constellation *table, float largest) {
    for (uint32_t i = 0; table->modulation == SOFTBIT_TABLE && i < table->point_count; i++) {
        const softbit_cf32 point = table->points[i];
        if (!(point.re >= -largest && point.re <= largest && point.im >= -largest &&
              point.im <= largest))
            return SOFTBIT_ERR_POINT;
    }
    return SOFTBIT_OK;
}

static inline softbit_status check_table(int *bits, const softbit_constellation *table) {
    const uint32_t count = table->point_count;
    if (count < 2 || count > SOFTBIT_MAX_TABLE_POINTS || (count & (count - 1)) != 0)
        return SOFTBIT_ERR_POINT_COUNT;
    if (!table->points)
        return SOFTBIT_ERR_NULL;
    TRY(check_points(table, LARGEST_POINT));
    for (*bits = 1; 1U << *bits < count;)
        ++*bits;
    return SOFTBIT_OK;
}

/* For any modulation but a table. */
static inline size_t standard_symbol_bits(softbit_modulation modulation) {
    return modulation > SOFTBIT_QAM1024 ? 1 : (size_t)modulation;
}

/* Also gives the bits per symbol. */
static inline softbit_status check_constellation(int *bits,
                                                 const softbit_constellation *constellation) {
    if (!constellation)
        return SOFTBIT_ERR_NULL;
    if (!softbit_modulation_name(constellation->modulation))
        return SOFTBIT_ERR_MODULATION;
    if (constellation->modulation == SOFTBIT_TABLE)
        return check_table(bits, constellation);
    *bits = (int)standard_symbol_bits(constellation->modulation);
    return SOFTBIT_OK;
}

#endif
