#include "nr/information.h"

#include "core/common.h"
#include "simd/wide.h"

enum { NOTHING = SOFTBIT_LLR_PER_NAT / 2, WHOLE_BIT = 4 * SOFTBIT_LLR_PER_NAT };
enum { STRETCH = 1024 }; /* LLRs whose total fits 16 bits */

typedef struct {
    v16 steps, sent;
} tally;

SIMD_INLINE tally add_to(tally sums, v16 llr) {
    const v16 size = v16_abs(v16_limit(llr, WHOLE_BIT));
    return (tally){v16_add(sums.steps, v16_sub_unsigned_sat(size, v16_splat(NOTHING))),
                   v16_add(sums.sent, v16_min(size, v16_splat(1)))};
}

static llr_information information(const softbit_llr *llr, size_t count) {
    size_t steps = 0, sent = 0;
    for (size_t at = 0; at < count; at += STRETCH) {
        const size_t end = min_size(at + STRETCH, count), rest = end % V16_LANES;
        tally sums =
            add_to((tally){v16_zero(), v16_zero()}, v16_load_first(llr + end - rest, rest));
        for (size_t i = at; i < end - rest; i += V16_LANES)
            sums = add_to(sums, v16_load(llr + i));
        steps += (size_t)v16_sum(sums.steps);
        sent += (size_t)v16_sum(sums.sent);
    }
    return (llr_information){steps / (WHOLE_BIT - NOTHING), sent};
}

SIMD_DEFINE(nr_information_kernel) = information;
