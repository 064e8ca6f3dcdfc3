#include <stdlib.h>

#include "core/object.h"

/* Not every C library has aligned_alloc(). An object's address leads back to its block's:
 *
 *     | padding, whose last byte is its length | red zone | object ...
 *     ^ block                                  ^ aligned as an arena is */
softbit_status softbit_object_create(object_builder *build, void *handle, const void *code,
                                     const void *config) {
    if (!handle)
        return SOFTBIT_ERR_NULL;
    set_handle(handle, NULL);
    size_t bytes;
    TRY(object_size(build, &bytes, code, config));
    uint8_t *block = malloc(ARENA_ALIGNMENT + RED_ZONE + bytes);
    if (!block)
        return SOFTBIT_ERR_MEMORY;
    const uint8_t padding = (uint8_t)(ARENA_ALIGNMENT - (uintptr_t)block % ARENA_ALIGNMENT);
    uint8_t *aligned = block + padding;
    aligned[-1] = padding;
    POISON(aligned, RED_ZONE);
    const softbit_status status =
        object_init(build, handle, aligned + RED_ZONE, bytes, code, config);
    if (status != SOFTBIT_OK)
        free(block);
    return status;
}

void softbit_object_destroy(void *object) {
    if (!object)
        return;
    uint8_t *aligned = (uint8_t *)object - RED_ZONE;
    free(aligned - aligned[-1]);
}
