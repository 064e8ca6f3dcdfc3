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

/* Frees every buffer. False if the bytes around one had changed. */
bool pool_release(pool *all);

#endif
