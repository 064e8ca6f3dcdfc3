/* Buffers that are released together, and that notice a write past either end. */
#ifndef SOFTBIT_BASE_POOL_H
#define SOFTBIT_BASE_POOL_H

#include "base/fence.h"

/* Starts as {0}. */
typedef struct {
    struct pool_buffer *newest;
    /* Or NULL. With it, each buffer lies between guard pages, and a read is noticed too. */
    fence *pages;
} pool;

/* `bytes` of memory, not cleared, that start `offset` bytes after a cache line does. With guard
 * pages, offset 0 is right after one. If memory has run out, it says so and exits with status 2. */
void *pool_take(pool *from, size_t bytes, size_t offset);
/* The same, ending right before a guard page; or without those, at this offset. */
void *pool_take_last(pool *from, size_t bytes, size_t offset);

/* Sets a function to call first if memory runs out. It may leave by longjmp(). */
void pool_on_exhaustion(void (*handler)(void));

/* An array on a cache line. */
#define POOL_BUFFER(from, type, count) ((type *)pool_take(from, (count) * sizeof(type), 0))

/* Makes `object` in such a buffer, by the family's _size() and _init(). It fails as TRY does. */
#define POOL_OBJECT(from, family, object, ...)                                                     \
    do {                                                                                           \
        size_t bytes_;                                                                             \
        TRY(family##_size(&bytes_, __VA_ARGS__));                                                  \
        TRY(family##_init(&(object), pool_take(from, bytes_, 0), bytes_, __VA_ARGS__));            \
    } while (0)

/* Frees every buffer. False if the bytes around one had changed. */
bool pool_release(pool *all);

#endif
