/* Lays a network out, and sets its exchanges, level by level from the outside in. */
#include "turbo/interleaver/network.h"

network softbit_network_lay_out(arena *memory, size_t vectors, size_t lanes) {
    if (vectors == 0 || vectors > NETWORK_MOST_VECTORS)
        return (network){0};
    const size_t groups = divide_up(vectors, NETWORK_GROUP);
    const size_t second = groups <= NETWORK_GROUP ? 1 : groups <= 2 * NETWORK_GROUP ? 2 : 4;
    const size_t needed = divide_up(groups, second),
                 last = needed <= 6 ? needed : round_up(needed, 2);
    network made = {.vectors = NETWORK_GROUP * second * last,
                    .lanes = lanes,
                    .layers = {{.stride = 1, .members = NETWORK_GROUP},
                               {.stride = NETWORK_GROUP, .members = second},
                               {.stride = NETWORK_GROUP * second, .members = last}}};
    for (int way = RISING; way <= FALLING; way++) {
        made.inward[way] = ARENA_TAKE(memory, int8_t, made.vectors * lanes);
        made.outward[way] = ARENA_TAKE(memory, int8_t, made.vectors * lanes);
        for (network_layer *layer = made.layers; layer < made.layers + NETWORK_LAYERS; layer++)
            layer->masks[way] = ARENA_TAKE(
                memory, uint32_t, made.vectors / layer->members * masks_per_group(layer->members));
    }
    return made;
}

/* Two inputs of an exchange need different halves, and so do two outputs. Those demands form chains
 * and even loops. A position without a partner starts or ends a chain, and stays in half 0; it is
 * among the last, so going down meets each chain at its start. */
static void choose_halves(const routing *route, size_t count, size_t bit) {
    enum { OPEN = 2 };
    memset(route->half, OPEN, count);
    for (size_t start = count; start-- > 0;)
        for (size_t input = start; route->half[input] == OPEN;) {
            route->half[input] = 0;
            const size_t neighbour = route->target[input] ^ bit;
            if (neighbour >= count)
                break;
            route->half[route->source[neighbour]] = 1;
            input = route->source[neighbour] ^ bit;
        }
}

/* Whether the value at this position of the inputs, or of the outputs, is in half 1 further in. */
static bool in_upper_half(const routing *route, int way, size_t position) {
    return route->half[way == RISING ? position : route->source[position]];
}

/* For a level within vectors. */
static void exchange_lanes(int8_t *lanes, const routing *route, int way, size_t count, size_t bit) {
    for (size_t low = 0; low < count; low = (low + bit + 1) & ~bit) {
        const int change = (lanes[low] ^ lanes[low + bit]) * in_upper_half(route, way, low);
        lanes[low] = (int8_t)(lanes[low] ^ change);
        lanes[low + bit] = (int8_t)(lanes[low + bit] ^ change);
    }
}

/* For a level between vectors, `distance` apart. The top level is run once, for both ways. */
static void set_masks(const network *net, const routing *route, size_t distance) {
    const network_layer *layer = net->layers;
    while (distance >= layer->stride * layer->members)
        layer++;
    const size_t level = levels_for(distance / layer->stride);
    const bool turns =
        layer == net->layers + NETWORK_LAYERS - 1 && level + 1 == levels_for(layer->members);
    for (size_t low = 0; low + distance < net->vectors; low = (low + distance + 1) & ~distance) {
        uint32_t masks[2] = {0, 0};
        for (size_t lane = 0; lane < net->lanes; lane++)
            for (int way = RISING; way <= FALLING; way++)
                masks[way] |= (uint32_t)in_upper_half(route, way, low * net->lanes + lane) << lane;
        const size_t within = low / layer->stride;
        const size_t group = within / layer->members * layer->stride + low % layer->stride;
        const size_t at = group * masks_per_group(layer->members) +
                          mask_index(layer->members, level, within % layer->members);
        for (int way = RISING; way <= FALLING; way++)
            layer->masks[way][at] = masks[way] ^ (turns ? masks[1 - way] : 0);
    }
}

static void route_level(const network *net, const routing *route, size_t count, size_t bit) {
    for (size_t output = 0; output < count; output++)
        route->target[route->source[output]] = (uint16_t)output;
    choose_halves(route, count, bit);
    if (bit >= net->lanes)
        set_masks(net, route, bit / net->lanes);
    else
        for (int way = RISING; way <= FALLING; way++)
            exchange_lanes(net->inward[way], route, way, count, bit);
    for (size_t input = 0; input < count; input++) {
        const size_t half = route->half[input] * bit;
        route->source[(route->target[input] & ~bit) | half] = (uint16_t)((input & ~bit) | half);
    }
}

void softbit_network_route(const network *net, const routing *route, const uint32_t *sources,
                           size_t given) {
    const size_t count = net->vectors * net->lanes, last_lane = net->lanes - 1;
    for (size_t i = 0; i < count; i++) {
        route->source[i] = (uint16_t)(i < given ? sources[i] : i);
        net->inward[RISING][i] = net->inward[FALLING][i] = (int8_t)(i & last_lane);
    }
    for (size_t bit = 1; bit < count; bit *= 2)
        route_level(net, route, count, bit);
    for (size_t i = 0; i < count; i++)
        for (int way = RISING; way <= FALLING; way++)
            net->outward[way][(i & ~last_lane) + (size_t)net->inward[way][i]] =
                (int8_t)(i & last_lane);
}
