#include "io/numbers/survey.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/error.h"
#include "io/numbers/choice.h"
#include "io/numbers/columns.h"
#include "io/numbers/separator.h"

enum { LEAST_COUNT = 4 };        /* columns, before 0, 1, 2 ... is taken for their numbers */
enum { MOST_NAMED_COLUMNS = 4 }; /* in a set of headings, with a row number */

typedef struct {
    scanner start;
    uint64_t line;
    size_t margin, width; /* empty cells before the first that is not; all up to the last */
    size_t numbers, fractions, words;
    bool comment, complex;
    bool spoilt;   /* a cell stands for a missing value */
    bool figures;  /* a word has something like a number in it */
    bool counting; /* its numbers are 0, 1, 2 ... */
} row_summary;

static bool has_figure(const char *word) {
    for (const char *c = word; *c; c++)
        if (isdigit((unsigned char)*c) && (c == word || !isalnum((unsigned char)c[-1])))
            return true;
    return strstr(word, "\xEF\xBC") != NULL; /* full-width digits, in UTF-8 */
}

static bool summarise_row(row_summary *row, scanner *sample) {
    *row = (row_summary){.start = *sample, .counting = true};
    cell next = {0};
    for (size_t column = 0; !next.ends_row; column++) {
        if (!scan_cell(sample, &next))
            return false;
        row->comment = next.comment;
        if (column == 0)
            row->line = next.line;
        if (next.comment || !next.text[0])
            continue;
        row->margin = row->width ? row->margin : column;
        row->width = column + 1;
        cell_number number;
        if (parse_cell(&number, next.text)) {
            row->counting &= number.re == (double)row->numbers && !number.mark;
            row->numbers++;
            row->fractions += number.re != floor(number.re);
            row->complex |= number.complex;
        } else {
            row->words++;
            row->spoilt |= marks_missing_value(next.text);
            row->figures |= has_figure(next.text);
        }
    }
    return true;
}

static bool next_filled_row(row_summary *row, scanner *sample) {
    while (summarise_row(row, sample))
        if (row->width > 0)
            return true;
    return false;
}

/* A data frame without names heads its columns 0, 1, 2 ... */
static bool numbers_the_columns(const row_summary *row, scanner rest, const text_form *form) {
    row_summary below;
    return row->counting && !form->bits && next_filled_row(&below, &rest) &&
           below.width == row->width &&
           (row->margin > below.margin || (row->numbers >= LEAST_COUNT && !form->may_count));
}

/* The first row of the data, and the lines above it that matter. */
typedef struct {
    row_summary data, previous;
    row_summary doubtful; /* the first of the lines just above the data that have figures */
    lines_above above;
} opening;

/* Each character, or each bracket, is then a cell or a row. */
static bool has_columns(const scanner *text) {
    return text->separator != SEPARATOR_NONE && text->separator != SEPARATOR_LIST;
}

/* Only under a heading may a row of data have words in it. */
static bool is_under_heading(const opening *found, const row_summary *row, const text_form *form) {
    const heading_row heading = find_heading(&found->above, row->width, &form->headings);
    free(heading.cells);
    return heading.known && !heading.comment && heading.width > 1 && row->width >= heading.width;
}

static void note_line_above(opening *found, const row_summary *row) {
    lines_above *above = &found->above;
    if (row->comment || (row->words > 0 && row->numbers == 0 && !row->spoilt)) {
        if (has_columns(&row->start))
            add_line_above(above, row->start, row->comment);
    } else if (row->width == 0 && above->count > 0) {
        above->lines[above->count - 1].set_apart = true;
    }
    if (row->words == 0 || !(row->numbers > 0 || row->spoilt || row->figures))
        found->doubtful.line = 0;
    else if (!found->doubtful.line || (found->doubtful.numbers == 0 && !found->doubtful.spoilt &&
                                       (row->numbers > 0 || row->spoilt)))
        found->doubtful = *row;
    if (row->width > 0)
        found->previous = *row;
}

static bool find_data(opening *found, scanner sample, const text_form *form) {
    for (row_summary row; summarise_row(&row, &sample); note_line_above(found, &row))
        if (row.numbers > 0 && (is_under_heading(found, &row, form) ||
                                (row.words == 0 && !numbers_the_columns(&row, sample, form)))) {
            found->data = row;
            return true;
        }
    return false;
}

