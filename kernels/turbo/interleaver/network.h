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
#include "simd/switching.h"

enum { NETWORK_GROUP = 16, NETWORK_LAYERS = 3, NETWORK_MOST_VECTORS = 1024 };
enum { RISING = 0, FALLING = 1 };

typedef struct {
    size_t stride, members; /* a group is `members` vectors, `stride` apart */
    uint32_t *masks[2];     /* [groups][levels][pairs] */
} network_layer;

typedef struct {
    size_t vectors; /* that it reads and writes: more than were asked for. 0 if there is none */
    network_layer layers[NETWORK_LAYERS]; /* the last one rises and falls in one go */
    /* [vectors][V16_LANES] The lanes to take on entering, and on leaving, at either end. */
    int8_t *inward[2], *outward[2];
} network;

SIMD_INLINE size_t levels_for(size_t members) {
    return (size_t)(members > 1) + (members > 2) + (members > 4) + (members > 8);
}

SIMD_INLINE size_t pairs_for(size_t members) { return (size_t)1 << levels_for(members) >> 1; }

SIMD_INLINE size_t masks_per_group(size_t members) {
    return levels_for(members) * pairs_for(members);
}

/* Within its group, the mask for the pair whose lower member this is. */
SIMD_INLINE size_t mask_index(size_t members, size_t level, size_t member) {
    const size_t below = ((size_t)1 << level) - 1;
    return level * pairs_for(members) + ((member >> 1 & ~below) | (member & below));
}

/* There is none where it would be slower than moving values singly, or too large. */
static inline network network_lay_out(arena *memory, size_t vectors) {
    if (!SIMD_CHEAP_SWITCHING || vectors == 0 || vectors > NETWORK_MOST_VECTORS)
        return (network){0};
    const size_t groups = divide_up(vectors, NETWORK_GROUP);
    const size_t second = groups <= NETWORK_GROUP ? 1 : groups <= 2 * NETWORK_GROUP ? 2 : 4;
    const size_t needed = divide_up(groups, second),
                 last = needed <= 6 ? needed : round_up(needed, 2);
    network made = {.vectors = NETWORK_GROUP * second * last,
                    .layers = {{.stride = 1, .members = NETWORK_GROUP},
                               {.stride = NETWORK_GROUP, .members = second},
                               {.stride = NETWORK_GROUP * second, .members = last}}};
    for (int way = RISING; way <= FALLING; way++) {
        made.inward[way] = ARENA_TAKE(memory, int8_t, made.vectors * V16_LANES);
        made.outward[way] = ARENA_TAKE(memory, int8_t, made.vectors * V16_LANES);
        for (network_layer *layer = made.layers; layer < made.layers + NETWORK_LAYERS; layer++)
            layer->masks[way] = ARENA_TAKE(
                memory, uint32_t, made.vectors / layer->members * masks_per_group(layer->members));
    }
    return made;
}

SIMD_INLINE void exchange_level(v16 *group, int members, int level, const uint32_t *masks) {
    UNROLLED (low, NETWORK_GROUP) {
        const int high = low | 1 << level;
        if (high == low || high >= members)
            continue;
        const v16_mask crossed =
            v16_mask_of_bits(masks[mask_index((size_t)members, (size_t)level, (size_t)low)]);
        const v16 lower = v16_select(crossed, group[high], group[low]);
        group[high] = v16_select(crossed, group[low], group[high]);
        group[low] = lower;
    }
}

/* `lanes` is for the first layer; else NULL. Of a layer that turns, the top level falls only. */
SIMD_INLINE void run_layer(v16 *to, const v16 *from, size_t vectors, network_layer layer,
                           int members, bool rises, bool falls, const int8_t *lanes) {
    const int levels = (int)levels_for((size_t)members);
    const bool outermost = members == NETWORK_GROUP && rises != falls;
    size_t masks = 0;
    for (size_t base = 0; base < vectors; base += (size_t)members * layer.stride)
        for (size_t first = base; first < base + layer.stride; first++) {
            v16 group[NETWORK_GROUP];
            UNROLLED (i, members) {
                const size_t at = first + (size_t)i * layer.stride;
                group[i] = outermost && rises
                               ? v16_permute(from[at], v16_load_int8(lanes + at * V16_LANES))
                               : from[at];
            }
            UNROLLED (level, 4)
                if (rises && level < levels - falls)
                    exchange_level(group, members, level, layer.masks[RISING] + masks);
            UNROLLED (fallen, 4)
                if (falls && fallen < levels)
                    exchange_level(group, members, levels - 1 - fallen,
                                   layer.masks[FALLING] + masks);
            UNROLLED (i, members) {
                const size_t at = first + (size_t)i * layer.stride;
                to[at] = outermost && falls
                             ? v16_permute(group[i], v16_load_int8(lanes + at * V16_LANES))
                             : group[i];
            }
            masks += masks_per_group((size_t)members);
        }
}

/* Run backward, a network rises by the masks with which it otherwise falls. */
SIMD_INLINE network_layer layer_of(const network *net, int index, bool backward) {
    const network_layer *layer = &net->layers[index];
    return (network_layer){index ? layer->stride : 1,
                           layer->members,
                           {layer->masks[backward], layer->masks[!backward]}};
}

SIMD_INLINE void run_second_layer(v16 *rows, size_t vectors, network_layer layer, int way) {
    if (layer.members == 2)
        run_layer(rows, rows, vectors, layer, 2, way == RISING, way == FALLING, NULL);
    else if (layer.members == 4)
        run_layer(rows, rows, vectors, layer, 4, way == RISING, way == FALLING, NULL);
}

SIMD_INLINE void run_last_layer(v16 *rows, size_t vectors, network_layer layer) {
    UNROLLED (less, NETWORK_GROUP - 1) {
        const int members = NETWORK_GROUP - less;
        if ((members <= 6 || members % 2 == 0) && layer.members == (size_t)members)
            run_layer(rows, rows, vectors, layer, members, true, true, NULL);
    }
}

/* The permutation, or with `backward` its inverse. `to` may be `from`. */
static inline void network_run(const network *net, v16 *to, const v16 *from, bool backward) {
    const network_layer first = layer_of(net, 0, backward), second = layer_of(net, 1, backward);
    const size_t vectors = net->vectors;
    run_layer(to, from, vectors, first, NETWORK_GROUP, true, false, net->inward[backward]);
    run_second_layer(to, vectors, second, RISING);
    run_last_layer(to, vectors, layer_of(net, 2, backward));
    run_second_layer(to, vectors, second, FALLING);
    run_layer(to, to, vectors, first, NETWORK_GROUP, false, true, net->outward[!backward]);
}

#endif
