#include "io/numbers/survey.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/names.h"

enum { LEAST_COUNT = 4 }; /* rows or columns, before 0, 1, 2 ... is taken for a numbering */

static const char row_number_names[] = "index|idx|n|no|nr|number|id|row|time|unnamed:0";

typedef struct {
    scanner start;
    uint64_t line;
    size_t margin, width; /* empty cells before the first that is not; all up to the last */
    size_t numbers, words;
    double first_number;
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
            row->first_number = row->numbers++ ? row->first_number : number.re;
            row->complex |= number.complex;
        } else {
            row->words++;
            row->spoilt |= marks_missing_value(next.text);
            row->figures |= has_figure(next.text);
        }
    }
    return true;
}

/* `names` ends at a space. A unit may follow the heading: "x (m)". */
static bool is_named(const char *heading, const char *names) {
    phrase bare = {""};
    phrase_add(&bare, "%.*s", (int)strcspn(heading, "(["), heading);
    for (;; names++) {
        phrase name = {""};
        phrase_add(&name, "%.*s", (int)strcspn(names, "| "), names);
        if (same_name(bare.text, name.text))
            return true;
        names += strlen(name.text);
        if (*names != '|')
            return false;
    }
}

/* A heading may be a comment, as NumPy writes it. */
static scanner heading_cells(const row_summary *row) {
    scanner cells = row->start;
    cells.at += row->comment;
    return cells;
}

/* False unless exactly one cell of the row has one of these names. */
static bool find_column(size_t *column, const row_summary *row, const char *names) {
    scanner cells = heading_cells(row);
    size_t found = 0;
    cell next = {0};
    for (size_t i = 0; !next.ends_row && scan_cell(&cells, &next); i++)
        if (is_named(next.text, names))
            *column = i, found++;
    return found == 1;
}

static bool find_heading(text_layout *layout, const row_summary *row, const text_form *form) {
    for (int set = 0; form->headings && form->headings[set]; set++) {
        const char *names = form->headings[set];
        size_t picked[MOST_NAMED_COLUMNS] = {0}, count = 0;
        for (; *names && find_column(&picked[count], row, names); count++) {
            names += strcspn(names, " ");
            names += *names == ' ';
        }
        if (!*names) {
            layout->heading = set;
            layout->columns = count;
            memcpy(layout->picked, picked, sizeof picked);
            return true;
        }
    }
    return false;
}

static size_t heading_width(const row_summary *row) {
    scanner cells = heading_cells(row);
    row_summary inside;
    return summarise_row(&inside, &cells) ? inside.width : 0;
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

static bool numbers_the_rows(const row_summary *first) {
    scanner sample = first->start;
    row_summary row;
    size_t rows = 0;
    for (; next_filled_row(&row, &sample); rows++)
        if (row.first_number != first->first_number + (double)rows)
            return false;
    return rows >= LEAST_COUNT && (first->first_number == 0 || first->first_number == 1);
}

/* The first row of the data, and the lines above it that matter. */
typedef struct {
    row_summary data, above, heading;
    row_summary doubtful; /* the first of the lines just above the data that have figures */
} opening;

static bool find_data(opening *found, text_layout *layout, scanner sample, const text_form *form) {
    for (row_summary row; summarise_row(&row, &sample);) {
        const bool under_heading = layout->heading != NO_HEADING && !found->heading.comment &&
                                   row.width >= found->heading.width;
        if (row.numbers > 0 && (row.words == 0 || under_heading) &&
            !numbers_the_columns(&row, sample, form)) {
            found->data = row;
            return true;
        }
        if (row.numbers == 0 && find_heading(layout, &row, form))
            found->heading = row;
        if (row.words == 0 || !(row.numbers > 0 || row.spoilt || row.figures))
            found->doubtful.line = 0;
        else if (!found->doubtful.line)
            found->doubtful = row;
        if (row.width > 0)
            found->above = row;
    }
    return false;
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

static void lay_out_unnamed(text_layout *layout, const opening *found, const text_form *form) {
    const row_summary *data = &found->data, *above = &found->above;
    size_t column = 0;
    const bool headed = above->width == data->width &&
                        (above->margin > data->margin ||
                         (find_column(&column, above, row_number_names) && column == data->margin));
    layout->heading = NO_HEADING;
    layout->margin = data->margin;
    layout->numbered = data->width > data->margin + 1 &&
                       (headed || (!form->may_count && !form->bits && numbers_the_rows(data)));
    layout->columns = data->width - data->margin - layout->numbered;
}

text_layout survey_text(scanner *text, const char *name, const text_form *form) {
    if (text->end == 0)
        fail("%s: empty, expected numbers", name);
    text->separator = find_separator(text, name, form);
    text_layout layout = {.heading = NO_HEADING};
    opening found = {0};
    if (!find_data(&found, &layout, scanner_sample(text, text->separator), form)) {
        if (!found.doubtful.line)
            fail("%s: found no row of numbers%s", name, text->file ? " in the first 64 KiB" : "");
        found.data = found.doubtful; /* reading it will name the cell at fault */
    }
    layout.heading_width = heading_width(&found.heading);
    if (layout.heading == NO_HEADING ||
        (found.heading.comment && layout.heading_width != found.data.width))
        lay_out_unnamed(&layout, &found, form);
    refuse_thousands(&found.data, name);
    layout.complex = has_complex_value(&found.data);
    layout.first_line = found.data.line;

    const row_summary *doubtful = &found.doubtful;
    const bool under_heading = found.heading.line && !found.heading.comment;
    if (doubtful->line && (doubtful->spoilt || under_heading ||
                           (doubtful->numbers > 0 && doubtful->width == found.data.width)))
        layout.first_line = doubtful->line;
    else if (doubtful->line && doubtful->line != found.data.line)
        notice("%s: line %" PRIu64 " is taken for a title; start it with # to say so", name,
               doubtful->line);
    return layout;
}