/* "0,1" above fractions is too short to tell. */
static void refuse_possible_column_numbers(const row_summary *first, const char *name) {
    scanner rest = first->start;
    row_summary row;
    summarise_row(&row, &rest);
    if (first->counting && first->numbers > 1 && next_filled_row(&row, &rest) &&
        row.fractions == first->numbers)
        fail("%s: line %" PRIu64 " may be the numbers of the columns; remove it, or if it is data, "
             "give --columns all",
             name, first->line);
}

static bool has_complex_value(const row_summary *first) {
    scanner sample = first->start;
    for (row_summary row; summarise_row(&row, &sample);)
        if (row.complex)
            return true;
    return false;
}

/* Among whole numbers in the hundreds, "1,234" and "1.234" are more likely to be thousands. */
static void refuse_thousands(const row_summary *first, const char *name) {
    bool hundreds = false;
    cell next, grouped = {0};
    for (scanner sample = first->start; scan_cell(&sample, &next);) {
        cell_number number;
        if (next.comment || !parse_cell(&number, next.text))
            continue;
        const double size = fabs(number.re);
        if (number.mark &&
            (strlen(strchr(next.text, number.mark)) != 4 || size < 1 || size >= 1000))
            return;
        hundreds |= !number.mark && size >= 100;
        if (number.mark && !grouped.line)
            grouped = next;
    }
    if (hundreds && grouped.line)
        fail("%s: line %" PRIu64 ": '%s' may have a mark between thousands; expected plain numbers",
             name, grouped.line, grouped.text);
}

/* A data frame leaves the cell above its row numbers empty. */
static bool has_row_numbers(const opening *found, const surveyed_table *table) {
    const row_summary *data = &found->data, *previous = &found->previous;
    return data->width > data->margin + 1 &&
           ((previous->width == data->width && previous->margin > data->margin) ||
            (!table->form->may_count && !table->form->bits &&
             counts_rows(&table->values.columns[data->margin])));
}

/* Lines with figures just above the data are data too, if spoilt, unless they may be titles. */
static uint64_t first_line_of_data(const opening *found, const char *name, uint64_t heading_line) {
    const row_summary *doubtful = &found->doubtful;
    if (!doubtful->line || found->previous.line <= heading_line)
        return found->data.line;
    if (heading_line || doubtful->spoilt ||
        (doubtful->numbers > 0 && doubtful->width == found->data.width))
        return doubtful->line > heading_line ? doubtful->line : heading_line + 1;
    if (doubtful->line != found->data.line)
        notice("%s: line %" PRIu64 " is taken for a title; start it with # to say so", name,
               doubtful->line);
    return found->data.line;
}

text_layout survey_text(scanner *text, const char *name, const text_form *form) {
    if (text->end == 0)
        fail("%s: empty, expected numbers", name);
    surveyed_table table = {.name = name, .form = form, .chosen = chosen_columns(name)};
    text_form seen = *form;
    seen.pairs |= table.chosen != NULL;
    seen.bits &= table.chosen == NULL;
    text->separator = find_separator(text, name, &seen);
    opening found = {0};
    if (!find_data(&found, scanner_sample(text, text->separator), form)) {
        if (!found.doubtful.line)
            fail("%s: found no row of numbers%s", name, text->file ? " in the first 64 KiB" : "");
        found.data = found.doubtful; /* reading it will name the cell at fault */
    }
    refuse_thousands(&found.data, name);
    table.values = profile_table(found.data.start);
    table.heading = find_heading(&found.above, table.values.width, &form->headings);
    const bool unsettled = !table.heading.width && !table.chosen;
    if (unsettled && found.data.width > 1 && found.data.width <= MOST_NAMED_COLUMNS)
        refuse_contrary_title(&found.above, name, &form->headings);
    if (unsettled && !form->may_count)
        refuse_possible_column_numbers(&found.data, name);

    text_layout layout = {.heading = NO_HEADING,
                          .complex = has_complex_value(&found.data),
                          .margin = found.data.margin,
                          .numbered = has_row_numbers(&found, &table)};
    lay_out_columns(&layout, &table);
    if (layout.heading == NO_HEADING)
        layout.columns =
            found.data.width - min_size(layout.margin + layout.numbered, found.data.width - 1);
    const bool headed =
        !table.heading.comment && (table.heading.width > 1 || layout.heading != NO_HEADING);
    layout.first_line = first_line_of_data(&found, name, headed ? table.heading.line : 0);
    free(table.values.columns);
    free(table.heading.cells);
    return layout;
}
