/* Any permutation of up to 32768 values, by whole vectors: a Benes network.
 *
 * Level d may exchange two values whose positions differ in bit d alone. Rising through the levels
 * and falling again can make any permutation. The levels within a vector merge into one reordering
 * of its lanes. Each level above is a masked select between two vectors, and a layer runs up to
 * four of them on a group of vectors in registers. That is about 15 operations per vector, where
 * moving its values one by one takes 64 loads and 32 stores. */
#ifndef SOFTBIT_TURBO_INTERLEAVER_NETWORK_H
#define SOFTBIT_TURBO_INTERLEAVER_NETWORK_H

#include "core/arena.h"

#define NETWORK_INLINE static inline __attribute__((always_inline))

enum { NETWORK_GROUP = 16, NETWORK_LAYERS = 3, NETWORK_MOST_VECTORS = 1024 };
enum { RISING = 0, FALLING = 1 };

typedef struct {
    size_t stride, members; /* a group is `members` vectors, `stride` apart */
    uint32_t *masks[2];     /* [groups][levels][pairs] */
} network_layer;

typedef struct {
    size_t vectors; /* that it reads and writes: more than were asked for. 0 if there is none */
    size_t lanes;   /* of a vector: a power of 2 */
    network_layer layers[NETWORK_LAYERS]; /* the last one rises and falls in one go */
    /* [vectors][lanes] The lanes to take on entering, and on leaving, at either end. */
    int8_t *inward[2], *outward[2];
} network;

NETWORK_INLINE size_t levels_for(size_t members) {
    return (size_t)(members > 1) + (members > 2) + (members > 4) + (members > 8);
}

NETWORK_INLINE size_t pairs_for(size_t members) { return (size_t)1 << levels_for(members) >> 1; }

NETWORK_INLINE size_t masks_per_group(size_t members) {
    return levels_for(members) * pairs_for(members);
}

/* Within its group, the mask for the pair whose lower member this is. */
NETWORK_INLINE size_t mask_index(size_t members, size_t level, size_t member) {
    const size_t below = ((size_t)1 << level) - 1;
    return level * pairs_for(members) + ((member >> 1 & ~below) | (member & below));
}

/* Scratch for routing, each [vectors * lanes]: the permutation that the inner levels still owe. */
typedef struct {
    uint16_t *source; /* of each output */
    uint16_t *target; /* of each input */
    uint8_t *half;    /* of each input: the value of the level's bit while it is further in */
} routing;

/* Its `vectors` is 0 if it would be too large. */
network softbit_network_lay_out(arena *memory, size_t vectors, size_t lanes);

/* Output i is input sources[i]. Values from `given` on stay where they are. */
void softbit_network_route(const network *net, const routing *route, const uint32_t *sources,
                           size_t given);

#endif
