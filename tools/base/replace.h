/* Lets a user's functions stand in for softbit's, in checks and benchmark cases that know nothing
 * of it. Those are compiled with the macros that replaceable.py writes:
 *
 *     #define softbit_crc(...) REPLACEABLE(17, softbit_crc)(__VA_ARGS__)
 */
#ifndef SOFTBIT_BASE_REPLACE_H
#define SOFTBIT_BASE_REPLACE_H

#include <stdbool.h>
#include <stddef.h>

typedef void any_function(void);

typedef struct {
    const char *name;
    const char *inits; /* the _init of each object that it takes, between spaces */
    any_function *own; /* the user's, or NULL */
    bool called;       /* since the watch began */
    bool reached;      /* by any work that runs on the user's library */
} replaceable;

/* Every public function of the kernel library but those of core.h. It ends with {0}. */
extern replaceable replaceables[];

/* Only the first may be used with several threads. The others set `called`. */
typedef enum { CALL_BUILT_IN, WATCH_BUILT_IN, CALL_OWN } replace_mode;
extern replace_mode replacing;

static inline any_function *function_to_call(replaceable *entry, any_function *built_in) {
    if (replacing == CALL_BUILT_IN)
        return built_in;
    entry->called = true;
    return replacing == CALL_OWN && entry->own ? entry->own : built_in;
}

#define REPLACEABLE(index, name)                                                                   \
    ((__typeof__(name) *)function_to_call(&replaceables[index], (any_function *)(name)))

#endif
