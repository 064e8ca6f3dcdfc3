/* Sends values through a network of V16_LANES lanes. */
#ifndef SOFTBIT_TURBO_INTERLEAVER_NETWORK_RUN_H
#define SOFTBIT_TURBO_INTERLEAVER_NETWORK_RUN_H

#include "simd/switching.h"
#include "turbo/interleaver/network.h"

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
