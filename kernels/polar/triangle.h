/* The uplink's channel interleaver, 3GPP TS 38.212 5.4.1.3. It writes e in rows, and sends columns:
 *
 *     0 1 2 3
 *     4 5 6          E = 8 is sent as 0 4 7 1 5 2 6 3
 *     7
 */
#ifndef SOFTBIT_POLAR_TRIANGLE_H
#define SOFTBIT_POLAR_TRIANGLE_H

#include <stddef.h>

typedef struct {
    size_t count, side;
    size_t column, index, row_length; /* of the next bit */
} triangle_walk;

static inline triangle_walk triangle_start(size_t count) {
    size_t side = 1;
    for (size_t room = 1; room < count; room += side)
        side++;
    return (triangle_walk){count, side, 0, 0, side};
}

/* The place in e of the next bit that is sent. */
static inline size_t triangle_next(triangle_walk *walk) {
    const size_t index = walk->index;
    walk->index += walk->row_length--;
    if (walk->column >= walk->row_length || walk->index >= walk->count) {
        walk->index = ++walk->column;
        walk->row_length = walk->side;
    }
    return index;
}

#endif
