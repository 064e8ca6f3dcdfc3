#include "ldpc/plan.h"

#include "spec/ldpc/schedule.h"

void softbit_ldpc_lay_out(ldpc_plan *plan, arena *memory, const ldpc_shape *shape, size_t blocks,
                          size_t lanes) {
    const size_t width = blocks * shape->lifting, vectors = divide_up(width, lanes);
    const size_t edges = shape->entries - shape->own_rows, homes = shape->columns - shape->own_rows;
    const size_t spares = max_size(homes + shape->most_degree, 2 * ldpc_message_columns(shape) + 2);
    const size_t channel_bytes = shape->columns * width + 2 * lanes;
    *plan = (ldpc_plan){.shape = *shape,
                        .blocks = blocks,
                        .width = width,
                        .lanes = lanes,
                        .vectors = vectors,
                        .slot_bytes = (vectors + 1) * lanes,
                        .home_count = homes,
                        .spare_count = spares};
    plan->rows = ARENA_TAKE(memory, ldpc_row, shape->rows);
    plan->edges = ARENA_TAKE(memory, ldpc_edge, edges);
    plan->homes = ARENA_TAKE(memory, ldpc_home, homes);
    plan->reads = ARENA_TAKE(memory, uint32_t, edges * vectors);
    plan->writes = ARENA_TAKE(memory, uint32_t, edges);
    plan->channel = ARENA_TAKE(memory, int8_t, channel_bytes);
    plan->slots = ARENA_TAKE(memory, int8_t, (homes + spares) * plan->slot_bytes);
    plan->messages = ARENA_TAKE(memory, int8_t, max_size(edges * vectors * lanes, channel_bytes));
    plan->prefixes = ARENA_TAKE(memory, int8_t, shape->most_degree * lanes);
    plan->table = ARENA_TAKE(memory, int16_t, shape->graph ? 0 : shape->rows * shape->columns);
    plan->free_slots = ARENA_TAKE(memory, uint16_t, homes + spares);
    plan->order = ARENA_TAKE(memory, uint8_t, shape->rows);
    plan->entries = ARENA_TAKE(memory, ldpc_entry, shape->most_degree);
}

/* ---- Rows and edges ---- */

/* Only a table can have an own column before this one. */
static size_t home_of(const ldpc_plan *plan, size_t column) {
    size_t home = min_size(column, plan->home_count - 1);
    while (plan->homes[home].column != column)
        home--;
    return home;
}

/* The row's checks are renumbered so that its own column needs no rotation. */
static ldpc_row list_row(const ldpc_plan *plan, size_t number, size_t first) {
    const ldpc_shape *shape = &plan->shape;
    const size_t z = shape->lifting, message_bits = ldpc_message_bits(shape);
    size_t count = softbit_ldpc_row(plan->entries, shape, number), origin = 0;
    ldpc_row row = {.first = (uint16_t)first, .own = LDPC_NONE, .filler_edge = LDPC_NONE};
    if (softbit_ldpc_is_own_column(shape, plan->entries[count - 1].column)) {
        row.own = plan->entries[--count].column;
        origin = plan->entries[count].shift;
    }
    for (const ldpc_entry *entry = plan->entries; entry < plan->entries + count; entry++) {
        const size_t start = entry->column * z;
        if (start + z > message_bits && entry->column < ldpc_message_columns(shape)) {
            if (start >= message_bits)
                continue;
            row.filler_edge = (uint16_t)(first + row.degree);
        }
        plan->edges[first + row.degree++] =
            (ldpc_edge){(uint16_t)home_of(plan, entry->column),
                        (uint16_t)(ldpc_turn(entry->shift, origin, z) * plan->blocks)};
    }
    return row;
}

void softbit_ldpc_list_rows(ldpc_plan *plan) {
    for (size_t column = 0, home = 0; home < plan->home_count; column++)
        if (!softbit_ldpc_is_own_column(&plan->shape, column))
            plan->homes[home++].column = (uint16_t)column;
    softbit_ldpc_row_order(plan->order, &plan->shape);
    for (size_t turn = 0, first = 0; turn < plan->shape.rows; first += plan->rows[turn++].degree)
        plan->rows[turn] = list_row(plan, plan->order[turn], first);
}

/* ---- Slots ---- */

/* Finds each column's last row. Each edge's `writes` gets the next row that meets its column. */
static void look_ahead(const ldpc_plan *plan) {
    for (size_t home = 0; home < plan->home_count; home++)
        plan->homes[home] = (ldpc_home){
            .column = plan->homes[home].column, .slot = (uint16_t)home, .next_turn = LDPC_NONE};
    for (size_t turn = plan->shape.rows; turn-- > 0;) {
        const ldpc_row row = plan->rows[turn];
        for (size_t e = row.first; row.received && e < row.first + row.degree; e++) {
            ldpc_home *home = &plan->homes[plan->edges[e].home];
            if (home->next_turn == LDPC_NONE) {
                home->last_turn = (uint16_t)turn;
                home->rotation = plan->edges[e].shift;
            }
            plan->writes[e] = home->next_turn;
            home->next_turn = (uint16_t)turn;
        }
    }
}

/* The slot freed last, of those that no column needs as its home until after row `turn`. */
static uint16_t take_slot(const ldpc_plan *plan, size_t *free_count, size_t turn) {
    uint16_t *const top = plan->free_slots + --*free_count;
    uint16_t slot = *top;
    for (uint16_t *below = top; slot < plan->home_count && plan->homes[slot].last_turn <= turn;) {
        const uint16_t passed = slot;
        slot = *--below;
        *below = passed;
    }
    return slot;
}

static void list_reads(const ldpc_plan *plan, uint32_t *reads, size_t degree, size_t slot,
                       size_t at) {
    const size_t start = slot * plan->slot_bytes, lanes = plan->lanes, width = plan->width;
    for (size_t left = plan->vectors; left > 0; left--, reads += degree) {
        *reads = (uint32_t)(start + at);
        at += lanes;
        at -= at >= width ? width : 0;
    }
}

/* A column that only one row meets is never rotated, so that row can update it in place. */
void softbit_ldpc_route(ldpc_plan *plan) {
    look_ahead(plan);
    size_t free_count = plan->spare_count;
    for (size_t i = 0; i < free_count; i++)
        plan->free_slots[i] = (uint16_t)(plan->home_count + free_count - 1 - i);

    for (const ldpc_row *row = plan->rows; row < plan->rows + plan->shape.rows; row++) {
        const size_t degree = row->received ? row->degree : 0;
        const ldpc_edge *edges = plan->edges + row->first;
        uint32_t *writes = plan->writes + row->first;
        for (size_t e = 0; e < degree; e++)
            writes[e] =
                writes[e] == LDPC_NONE ? edges[e].home : take_slot(plan, &free_count, writes[e]);
        for (size_t e = 0; e < degree; e++) {
            ldpc_home *home = &plan->homes[edges[e].home];
            list_reads(plan, plan->reads + row->first * plan->vectors + e, degree, home->slot,
                       ldpc_turn(edges[e].shift, home->rotation, plan->width));
            plan->free_slots[free_count++] = home->slot;
            home->slot = (uint16_t)writes[e];
            home->rotation = edges[e].shift;
            writes[e] *= (uint32_t)plan->slot_bytes;
        }
    }
}
