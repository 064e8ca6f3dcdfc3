/* From a table of branches to the bundles that decode.simd.c walks. */
#include "simd/lane_pick.h"
#include "trellis/siso/by_state/engine.h"

static void set_cost(int16_t costs[2][OCTET], size_t lane, const softbit_branch *branch,
                     const trellis_shape *shape) {
    costs[0][lane] = (int16_t)(branch->cost - shape->least_cost);
    costs[1][lane] = (int16_t)(2 * costs[0][lane]);
}

static void set_branch(bundle *in, size_t lane, const softbit_branch *branch,
                       const trellis_shape *shape) {
    const unsigned label = branch->code | (unsigned)branch->input << shape->widths[CODE_BITS];
    for (size_t table = 0; table < MOST_TABLES; table++)
        in->picks[table][lane] = (int16_t)LANE_PICK(label >> table * OCTET_BITS & (OCTET - 1));
    set_cost(in->costs, lane, branch, shape);
}

/* ---- Butterflies ---- */

static bundle *butterfly_bundle(bundle *all, size_t states, size_t from, size_t side) {
    const bool upper = from >= states / 2;
    return &all[(upper ? from - states / 2 : from) / OCTET * BUTTERFLY_BUNDLES + 2 * side + upper];
}

static void fill_butterflies(by_state_engine *engine, const softbit_trellis *trellis,
                             const trellis_shape *shape) {
    const size_t states = shape->states;
    /* Labels are linear, so three branches show what the newest and the oldest bit do to them. */
    unsigned newest = 0, oldest = 0;
    for (size_t b = 0; b < shape->branches; b++) {
        const softbit_branch *branch = &trellis->branches[b];
        const size_t bits = 2U * branch->from + branch->to % 2U;
        newest ^= bits == 0 || bits == 1 ? branch_label(shape, branch) : 0;
        oldest ^= bits == 0 || bits == states ? branch_label(shape, branch) : 0;
    }
    engine->input_is_side = newest & 1;
    engine->upper_flips = oldest & 1;
    engine->state_labelled = oldest == 0;
    for (size_t b = 0; b < shape->branches; b++) {
        const softbit_branch *branch = &trellis->branches[b];
        const size_t from = branch->from, to = branch->to, lane = from % OCTET;
        const bool flipped = engine->upper_flips && from >= states / 2;
        const size_t side = engine->input_is_side ? branch->input != flipped : to % 2;
        set_branch(butterfly_bundle(engine->forward.bundles, states, from, to % 2), lane, branch,
                   shape);
        set_branch(butterfly_bundle(engine->backward.bundles, states, from, side), lane, branch,
                   shape);
        bundle *sorter =
            butterfly_bundle(engine->backward.bundles, states, to / 2, 0) + to / OCTET % 2;
        sorter->move[side * (OCTET / 2) + to % OCTET / 2] = (int16_t)LANE_PICK(to % OCTET);
    }
}

void softbit_siso_set_butterfly_costs(const by_state_engine *engine, size_t states,
                                      const int16_t *costs, bool narrow) {
    const size_t half = states / 2;
    bundle *forward = engine->forward.bundles, *backward = engine->backward.bundles;
    for (size_t at = 0; at < half;
         at += OCTET, forward += BUTTERFLY_BUNDLES, backward += BUTTERFLY_BUNDLES)
        for (size_t number = 0; number < BUTTERFLY_BUNDLES; number++)
            for (size_t lane = 0; lane < OCTET; lane++) {
                const int16_t *pair = costs + 2 * (number % 2 * half + at + lane);
                const size_t side = number / 2;
                /* The move that fetches a far state shows the bit that was shifted into it. */
                const size_t shifted = backward[lane / 4].move[4 * side + lane % 4] / 2 % 2;
                const int16_t ahead = narrow ? paired_cost(pair[side]) : pair[side];
                const int16_t back = narrow ? paired_cost(pair[shifted]) : pair[shifted];
                forward[number].costs[0][lane] = forward[number].costs[1][lane] = ahead;
                backward[number].costs[0][lane] = backward[number].costs[1][lane] = back;
            }
}

/* ---- Products ---- */

/* A state with no branch for this input bit gets a dummy one. It comes from a state that no real
 * branch leaves, so its cost is COST_INFINITE in every link. */
