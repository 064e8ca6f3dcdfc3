/* From a table of branches to the tables that siso_lanes.simd.c walks. */
#include "trellis/siso/siso.h"

size_t softbit_siso_most_classes(const trellis_shape *shape) {
    const size_t labels = (size_t)1 << label_bits(shape);
    return shape->scale_free ? min_size(shape->branches, labels) : shape->branches;
}

typedef struct {
    lanes_engine *engine;
    const softbit_trellis *trellis;
    const trellis_shape *shape;
    uint32_t lanes, edge_count;
    uint8_t done[SOFTBIT_TRELLIS_MAX_BRANCHES / 8]; /* placed, or out of reach */
} builder;

static branch_class class_of(const builder *build, size_t b) {
    const softbit_branch *branch = &build->trellis->branches[b];
    return (branch_class){.label = (uint16_t)branch_label(build->shape, branch),
                          .metric = branch->metric,
                          .cost = (int16_t)(branch->cost - build->shape->least_cost)};
}

static bool same_class(const branch_class *a, const branch_class *b) {
    return a->label == b->label && a->cost == b->cost && a->metric == b->metric;
}

/* A shift register's pairs are in a known order, which lets its small kernels keep the states in
 * registers: that of the other state. */
static void add_link(const builder *build, branch_fan *fan, uint32_t target, branch_link link) {
    const uint32_t missing = (uint32_t)build->shape->states * build->lanes;
    branch_link *pair = fan->pairs + 2 * (size_t)target;
    if (pair[1].state != missing) {
        fan->extras[fan->extra_count++] = (extra_link){target * build->lanes, link};
    } else if (link.state < pair[0].state) {
        pair[1] = pair[0];
        pair[0] = link;
    } else {
        pair[1] = link;
    }
}

/* Adds the class of branch `first`, with all of its branches. */
static void add_class(builder *build, size_t first) {
    lanes_engine *engine = build->engine;
    const uint32_t cost = (uint32_t)++engine->class_count * build->lanes; /* 0 is the extra one */
    branch_class made = class_of(build, first);
    for (size_t b = first; b < build->shape->branches; b++) {
        const branch_class other = class_of(build, b);
        if (get_bit(build->done, b) || !same_class(&made, &other))
            continue;
        set_bit(build->done, b, 1);
        const softbit_branch *branch = &build->trellis->branches[b];
        const branch_edge edge = {branch->from * build->lanes, branch->to * build->lanes};
        engine->edges[build->edge_count++] = edge;
        add_link(build, &engine->into, branch->to, (branch_link){edge.from, cost});
        add_link(build, &engine->out_of, branch->from, (branch_link){edge.to, cost});
    }
    made.edge_end = build->edge_count;
    engine->classes[engine->class_count - 1] = made;
}

/* Adds every class with the label of branch `first`. */
static void add_label(builder *build, size_t first) {
    lanes_engine *engine = build->engine;
    const softbit_branch *branches = build->trellis->branches;
    const unsigned label = branch_label(build->shape, &branches[first]);
    for (size_t b = first; b < build->shape->branches; b++)
        if (!get_bit(build->done, b) && branch_label(build->shape, &branches[b]) == label)
            add_class(build, b);
    engine->classes[engine->class_count - 1].ends_label = true;
    engine->labels[engine->label_count++] = (uint16_t)label;
}

void softbit_siso_fill_lanes_tables(lanes_engine *engine, const softbit_trellis *trellis,
                                    const trellis_shape *shape, size_t lanes) {
    builder build = {engine, trellis, shape, (uint32_t)lanes, 0, {0}};
    const branch_link missing = {(uint32_t)(shape->states * lanes), 0};
    for (size_t i = 0; i < 2 * shape->states; i++)
        engine->into.pairs[i] = engine->out_of.pairs[i] = missing;
    for (size_t b = 0; b < shape->branches; b++)
        set_bit(build.done, b, !get_bit(shape->reachable, trellis->branches[b].from));
    for (size_t b = 0; b < shape->branches; b++)
        if (!get_bit(build.done, b))
            add_label(&build, b);
}
