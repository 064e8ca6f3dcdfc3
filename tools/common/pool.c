#include "common/pool.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Under the address sanitizer a stray read is caught too. */
#if defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) (void)0
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes) (void)0
#endif

enum { CACHE_LINE = 64, GUARD_BYTES = 64, FILL = 0xA5 };

typedef struct pool_buffer {
    struct pool_buffer *older;
    uint8_t *start, *end;
} pool_buffer;

void *pool_take(pool *from, size_t bytes, size_t offset) {
    pool_buffer *buffer = malloc(sizeof *buffer + CACHE_LINE + offset + bytes + 2 * GUARD_BYTES);
    if (!buffer) {
        fprintf(stderr, "softbit: out of memory for %zu bytes\n", bytes);
        exit(2);
    }
    uint8_t *earliest = (uint8_t *)(buffer + 1) + GUARD_BYTES;
    buffer->start = earliest + -(uintptr_t)earliest % CACHE_LINE + offset;
    buffer->end = buffer->start + bytes;
    buffer->older = from->newest;
    from->newest = buffer;

    memset(buffer->start - GUARD_BYTES, FILL, bytes + 2 * GUARD_BYTES);
    ASAN_POISON_MEMORY_REGION(buffer->start - GUARD_BYTES, GUARD_BYTES);
    ASAN_POISON_MEMORY_REGION(buffer->end, GUARD_BYTES);
    return buffer->start;
}

static bool guard_is_intact(const uint8_t *guard) {
    ASAN_UNPOISON_MEMORY_REGION(guard, GUARD_BYTES);
    for (size_t i = 0; i < GUARD_BYTES; i++)
        if (guard[i] != FILL)
            return false;
    return true;
}

bool pool_release(pool *all) {
    bool intact = true;
    while (all->newest) {
        pool_buffer *buffer = all->newest;
        intact &= guard_is_intact(buffer->start - GUARD_BYTES);
        intact &= guard_is_intact(buffer->end);
        all->newest = buffer->older;
        free(buffer);
    }
    return intact;
}
