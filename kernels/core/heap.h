/* The `_create` and `_destroy` pair of an object. Only files named create.c use this, so that
 * firmware which calls neither links no allocator. */
#ifndef SOFTBIT_CORE_HEAP_H
#define SOFTBIT_CORE_HEAP_H

#include "core/common.h"

/* Aligned as an arena is, so an object that is its arena's first item can be freed as it is. */
void *softbit_heap_take(size_t bytes);
void softbit_heap_release(void *memory);

/* The body of `_create`, for an object type with `_size` and `_init`. The arguments after
 * `object` are the ones that those two end with. */
#define CREATE_ON_HEAP(type, object, ...)                                                          \
    do {                                                                                           \
        if (!(object))                                                                             \
            return SOFTBIT_ERR_NULL;                                                               \
        *(object) = NULL;                                                                          \
        size_t bytes;                                                                              \
        TRY(type##_size(&bytes, __VA_ARGS__));                                                     \
        void *memory = softbit_heap_take(bytes);                                                   \
        if (!memory)                                                                               \
            return SOFTBIT_ERR_MEMORY;                                                             \
        const softbit_status status = type##_init(object, memory, bytes, __VA_ARGS__);             \
        if (status != SOFTBIT_OK)                                                                  \
            softbit_heap_release(memory);                                                          \
        return status;                                                                             \
    } while (0)

#endif
