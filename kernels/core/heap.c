#include "core/heap.h"

#include <stdlib.h>

#include "core/object.h"

void *softbit_heap_take(size_t bytes) {
    return aligned_alloc(ARENA_ALIGNMENT, round_up(bytes, ARENA_ALIGNMENT));
}

void softbit_heap_release(void *memory) { free(memory); }

softbit_status softbit_object_create(object_builder *build, void *handle, const void *code,
                                     const void *config) {
    if (!handle)
        return SOFTBIT_ERR_NULL;
    set_handle(handle, NULL);
    size_t bytes;
    TRY(object_size(build, &bytes, code, config));
    /* Aligned as an arena is, so that the object's address is the one to free. */
    void *memory = aligned_alloc(ARENA_ALIGNMENT, round_up(bytes, ARENA_ALIGNMENT));
    if (!memory)
        return SOFTBIT_ERR_MEMORY;
    const softbit_status status = object_init(build, handle, memory, bytes, code, config);
    if (status != SOFTBIT_OK)
        free(memory);
    return status;
}

void softbit_object_destroy(void *object) { free(object); }
