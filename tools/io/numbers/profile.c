#include "io/numbers/profile.h"

#include <string.h>

#include "base/error.h"

enum { LEAST_COUNT = 4, LEAST_ROWS = 24 };

void profile_add(column_profile *column, double value) {
    const bool bit = value == 0 || value == 1;
    if (column->numbers++ == 0)
        column->first = column->last = value;
    column->bits += bit;
    column->rises += value > column->last;
    column->unit_rises += value == column->last + 1;
    column->falls += value < column->last;
    column->restarts += value < column->last && (bit || value == column->first);
    column->last = value;
}

static void add_cell(column_profile *column, const char *text) {
    cell_number number;
    if (!parse_cell(&number, text)) {
        column->words++;
        return;
    }
    profile_add(column, number.re);
    column->complex += number.complex;
}

table_profile profile_table(scanner sample) {
    table_profile table = {ALLOCATE(column_profile, 1), 0};
    size_t room = 1;
    cell next;
    for (size_t column = 0; scan_cell(&sample, &next); column = next.ends_row ? 0 : column + 1) {
        if (next.comment || !next.text[0])
            continue;
        for (; column >= room; room *= 2) {
            table.columns = reallocate(table.columns, 2 * room, sizeof *table.columns);
            memset(table.columns + room, 0, room * sizeof *table.columns);
        }
        table.width = column < table.width ? table.width : column + 1;
        add_cell(&table.columns[column], next.text);
    }
    return table;
}

bool counts_rows(const column_profile *column) {
    return column->numbers >= LEAST_COUNT && column->unit_rises + 1 == column->numbers &&
           (column->first == 0 || column->first == 1);
}

bool keeps_rising(const column_profile *column) {
    return column->numbers >= LEAST_ROWS && column->rises * 10 >= column->numbers * 9 &&
           column->falls == column->restarts;
}

bool holds_bits(const column_profile *column) {
    return column->numbers >= LEAST_ROWS && column->bits == column->numbers && column->rises > 0;
}
