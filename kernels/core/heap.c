#include "core/heap.h"

#include <stdlib.h>

#include "core/arena.h"

void *softbit_heap_take(size_t bytes) {
    return aligned_alloc(ARENA_ALIGNMENT, round_up(bytes, ARENA_ALIGNMENT));
}

void softbit_heap_release(void *memory) { free(memory); }
