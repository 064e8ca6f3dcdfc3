#include "ldpc/encoder.h"

#include "core/config.h"
#include "ldpc/shared.h"
#include "spec/ldpc/schedule.h"

typedef struct {
    ldpc_encoding encoding;
    int16_t *table; /* a copy of the caller's */
    /* For planning. */
    ldpc_solution *solutions;
    ldpc_entry *entries;
    uint16_t *column_places, *row_places; /* 0 for none: that place is the first column's */
    size_t step_count, term_count, place_count;
} encoder_plan;

struct softbit_ldpc_encoder {
    const ldpc_encoder_kernels *kernels;
    uint8_t *room;
    size_t room_bytes;
    encoder_plan plan; /* for the last call's code, unless it has no rows */
};

static void lay_out(encoder_plan *plan, arena *memory, const ldpc_shape *shape) {
    const size_t shared_rows = shape->rows - shape->own_rows;
    const size_t places = ldpc_message_columns(shape) + 2 * shared_rows;
    *plan = (encoder_plan){.place_count = ldpc_message_columns(shape)};
    ldpc_encoding *to = &plan->encoding;
    to->shape = *shape;
    to->place_words = round_up(2 * divide_up(shape->lifting, 16) + LDPC_SPARE_WORDS, 16);
    to->steps = ARENA_TAKE(memory, ldpc_step, 2 * shared_rows + shape->rows);
    /* The sum of rows repeats some of the entries, and each shared row adds three terms. */
    const size_t repeated = min_size(shape->entries, shared_rows * shared_rows);
    to->terms = ARENA_TAKE(memory, ldpc_term, shape->entries + repeated + 3 * shared_rows);
    to->store = ARENA_TAKE(memory, int16_t, places * to->place_words);
    to->word = ARENA_TAKE(memory, int16_t, ldpc_soft_bits(shape) / 16 + 2 * LDPC_SPARE_WORDS);
    to->sum = ARENA_TAKE(memory, int16_t, shape->lifting / 16 + LDPC_SPARE_WORDS);
    plan->table = ARENA_TAKE(memory, int16_t, shape->graph ? 0 : shape->rows * shape->columns);
    plan->solutions = ARENA_TAKE(memory, ldpc_solution, shape->rows);
    plan->entries = ARENA_TAKE(memory, ldpc_entry, shape->most_degree);
    plan->column_places = ARENA_TAKE(memory, uint16_t, shape->columns);
    plan->row_places = ARENA_TAKE(memory, uint16_t, shape->rows);
}

static size_t bytes_for(const ldpc_shape *shape) {
    encoder_plan plan;
    arena counted = arena_counting();
    lay_out(&plan, &counted, shape);
    return counted.used;
}

softbit_status softbit_ldpc_encoder_build(arena *memory, const void *code, const void *config) {
    const softbit_backend *backend;
    softbit_ldpc_config known;
    ldpc_shape largest;
    TRY(softbit_ldpc_read_largest(&largest, code));
    TRY(READ_CONFIG(known, config));
    TRY(softbit_backend_get(&backend, known.isa));
    softbit_ldpc_encoder made = {.kernels = SIMD_PICK(ldpc_encoder_kernels, backend),
                                 .room_bytes = bytes_for(&largest)};
    softbit_ldpc_encoder *encoder = ARENA_TAKE(memory, softbit_ldpc_encoder, 1);
    made.room = arena_take_padded(memory, made.room_bytes, 1, 0);
    if (encoder)
        *encoder = made;
    return SOFTBIT_OK;
}

softbit_status softbit_ldpc_encoder_size(size_t *bytes, const softbit_ldpc_code *largest,
                                         const softbit_ldpc_config *config) {
    return object_size(softbit_ldpc_encoder_build, bytes, largest, config);
}

softbit_status softbit_ldpc_encoder_init(softbit_ldpc_encoder **encoder, void *memory, size_t bytes,
                                         const softbit_ldpc_code *largest,
                                         const softbit_ldpc_config *config) {
    return object_init(softbit_ldpc_encoder_build, encoder, memory, bytes, largest, config);
}

/* ---- Planning ---- */

static void begin_step(encoder_plan *plan, size_t place) {
    plan->encoding.steps[plan->step_count++] = (ldpc_step){.place = (uint16_t)place};
}

