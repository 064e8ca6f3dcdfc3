/* From a table of branches to the tables that decode.simd.c walks. */
#include "trellis/siso/by_window/engine.h"

typedef struct {
    by_window_engine *engine;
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

/* Each pair is sorted by the other state. For a shift register, the kernel then knows those states
 * without reading them, and can keep their metrics in registers. */
static void add_link(const builder *build, state_branches *branches, uint32_t target,
                     branch_link link) {
    const uint32_t missing = (uint32_t)build->shape->states * build->lanes;
    branch_link *pair = branches->pairs + 2 * (size_t)target;
    if (pair[1].state != missing) {
        branches->extras[branches->extra_count++] = (extra_link){target * build->lanes, link};
    } else if (link.state < pair[0].state) {
        pair[1] = pair[0];
        pair[0] = link;
    } else {
        pair[1] = link;
    }
}

/* Adds the class of branch `first`, with all of its branches. */
static void add_class(builder *build, size_t first) {
    by_window_engine *engine = build->engine;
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
    by_window_engine *engine = build->engine;
    const softbit_branch *branches = build->trellis->branches;
    const unsigned label = branch_label(build->shape, &branches[first]);
    for (size_t b = first; b < build->shape->branches; b++)
        if (!get_bit(build->done, b) && branch_label(build->shape, &branches[b]) == label)
            add_class(build, b);
    engine->classes[engine->class_count - 1].ends_label = true;
    engine->labels[engine->label_count++] = (uint16_t)label;
}

static void fill_tables(by_window_engine *engine, const softbit_trellis *trellis,
                        const trellis_shape *shape, size_t lanes) {
    builder build = {
        .engine = engine, .trellis = trellis, .shape = shape, .lanes = (uint32_t)lanes};
    const branch_link missing = {(uint32_t)(shape->states * lanes), 0};
    for (size_t i = 0; i < 2 * shape->states; i++)
        engine->into.pairs[i] = engine->out_of.pairs[i] = missing;
    for (size_t b = 0; b < shape->branches; b++)
        set_bit(build.done, b, !get_bit(shape->reachable, trellis->branches[b].from));
    for (size_t b = 0; b < shape->branches; b++)
        if (!get_bit(build.done, b))
            add_label(&build, b);
}

void softbit_siso_build_by_window(by_window_engine *engine, arena *from,
                                  const softbit_trellis *trellis, const trellis_shape *shape,
                                  siso_plan longest, size_t lanes) {
    const size_t window = longest.window, rows = window + 2 * longest.warm_up;
    const size_t labels = min_size(shape->branches, (size_t)1 << label_bits(shape));
    const size_t classes = shape->scale_free ? labels : shape->branches;
    const size_t vector = lanes * sizeof(int16_t);
    state_branches *directions[] = {&engine->into, &engine->out_of};
    for (size_t i = 0; i < COUNT_OF(directions); i++) {
        directions[i]->pairs = ARENA_TAKE(from, branch_link, 2 * shape->states);
        directions[i]->extras =
            ARENA_TAKE(from, extra_link, shape->shift_register ? 0 : shape->branches);
    }
    engine->classes = ARENA_TAKE(from, branch_class, classes);
    engine->edges = ARENA_TAKE(from, branch_edge, shape->branches);
    engine->labels = ARENA_TAKE(from, uint16_t, labels);
    for (size_t i = 0; i < STREAMS; i++)
        engine->values[i] = arena_take(from, rows, shape->widths[i] * vector);
    for (size_t i = 0; i < BIT_STREAMS; i++)
        engine->soft[i] = arena_take(from, window, shape->widths[i] * vector);
    engine->alpha = arena_take(from, window + 1, (shape->states + 1) * vector);
    engine->beta = arena_take(from, BY_WINDOW_PERIOD + 1, (shape->states + 1) * vector);
    engine->gamma = arena_take(from, BY_WINDOW_PERIOD, (classes + 1) * vector);
    engine->label_sums = arena_take(from, BY_WINDOW_PERIOD, labels * vector);
    engine->stage = arena_take(from, STAGE_VALUES, vector);
    if (from->base)
        fill_tables(engine, trellis, shape, lanes);
}
