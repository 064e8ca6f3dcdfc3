#include "spec/lte/circular.h"

/* The values before this position of the standard's buffer that are not NULL. */
static size_t values_before(const subblock *shape, size_t position) {
    const size_t rows = shape->rows, size = rows * SUBBLOCK_COLUMNS;
    if (position == 3 * size)
        return 3 * shape->stream - 2 * shape->fillers;
    const bool in_parity = position >= size;
    const size_t within = in_parity ? position - size : position;
    const size_t height = in_parity ? 2 * rows : rows, place = within / height,
                 depth = within % height;

    size_t nulls = in_parity ? shape->dummies + shape->fillers : 0;
    for (size_t before = 0; before < place; before++)
        nulls += nulls_in(shape, column_at(before)) +
                 (in_parity ? d2_nulls_in(shape, column_at(before)) : 0);
    const size_t column = column_at(place);
    if (in_parity)
        nulls += min_size(nulls_in(shape, column), (depth + 1) / 2) +
                 min_size(d2_nulls_in(shape, column), depth / 2);
    else
        nulls += min_size(nulls_in(shape, column), depth);
    return position - nulls;
}

circular_cursor softbit_lte_cursor_of(const softbit_lte_code_block *block) {
    const subblock shape = subblock_of(block);
    const size_t whole = 3 * shape.rows * SUBBLOCK_COLUMNS;
    const size_t limit =
        block->soft_buffer_bits > 0 ? min_size(whole, block->soft_buffer_bits) : whole;
    const size_t k0 = shape.rows * (2 * divide_up(limit, 8 * shape.rows) * block->rv + 2);
    const size_t length = values_before(&shape, limit), next = values_before(&shape, k0 % limit);
    return (circular_cursor){next == length ? 0 : next, length};
}