/* Solving for a column at shift `origin` turns every other entry back by as much. */
static void add_term(encoder_plan *plan, size_t place, size_t shift, size_t origin) {
    ldpc_encoding *to = &plan->encoding;
    const size_t bit = shift >= origin ? shift - origin : shift + to->shape.lifting - origin;
    to->terms[plan->term_count++] = (ldpc_term){(uint32_t)(place * to->place_words + bit / 16),
                                                (int32_t)(bit % 16), (int32_t)(15 - bit % 16)};
    to->steps[plan->step_count - 1].terms++;
}

/* The row's entries in the columns that are known so far. */
static void add_row(encoder_plan *plan, size_t row, size_t origin) {
    const ldpc_shape *shape = &plan->encoding.shape;
    const size_t degree = softbit_ldpc_row(plan->entries, shape, row);
    const size_t message_sum = plan->row_places[row];
    if (message_sum)
        add_term(plan, message_sum, 0, origin);
    for (const ldpc_entry *entry = plan->entries; entry < plan->entries + degree; entry++)
        if (entry->column >= ldpc_message_columns(shape)) {
            if (plan->column_places[entry->column])
                add_term(plan, plan->column_places[entry->column], entry->shift, origin);
        } else if (!message_sum && entry->column * shape->lifting < ldpc_message_bits(shape)) {
            add_term(plan, entry->column, entry->shift, origin);
        }
}

/* A shared row is used twice, in the sum of rows and alone, so its message bits are summed first.
 */
static void plan_message_sums(encoder_plan *plan) {
    const ldpc_shape *shape = &plan->encoding.shape;
    memset(plan->column_places, 0, shape->columns * sizeof *plan->column_places);
    for (size_t row = 0; row < shape->rows; row++)
        plan->row_places[row] = 1;
    for (size_t i = shape->rows - shape->own_rows; i < shape->rows; i++)
        plan->row_places[plan->solutions[i].row] = 0;
    for (size_t row = 0; row < shape->rows; row++)
        if (plan->row_places[row]) {
            plan->row_places[row] = 0;
            begin_step(plan, plan->place_count);
            add_row(plan, row, 0);
            plan->row_places[row] = (uint16_t)plan->place_count++;
        }
}

/* A row that is solved already adds nothing to the sum of rows, so all shared rows can go in. */
static void plan_steps(encoder_plan *plan) {
    const ldpc_shape *shape = &plan->encoding.shape;
    const ldpc_solution *next = plan->solutions;
    plan_message_sums(plan);
    for (; next < plan->solutions + shape->rows - shape->own_rows; next++) {
        begin_step(plan, plan->place_count);
        for (size_t row = 0; row < shape->rows; row++)
            if (next->row == LDPC_SUM_OF_ROWS ? plan->row_places[row] != 0 : row == next->row)
                add_row(plan, row, next->shift);
        plan->column_places[next->column] = (uint16_t)plan->place_count++;
    }
    plan->encoding.inner_steps = plan->step_count;
    for (size_t column = ldpc_message_columns(shape); column < shape->columns; column++) {
        begin_step(plan, 0);
        if (plan->column_places[column]) {
            add_term(plan, plan->column_places[column], 0, 0);
        } else {
            add_row(plan, next->row, next->shift);
            next++;
        }
    }
}

static softbit_status plan_for(softbit_ldpc_encoder *encoder, const ldpc_shape *shape) {
    encoder_plan *plan = &encoder->plan;
    if (softbit_ldpc_same_code(shape, &plan->encoding.shape))
        return SOFTBIT_OK;
    if (bytes_for(shape) > encoder->room_bytes)
        return SOFTBIT_ERR_TOO_LARGE;
    arena room = {.base = encoder->room};
    lay_out(plan, &room, shape);
    softbit_ldpc_keep_table(&plan->encoding.shape, plan->table);
    const softbit_status status = softbit_ldpc_solve(plan->solutions, plan->entries, shape);
    if (status == SOFTBIT_OK)
        plan_steps(plan);
    else
        plan->encoding.shape.rows = 0;
    return status;
}

softbit_status softbit_ldpc_encode(softbit_ldpc_encoder *encoder, uint8_t *codeword,
                                   const uint8_t *bits, const softbit_ldpc_code *code) {
    if (!encoder || !codeword || !bits)
        return SOFTBIT_ERR_NULL;
    ldpc_shape shape;
    TRY(softbit_ldpc_read_code(&shape, code));
    TRY(plan_for(encoder, &shape));
    encoder->kernels->encode(&encoder->plan.encoding, codeword, bits);
    return SOFTBIT_OK;
}
