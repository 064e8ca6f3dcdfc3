/* Carving an object out of the caller's memory. One builder (object.h) serves both `_size`, on an
 * arena that only counts, and `_init`, so the two cannot disagree. */
#ifndef SOFTBIT_CORE_ARENA_H
#define SOFTBIT_CORE_ARENA_H

#include <string.h>

#include "core/common.h"

enum { ARENA_ALIGNMENT = 64 }; /* a cache line, and the widest vector */

typedef struct {
    uint8_t *base; /* NULL while counting */
    size_t used;
    bool overflowed;
} arena;

static inline arena arena_counting(void) { return (arena){0}; }

static inline arena arena_in(void *memory) {
    return (arena){.base = (uint8_t *)memory + -(uintptr_t)memory % ARENA_ALIGNMENT};
}

/* Aligned room for `count` items, not cleared; NULL while counting. */
static inline void *arena_take(arena *from, size_t count, size_t item_size) {
    if (item_size > 0 && count > (SIZE_MAX / 2 - min_size(from->used, SIZE_MAX / 2)) / item_size) {
        from->overflowed = true;
        return NULL;
    }
    void *room = from->base ? from->base + from->used : NULL;
    from->used += round_up(count * item_size, ARENA_ALIGNMENT);
    return room;
}

/* The same with `padding` more bytes, for a last vector to reach into, and all of it cleared. */
static inline void *arena_take_padded(arena *from, size_t count, size_t item_size, size_t padding) {
    if (count > SIZE_MAX / 2 / item_size) {
        from->overflowed = true;
        return NULL;
    }
    void *room = arena_take(from, count * item_size + padding, 1);
    return room ? memset(room, 0, count * item_size + padding) : NULL;
}

#define ARENA_TAKE(from, type, count) ((type *)arena_take(from, count, sizeof(type)))

/* What to ask of the caller, whose memory may have any alignment. */
static inline softbit_status arena_size(const arena *counted, size_t *bytes) {
    if (counted->overflowed)
        return SOFTBIT_ERR_TOO_LARGE;
    *bytes = counted->used + ARENA_ALIGNMENT - 1;
    return SOFTBIT_OK;
}

#endif
