#include <stdlib.h>

#include "core/object.h"

softbit_status softbit_object_create(object_builder *build, void *handle, const void *code,
                                     const void *config) {
    if (!handle)
        return SOFTBIT_ERR_NULL;
    set_handle(handle, NULL);
    size_t bytes;
    TRY(object_size(build, &bytes, code, config));
    /* Aligned as an arena is, so that the object's address leads back to the block's. */
    uint8_t *block = aligned_alloc(ARENA_ALIGNMENT, RED_ZONE + round_up(bytes, ARENA_ALIGNMENT));
    if (!block)
        return SOFTBIT_ERR_MEMORY;
    POISON(block, RED_ZONE);
    const softbit_status status = object_init(build, handle, block + RED_ZONE, bytes, code, config);
    if (status != SOFTBIT_OK)
        free(block);
    return status;
}

void softbit_object_destroy(void *object) {
    if (object)
        free((uint8_t *)object - RED_ZONE);
}