static void fill_code(bundle *code, bool input, const softbit_trellis *trellis,
                      const trellis_shape *shape, bool forward) {
    uint8_t served = 0, read = 0;
    for (size_t b = 0; b < shape->branches; b++) {
        const softbit_branch *branch = &trellis->branches[b];
        const size_t lane = (forward ? branch->to : branch->from) % OCTET;
        const size_t other = (forward ? branch->from : branch->to) % OCTET;
        if (branch->input != input)
            continue;
        set_branch(code, lane, branch, shape);
        code->move[lane] = (int16_t)LANE_PICK(other);
        served |= 1U << lane;
        read |= 1U << other;
    }
    for (size_t lane = 0; lane < OCTET; lane++)
        if (!(served >> lane & 1)) {
            set_branch(code, lane, &(softbit_branch){.input = input}, shape);
            code->move[lane] = (int16_t)LANE_PICK(__builtin_ctz(~(unsigned)read));
        }
}

static product_link empty_link(size_t other, bool input) {
    product_link link = {.other = (uint32_t)other, .input = input};
    for (size_t lane = 0; lane < OCTET; lane++)
        link.costs[0][lane] = link.costs[1][lane] = COST_INFINITE;
    return link;
}

typedef struct {
    const softbit_trellis *trellis;
    const trellis_shape *shape;
    size_t lanes;
    bool forward;
} product;

/* Adds the links that serve one octet with one input bit, from `first` on. Returns their end. */
static product_link *add_links(product_link *first, const product *of, size_t octet, bool input) {
    product_link *end = first;
    for (size_t b = 0; b < of->shape->branches; b++) {
        const softbit_branch *branch = &of->trellis->branches[b];
        const size_t served = of->forward ? branch->to : branch->from;
        const size_t other = of->forward ? branch->from : branch->to;
        if (served / OCTET != octet || branch->input != input ||
            !get_bit(of->shape->reachable, branch->from))
            continue;
        product_link *link = first;
        while (link < end && link->other != other / OCTET * of->lanes)
            link++;
        if (link == end)
            *end++ = empty_link(other / OCTET * of->lanes, input);
        set_cost(link->costs, other % OCTET, branch, of->shape);
    }
    if (end > first)
        end[-1].ends_input = true;
    return end;
}

static void fill_product(const branch_tables *direction, const product *of) {
    for (size_t input = 0; input < 2; input++)
        fill_code(&direction->bundles[input], input, of->trellis, of->shape, of->forward);
    product_link *first = direction->links;
    for (size_t octet = 0; octet * OCTET < of->shape->states; octet++) {
        product_link *end = add_links(add_links(first, of, octet, false), of, octet, true);
        if (end == first)
            *end++ = empty_link(0, false);
        end[-1].ends_input = end[-1].ends_octet = true;
        first = end;
    }
}

void softbit_siso_build_by_state(by_state_engine *engine, arena *from,
                                 const softbit_trellis *trellis, const trellis_shape *shape,
                                 siso_plan longest, size_t lanes) {
    const size_t window = longest.window, rows = window + 2 * longest.warm_up;
    const size_t octets = divide_up(shape->states, OCTET), bits = label_bits(shape);
    const size_t vector = lanes * sizeof(int16_t), all_ways = ways_of(shape) * vector;
    engine->window = window;
    engine->rows = rows;
    const bool is_product = shape->layout == IN_PRODUCT;
    const size_t bundles = is_product ? 2 : 2 * octets;
    branch_tables *directions[] = {&engine->forward, &engine->backward};
    for (size_t i = 0; i < COUNT_OF(directions); i++) {
        directions[i]->bundles = ARENA_TAKE(from, bundle, bundles);
        /* An octet that no branch serves has one empty link. */
        directions[i]->links =
            ARENA_TAKE(from, product_link, is_product ? shape->links + octets : 0);
    }
    engine->llr = arena_take(from, rows / OCTET, bits * all_ways);
    engine->tables = arena_take(from, rows, divide_up(bits, OCTET_BITS) * all_ways);
    engine->sums = arena_take(from, window, bits * all_ways);
    engine->alpha = arena_take(from, window + 1, octets * all_ways);
    engine->states = arena_take(from, 2, octets * all_ways);
    engine->paths = arena_take(from, bundles, vector);
    engine->stage = arena_take(from, rows / OCTET, bits * vector);
    if (from->base && is_product) {
        fill_product(&engine->forward, &(product){trellis, shape, lanes, .forward = true});
        fill_product(&engine->backward, &(product){trellis, shape, lanes, .forward = false});
    } else if (from->base) {
        fill_butterflies(engine, trellis, shape);
    }
}
