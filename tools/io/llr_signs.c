#include "io/llr_signs.h"

#include <math.h>

#include "base/common.h"
#include "io/llr_file.h"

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

/* A value at full scale counts as at most twice the mean of the others, or a few fillers would
 * outweigh all the rest. Long blocks are sampled, in whole bytes of bits. */
sign_match match_signs(const void *llr, const uint8_t *bits, size_t count, bool in_nats) {
    enum { ENOUGH = 2048 };
    const size_t stride = 8 * (count / ENOUGH / 2 * 2 + 1);
    double agreeing = 0, all = 0, full_agreeing = 0;
    size_t seen = 0, received = 0, full = 0;
    for (size_t first = 0; first < count; first += stride)
        for (size_t i = first; i < min_size(first + 8, count); i++) {
            const double value = value_at(llr, i, in_nats);
            const double towards_bit = get_bit(bits, i) ? -value : value;
            if (fabs(value) < SOFTBIT_LLR_KNOWN_ZERO) {
                agreeing += towards_bit;
                all += fabs(value);
            } else {
                full_agreeing += copysign(1, towards_bit);
                full++;
            }
            received += value != 0;
            seen++;
        }
    const double weight =
        received > full ? fmin(2 * all / (double)(received - full), SOFTBIT_LLR_KNOWN_ZERO) : 1;
    agreeing += weight * full_agreeing;
    all += weight * (double)full;
    return (sign_match){all > 0 ? agreeing / all : 0, (double)received / (double)seen};
}
