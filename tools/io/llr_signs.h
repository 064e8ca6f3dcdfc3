/* Signs of LLRs that are of softbit_llr; or, with `in_nats`, of double. */
#ifndef SOFTBIT_IO_LLR_SIGNS_H
#define SOFTBIT_IO_LLR_SIGNS_H

#include <softbit/core.h>

/* Negates the values at which `where`, of a byte each, is not 0; or all of them for NULL. */
void negate_llrs(void *llr, const uint8_t *where, size_t count, bool in_nats);

/* If these whole numbers look like signed ones that were written as 0 to 2^width - 1: the width.
 * Otherwise 0. */
int unsigned_dump_width(const double *numbers, size_t count);

/* Both figures limit each magnitude to 2.5 times the mean of the limited ones, so that neither
 * impulses nor known bits outweigh the rest. */
typedef struct {
    /* The sum of the LLRs, each negated where its bit is 1, over that of their magnitudes: 1 if all
     * signs agree with the bits, and about 0 by chance. */
    double agreement;
    /* How many LLRs count: those that are not 0, or fewer if many of them are far weaker. */
    double received;
} sign_match;

/* `bits` are packed. */
sign_match match_signs(const void *llr, const uint8_t *bits, size_t count, bool in_nats);

#endif
