/* What the Criterion tests share. */
#ifndef SOFTBIT_TESTS_SUPPORT_H
#define SOFTBIT_TESTS_SUPPORT_H

#include <criterion/criterion.h>
#include <softbit/ref.h>
#include <softbit/softbit.h>
#include <stdio.h>

#include "base/common.h"
#include "base/rng.h"

#define ASSERT_STATUS(call, expected)                                                              \
    do {                                                                                           \
        const softbit_status returned = (call);                                                    \
        cr_assert_eq(returned, expected, "%s returned %s", #call, softbit_status_name(returned));  \
    } while (0)
#define ASSERT_OK(call) ASSERT_STATUS(call, SOFTBIT_OK)

/* Runs the next statement for each backend that this CPU has. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `backend` is being declared. */
#define FOR_EACH_BACKEND(backend)                                                                  \
    for (const softbit_backend *backend = next_backend(NULL); (backend);                           \
         (backend) = next_backend(backend))
/* NOLINTEND(bugprone-macro-parentheses) */
const softbit_backend *next_backend(const softbit_backend *previous);
const softbit_backend *best_backend(void);

/* Opens third-party data, which lies outside the repository in $SOFTBIT_SHARED. Where that is
 * absent, the test is reported as skipped. */
FILE *open_shared(const char *name);

#endif
