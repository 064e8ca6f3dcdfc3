/* Carving an object out of the caller's memory. One builder (object.h) serves both `_size`, on an
 * arena that only counts, and `_init`, so the two cannot disagree. */
#ifndef SOFTBIT_CORE_ARENA_H
#define SOFTBIT_CORE_ARENA_H

#include <string.h>

#include "core/common.h"

enum {
    ARENA_ALIGNMENT = 64, /* a cache line, and the widest vector */
    RED_ZONE = SOFTBIT_RED_ZONE_BYTES ? ARENA_ALIGNMENT : 0, /* after each buffer */
};

/* Under the address sanitizer, red zones are poisoned. An object has no call that ends its life, so
 * poison would outlast it in memory that the caller goes on to use. It is therefore laid only in a
 * piece of a heap block that follows poisoned bytes: `_create` and the checks' pools make those,
 * and so does an arena for one inside it. */
#if SOFTBIT_RED_ZONE_BYTES
#include <sanitizer/asan_interface.h>

static inline bool wants_poison(uint8_t *memory) {
    void *block;
    size_t bytes;
    return __asan_address_is_poisoned(memory - 8) &&
           strcmp(__asan_locate_address(memory, NULL, 0, &block, &bytes), "heap") == 0 &&
           block != memory;
}
#define POISON(start, bytes) __asan_poison_memory_region(start, bytes)
#define UNPOISON(start, bytes) __asan_unpoison_memory_region(start, bytes)
#else
#define wants_poison(memory) false
#define POISON(start, bytes) ((void)0)
#define UNPOISON(start, bytes) ((void)0)
#endif

typedef struct {
    uint8_t *base; /* NULL while counting */
    size_t used;
    bool overflowed, poisons;
} arena;

static inline arena arena_counting(void) { return (arena){0}; }

static inline arena arena_in(void *memory) {
    return (arena){.base = (uint8_t *)memory + -(uintptr_t)memory % ARENA_ALIGNMENT,
                   .poisons = wants_poison(memory)};
}

/* Aligned room for `count` items, not cleared; NULL while counting. */
static inline void *arena_take(arena *from, size_t count, size_t item_size) {
    if (item_size > 0 && count > (SIZE_MAX / 2 - min_size(from->used, SIZE_MAX / 2)) / item_size) {
        from->overflowed = true;
        return NULL;
    }
    const size_t bytes = count * item_size, taken = round_up(bytes, ARENA_ALIGNMENT) + RED_ZONE;
    uint8_t *room = from->base ? from->base + from->used : NULL;
    from->used += taken;
    if (from->poisons) {
        POISON(room, taken);
        UNPOISON(room, bytes);
    }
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

/* Room for `bytes` that shares the buffers taken since `used` was `mark`, and goes on past them if
 * need be. Pass it through arena_open_overlay() before each use. */
static inline void *arena_overlay(arena *from, size_t mark, size_t bytes) {
    if (from->used - mark < bytes)
        arena_take(from, bytes - (from->used - mark), 1);
    return from->base ? from->base + mark : NULL;
}

/* It gives up the red zones between those buffers. */
static inline void *arena_open_overlay(void *overlay, size_t bytes) {
    (void)bytes;
    UNPOISON(overlay, bytes);
    return overlay;
}

/* What to ask of the caller, whose memory may have any alignment. */
static inline softbit_status arena_size(const arena *counted, size_t *bytes) {
    if (counted->overflowed)
        return SOFTBIT_ERR_TOO_LARGE;
    *bytes = counted->used + ARENA_ALIGNMENT - 1;
    return SOFTBIT_OK;
}

#endif
