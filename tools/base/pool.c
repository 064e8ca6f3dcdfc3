#include "base/pool.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/sanitizer.h"

enum { CACHE_LINE = 64, GUARD_BYTES = 64, FILL = 0xA5 };

/* Known bytes lie on each side, as far as a guard page leaves room for them. */
typedef struct pool_buffer {
    struct pool_buffer *older;
    uint8_t *start, *end;
    size_t before, after;
} pool_buffer;

static void (*on_exhaustion)(void);

void pool_on_exhaustion(void (*handler)(void)) { on_exhaustion = handler; }

static pool_buffer *add_buffer(pool *to, size_t bytes) {
    pool_buffer *buffer = malloc(sizeof *buffer + bytes);
    if (!buffer) {
        if (on_exhaustion)
            on_exhaustion();
        fprintf(stderr, "softbit: out of memory for %zu bytes\n", bytes);
        exit(2);
    }
    buffer->older = to->newest;
    return to->newest = buffer;
}

static void *take(pool *from, size_t bytes, size_t offset, bool last) {
    const size_t room = CACHE_LINE + offset + bytes + 2 * GUARD_BYTES;
    uint8_t *low, *high;
    const bool fenced = from->pages && fence_take(from->pages, &low, &high, room);
    pool_buffer *buffer = add_buffer(from, fenced ? 0 : room);
    if (fenced) {
        buffer->start = last ? high - bytes : low + offset;
    } else {
        low = (uint8_t *)(buffer + 1);
        high = low + room;
        buffer->start = low + GUARD_BYTES + -(uintptr_t)(low + GUARD_BYTES) % CACHE_LINE + offset;
    }
    buffer->end = buffer->start + bytes;
    buffer->before = min_size(GUARD_BYTES, (size_t)(buffer->start - low));
    buffer->after = min_size(GUARD_BYTES, (size_t)(high - buffer->end));

    memset(buffer->start - buffer->before, FILL, buffer->before + bytes + buffer->after);
    ASAN_POISON_MEMORY_REGION(buffer->start - buffer->before, buffer->before);
    ASAN_POISON_MEMORY_REGION(buffer->end, buffer->after);
    return buffer->start;
}

void *pool_take(pool *from, size_t bytes, size_t offset) {
    return take(from, bytes, offset, false);
}

void *pool_take_last(pool *from, size_t bytes, size_t offset) {
    return take(from, bytes, offset, true);
}

static bool guard_is_intact(const uint8_t *guard, size_t bytes) {
    ASAN_UNPOISON_MEMORY_REGION(guard, bytes);
    for (size_t i = 0; i < bytes; i++)
        if (guard[i] != FILL)
            return false;
    return true;
}

bool pool_release(pool *all) {
    bool intact = true;
    while (all->newest) {
        pool_buffer *buffer = all->newest;
        intact &= guard_is_intact(buffer->start - buffer->before, buffer->before);
        intact &= guard_is_intact(buffer->end, buffer->after);
        all->newest = buffer->older;
        free(buffer);
    }
    if (all->pages)
        fence_reset(all->pages);
    return intact;
}
