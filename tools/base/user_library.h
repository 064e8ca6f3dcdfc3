/* A shared library of the user's own kernels, which have softbit's names and signatures.
 *
 * To learn whether a check or a case concerns the library, run it on softbit's kernels between
 * user_library_watch() and user_library_verdict(). */
#ifndef SOFTBIT_BASE_USER_LIBRARY_H
#define SOFTBIT_BASE_USER_LIBRARY_H

#include "base/names.h"

/* What reports give in place of an instruction set. */
#define USER_LIBRARY_NAME "library"

/* Fails unless it loads, and defines one of the functions. */
void user_library_load(const char *path);

void user_library_watch(void);
/* Ends the watch. Returns the library's functions that were called, with spaces between them. That
 * is empty if there were none; or if one of softbit's functions would get an object that the
 * library made, which is then said on standard error. */
phrase user_library_verdict(const char *subject);

/* Whether calls now go to the library. */
void user_library_use(bool use);

/* Fails if no verdict has named a function. With `everything`, it also tells of each function that
 * none has named. `what` is "check" or "case". */
void user_library_require_use(const char *what, bool everything);

#endif
