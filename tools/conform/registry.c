#include "base/common.h"
#include "conform/check.h"

/* Each file in checks/ defines a list, ended by {0}. The build names them in CHECK_FILES. */
#define EACH(name) extern const check name##_checks[];
CHECK_FILES
#undef EACH

#define EACH(name) name##_checks,
static const check *const lists[] = {CHECK_FILES};

const check *check_at(size_t index) {
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (const check *entry = lists[i]; entry->kernel; entry++)
            if (index-- == 0)
                return entry;
    return NULL;
}
