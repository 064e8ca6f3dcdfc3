#include "cli/llr_signs.h"

#include <math.h>

#include "cli/llr_file.h"
#include "core/common.h"

void negate_llrs(void *llr, const uint8_t *where, size_t count, bool in_nats) {
    double *nats = llr;
    softbit_llr *eighths = llr;
    if (in_nats)
        for (size_t i = 0; i < count; i++)
            nats[i] = !where || where[i] ? -nats[i] : nats[i];
    else if (where)
        for (size_t i = 0; i < count; i++)
            eighths[i] = (softbit_llr)(where[i] ? negated_llr(eighths[i]) : eighths[i]);
    else
        for (size_t i = 0; i < count; i++)
            eighths[i] = negated_llr(eighths[i]);
}

static double value_at(const void *llr, size_t i, bool in_nats) {
    return in_nats ? ((const double *)llr)[i] * SOFTBIT_LLR_PER_NAT : ((const softbit_llr *)llr)[i];
}

/* A known bit counts as a weak one, or a few fillers would outweigh all the rest. Long blocks are
 * sampled, in whole bytes of bits. */
sign_match match_signs(const void *llr, const uint8_t *bits, size_t count, bool in_nats) {
    enum { ENOUGH = 2048 };
    const size_t stride = 8 * (count / ENOUGH / 2 * 2 + 1);
    double agreeing = 0, all = 0;
    size_t seen = 0, received = 0;
    for (size_t first = 0; first < count; first += stride)
        for (size_t i = first; i < min_size(first + 8, count); i++) {
            const double value = value_at(llr, i, in_nats);
            const double counted =
                fabs(value) < SOFTBIT_LLR_KNOWN_ZERO ? value : copysign(1, value);
            agreeing += counted * (1 - 2 * (int)get_bit(bits, i));
            all += fabs(counted);
            received += value != 0;
            seen++;
        }
    return (sign_match){all > 0 ? agreeing / all : 0, (double)received / (double)seen};
}
