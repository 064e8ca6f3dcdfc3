#include "base/common.h"
#include "conform/vector.h"

/* Each file in vectors/ defines a list, ended by {0}. The build names them in VECTOR_FILES. */
#define EACH(name) extern const vector_recipe name##_vectors[];
VECTOR_FILES
#undef EACH

#define EACH(name) name##_vectors,
static const vector_recipe *const lists[] = {VECTOR_FILES};

const vector_recipe *vector_recipe_at(size_t index) {
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (const vector_recipe *entry = lists[i]; entry->kernel; entry++)
            if (index-- == 0)
                return entry;
    return NULL;
}
