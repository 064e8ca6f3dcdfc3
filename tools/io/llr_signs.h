/* Signs of LLRs that are of softbit_llr; or, with `in_nats`, of double. */
#ifndef SOFTBIT_IO_LLR_SIGNS_H
#define SOFTBIT_IO_LLR_SIGNS_H

#include <softbit/core.h>

/* Negates the values at which `where`, of a byte each, is not 0; or all of them for NULL. */
void negate_llrs(void *llr, const uint8_t *where, size_t count, bool in_nats);

typedef struct {
    /* The sum of the LLRs, each negated where its bit is 1, over that of their magnitudes: 1 if all
     * signs agree with the bits, and about 0 by chance. */
    double agreement;
    double received; /* the share of the LLRs that are not 0 */
} sign_match;

/* `bits` are packed. */
sign_match match_signs(const void *llr, const uint8_t *bits, size_t count, bool in_nats);

#endif
