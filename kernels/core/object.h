/* The life cycle of every object. One function, its builder, is behind all three entry points:
 *
 *     softbit_x_size:    return object_size(softbit_x_build, bytes, code, config);
 *     softbit_x_init:    return object_init(softbit_x_build, x, memory, bytes, code, config);
 *     softbit_x_create:  return softbit_object_create(softbit_x_build, x, code, config);
 *
 * A NULL output or memory is reported first, then a bad code or configuration, then too little
 * memory. A failed `_init` or `_create` leaves the object's pointer NULL. */
#ifndef SOFTBIT_CORE_OBJECT_H
#define SOFTBIT_CORE_OBJECT_H

#include "core/arena.h"

/* Checks the caller's code and configuration, either of which an object may lack. Takes the object
 * from the arena, first, and then its buffers. Fills them, unless the arena only counts. */
typedef softbit_status object_builder(arena *memory, const void *code, const void *config);

/* Inlining makes the call of the builder a direct one, which bench/stack.py can follow. */
#define OBJECT_INLINE static inline __attribute__((always_inline))

/* `handle` is the address of the caller's pointer, to any type of object. */
static inline void set_handle(void *handle, void *object) {
    memcpy(handle, &object, sizeof object);
}

OBJECT_INLINE softbit_status object_size(object_builder *build, size_t *bytes, const void *code,
                                         const void *config) {
    if (!bytes)
        return SOFTBIT_ERR_NULL;
    arena counted = arena_counting();
    TRY(build(&counted, code, config));
    return arena_size(&counted, bytes);
}

OBJECT_INLINE softbit_status object_init(object_builder *build, void *handle, void *memory,
                                         size_t bytes, const void *code, const void *config) {
    if (!handle || !memory)
        return SOFTBIT_ERR_NULL;
    set_handle(handle, NULL);
    size_t needed;
    TRY(object_size(build, &needed, code, config));
    if (bytes < needed)
        return SOFTBIT_ERR_MEMORY;
    arena room = arena_in(memory);
    TRY(build(&room, code, config));
    set_handle(handle, room.base);
    return SOFTBIT_OK;
}

/* These two are in heap.c. Only files named create.c call them, so that firmware which calls no
 * `_create` links no allocator. */
softbit_status softbit_object_create(object_builder *build, void *handle, const void *code,
                                     const void *config);
void softbit_object_destroy(void *object);

#endif
