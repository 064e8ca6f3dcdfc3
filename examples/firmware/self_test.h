#ifndef SELF_TEST_H
#define SELF_TEST_H

#include <stdbool.h>

/* Checks every kernel against its reference, and prints each result. Unlike the kernels, the
 * checks need malloc and libm. */
bool self_test(void);

#endif
