/* The 8-bit form of a HARQ buffer's sums, against its formula. */
#include <stdlib.h>

#include "support.h"
#include "transport/shared_harq_bytes.h"

enum { VALUES = 65536 + 5, LARGEST_CODE = 96 };

static int value_of(int code) { return ((8 + code % 8) << code / 8) - 8; }

static int nearest_value(int sum) {
    int best = 0;
    for (int code = 1; code <= LARGEST_CODE; code++)
        if (abs(value_of(code) - abs(sum)) <= abs(best - abs(sum)))
            best = value_of(code);
    return sum < 0 ? -best : best;
}

Test(lte_harq_bytes, every_sum_comes_back_as_the_nearest_value) {
    static softbit_llr sums[VALUES], back[VALUES];
    static int8_t codes[VALUES];
    for (size_t i = 0; i < VALUES; i++)
        sums[i] = (softbit_llr)i;
    FOR_EACH_BACKEND (backend) {
        const harq_byte_kernels *kernels = SIMD_PICK(harq_byte_kernels, backend);
        kernels->compress(codes, sums, VALUES);
        kernels->expand(back, codes, VALUES);
        size_t wrong = 0;
        for (size_t i = 0; i < VALUES; i++)
            wrong += back[i] != nearest_value(sums[i]);
        cr_assert_eq(wrong, 0);
    }
}
