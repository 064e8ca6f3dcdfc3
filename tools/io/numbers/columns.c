#include "io/numbers/columns.h"

#include <inttypes.h>
#include <string.h>

#include "base/common.h"
#include "base/error.h"
#include "base/options.h"
#include "io/numbers/words.h"

#define REMARK_NAMES "note|notes|comment|comments|remark|remarks|description|status"

static const char *heading_of(const surveyed_table *table, size_t column) {
    return column < table->heading.width ? table->heading.cells[column].text : "";
}

static const column_profile *values_of(const surveyed_table *table, size_t column) {
    static const column_profile empty;
    return column < table->values.width ? &table->values.columns[column] : &empty;
}

static bool is_empty(const surveyed_table *table, size_t column) {
    return values_of(table, column)->numbers + values_of(table, column)->words == 0;
}

static bool is_picked(const text_layout *layout, size_t column) {
    for (size_t i = 0; i < layout->columns; i++)
        if (layout->picked[i] == column)
            return true;
    return false;
}

static void add_column(phrase *list, const surveyed_table *table, size_t column) {
    const char *comma = list->text[0] ? ", " : "";
    if (strlen(list->text) > 200)
        phrase_add(list, "%s", strstr(list->text, " ...") ? "" : " ...");
    else if (heading_of(table, column)[0])
        phrase_add(list, "%s'%.40s'", comma, heading_of(table, column));
    else
        phrase_add(list, "%scolumn %zu", comma, column + 1);
}

static phrase all_columns(const surveyed_table *table) {
    phrase list = {""};
    for (size_t i = 0; i < max_size(table->heading.width, table->values.width); i++)
        add_column(&list, table, i);
    return list;
}

static _Noreturn void refuse_column(const surveyed_table *table, size_t column, const char *why) {
    phrase which = {""};
    add_column(&which, table, column);
    fail("%s: %s %s; choose the columns to read with --columns", table->name, which.text, why);
}

/* ---- By the user's choice ---- */

static size_t chosen_column(const surveyed_table *table, const char *item) {
    uint64_t number;
    if (parse_integer(&number, item) && number >= 1 && number <= table->values.width)
        return (size_t)number - 1;
    size_t column = 0, found = 0;
    for (size_t i = 0; i < table->heading.width; i++)
        if (same_name(heading_of(table, i), item))
            column = i, found++;
    const phrase all = all_columns(table);
    if (found != 1)
        fail("%s: --columns: found '%s', expected just one of %s, by heading or by number from 1; "
             "FILE:LIST keeps a list to one file",
             table->name, item, all.text);
    return column;
}

static void pick_chosen(text_layout *layout, const surveyed_table *table) {
    layout->heading = CHOSEN_COLUMNS;
    layout->columns = 0;
    for (const char *next = table->chosen;; next++) {
        next += strspn(next, " ");
        phrase item = {""};
        phrase_add(&item, "%.*s", (int)strcspn(next, ","), next);
        if (layout->columns == MOST_PICKED_COLUMNS)
            fail("--columns: expected at most %d, or all", MOST_PICKED_COLUMNS);
        layout->picked[layout->columns++] = chosen_column(table, item.text);
        next += strcspn(next, ",");
        if (!*next)
            return;
    }
}

/* ---- By a set of names ---- */

/* The one column, not yet picked, that has the best of these names. */
static bool pick_best(text_layout *layout, const surveyed_table *table, const char *names,
                      const char *set, bool by_word) {
    size_t best = SIZE_MAX, column = 0, ties = 0;
    for (size_t i = 0; i < table->heading.width; i++) {
        const word_match match = match_words(heading_of(table, i), names);
        if (!match.count || !(match.whole || by_word) || is_picked(layout, i))
            continue;
        const word_match others = match_words(heading_of(table, i), set);
        if (has_word(others.rest.text, table->form->headings.foreign))
            continue;
        if (match.rank < best)
            best = match.rank, column = i, ties = 0;
        ties += match.rank == best;
    }
    memmove(layout->picked + 1, layout->picked, layout->columns++ * sizeof *layout->picked);
    layout->picked[0] = column;
    return ties == 1;
}

/* From the last column of the set to the first, which leaves a label what a point does not take. */
static bool pick_set(text_layout *layout, const surveyed_table *table, const char *set,
                     bool by_word) {
    phrase names = {""}, shared = {""};
    phrase_add(&names, " %s", set);
    size_t alike = 0;
    layout->columns = 0;
    for (char *last; (last = strrchr(names.text, ' ')); *last = '\0') {
        const bool loose = last[1] == '*';
        if (!pick_best(layout, table, last + 1, set, by_word || loose))
            return false;
        if (loose)
            continue;
        const word_match match = match_words(heading_of(table, layout->picked[0]), set);
        const bool one_unit = !by_word && !(match.rest.text[0] && shared.text[0]); /* x (m), y */
        if (alike++ > 0 && !one_unit && strcmp(match.rest.text, shared.text) != 0)
            return false;
        shared = match.rest;
    }
    return !by_word || alike > 1;
}

/* The set, or NULL. */
static const char *pick_by_names(text_layout *layout, const surveyed_table *table) {
    const char *const *sets = table->form->headings.sets;
    for (int i = 0; sets && sets[i]; i++) {
        text_layout tried = *layout;
        if (pick_set(&tried, table, sets[i], false) || pick_set(&tried, table, sets[i], true)) {
            *layout = tried;
            layout->heading = i;
            return sets[i];
        }
    }
    return NULL;
}

/* ---- The columns that are not read ---- */

/* A word among the numbers marks a row that is not data, such as a total. The numbers may start
 * again with each block, but a small table has no blocks. */
static bool is_in_order(const surveyed_table *table, size_t column) {
    const column_profile *values = values_of(table, column);
    return !(values->numbers && values->words) &&
           values->falls == (table->form->headings.strict ? 0 : values->restarts);
}

static bool numbers_the_rows(const surveyed_table *table, size_t column) {
    const char *heading = heading_of(table, column);
    const column_profile *values = values_of(table, column);
    const word_match match = match_words(heading, NUMBERING_NAMES);
    const bool named = !heading[0] || match.whole || has_word(heading, "index|idx|time|unnamed");
    return is_in_order(table, column) &&
           (named ? !holds_bits(values) : counts_rows(values) && !table->form->may_count);
}

static bool may_be_left_out(const surveyed_table *table, size_t column, const char *set) {
    const table_headings *headings = &table->form->headings;
    const char *heading = heading_of(table, column);
    const column_profile *values = values_of(table, column);
    const bool constant = values->words + values->rises + values->falls == 0;
    return !headings->strict || constant || match_words(heading, set).whole ||
           has_word(heading, headings->foreign) || (counts_rows(values) && strchr(set, ' ')) ||
           (values->words > 0 && has_word(heading, REMARK_NAMES));
}

static void account_for_others(const text_layout *layout, const surveyed_table *table,
                               const char *set) {
    phrase left_out = {""};
    for (size_t i = 0; i < table->heading.width; i++) {
        if (is_picked(layout, i) || is_empty(table, i) || numbers_the_rows(table, i))
            continue;
        if (match_words(heading_of(table, i), ORDER_NAMES).whole && !is_in_order(table, i) &&
            !match_words(heading_of(table, i), set).whole)
            refuse_column(table, i, "does not number the rows in their order");
        if (!may_be_left_out(table, i, set))
            refuse_column(table, i, "is not a known heading, and may matter");
        add_column(&left_out, table, i);
    }
    if (left_out.text[0])
        notice("%s: not read: %s; --columns says which to read", table->name, left_out.text);
}

/* ---- For a caller that reads the headings ---- */

static void pick_all(text_layout *layout, const surveyed_table *table) {
    layout->heading = CHOSEN_COLUMNS;
    layout->columns = 0;
    for (size_t i = 0; i < table->values.width; i++) {
        if (is_empty(table, i) || numbers_the_rows(table, i))
            continue;
        if (values_of(table, i)->numbers == 0)
            refuse_column(table, i, "has words, which may say what the rows are");
        if (layout->columns == MOST_PICKED_COLUMNS)
            refuse_column(table, i, "is one too many");
        layout->picked[layout->columns++] = i;
    }
}

static void pick_with_headings(text_layout *layout, const surveyed_table *table) {
    (table->chosen && !same_name(table->chosen, "all") ? pick_chosen : pick_all)(layout, table);
    if (table->heading.width == 0 || layout->columns == 0)
        fail("%s: found no headings above the numbers, expected %s", table->name,
             table->form->headings.expected);
    layout->headings = ALLOCATE(phrase, layout->columns);
    for (size_t i = 0; i < layout->columns; i++) {
        if (!heading_of(table, layout->picked[i])[0])
            refuse_column(table, layout->picked[i], "has no heading");
        phrase_add(&layout->headings[i], "%s", heading_of(table, layout->picked[i]));
    }
}

/* ---- Without names ---- */

/* One of a set of several columns, such as I, is not a table by itself. */
static bool is_other_quantity(const surveyed_table *table, size_t column, bool complex) {
    const table_headings *headings = &table->form->headings;
    const char *heading = heading_of(table, column);
    for (const char *const *set = headings->sets; !complex && set && *set; set++)
        if (strchr(*set, ' ') && !strchr(*set, '*') && has_word(heading, *set))
            return true;
    return has_word(heading, headings->foreign);
}

/* I0, Q0, I1, Q1 ... */
static bool are_pairs_in_series(const surveyed_table *table, size_t first) {
    const size_t count = table->heading.width - first;
    phrase previous = {""};
    for (size_t i = 0; i < count; i++) {
        const char *heading = heading_of(table, first + i);
        const phrase rest = match_words(heading, REAL_NAMES " " IMAGINARY_NAMES).rest;
        const word_match real = match_words(heading, REAL_NAMES);
        const word_match imaginary = match_words(heading, IMAGINARY_NAMES);
        const bool is_real = real.count && (!imaginary.count || real.rank < imaginary.rank);
        const bool same = strcmp(previous.text, rest.text) == 0;
        if (i % 2 ? is_real || !imaginary.count || !same
                  : !is_real ||
                        (i > 0 && rest.text[0] && !is_next_in_series(previous.text, rest.text)))
            return false;
        previous = rest;
    }
    return count >= 4 && count % 2 == 0;
}

/* llr0, llr1, llr2; Var1, Var2; A, B, C; or one heading over every column. */
static bool are_in_series(const surveyed_table *table, size_t first, bool complex) {
    for (size_t i = first; i < table->heading.width; i++) {
        const char *heading = heading_of(table, i), *before = heading_of(table, i - (i > first));
        const bool letter =
            i - first < 26 && same_name(heading, (char[]){(char)('a' + i - first), 0});
        if (is_other_quantity(table, i, complex) ||
            !(letter || strcmp(before, heading) == 0 || is_next_in_series(before, heading)))
            return false;
    }
    return first + 1 < table->heading.width;
}

static bool take_series(text_layout *layout, const surveyed_table *table) {
    for (size_t first = layout->margin; first < table->values.width; first++) {
        layout->pairs_in_series = are_pairs_in_series(table, first);
        if (layout->pairs_in_series || are_in_series(table, first, layout->complex)) {
            layout->numbered = max_size(layout->numbered, first - layout->margin);
            return true;
        }
        if (!numbers_the_rows(table, first))
            break;
    }
    return false;
}

/* Any heading will do for the only column of values, but for that of another quantity. */
static bool pick_only_column(text_layout *layout, const surveyed_table *table) {
    size_t column = 0, found = 0;
    for (size_t i = 0; i < table->values.width; i++)
        if (!is_empty(table, i) && (table->values.width == 1 || !numbers_the_rows(table, i)))
            column = i, found++;
    if (found != 1 || has_word(heading_of(table, column), table->form->headings.foreign))
        return false;
    if (table->values.width > 1) {
        layout->heading = CHOSEN_COLUMNS;
        layout->columns = 1;
        layout->picked[0] = column;
    }
    return true;
}

/* Columns that are read in turn make one stream, so they must be of one kind. */
static void require_columns_alike(const text_layout *layout, const surveyed_table *table) {
    const size_t first = layout->margin + layout->numbered, end = table->values.width;
    size_t bit_columns = 0;
    for (size_t i = first; i < end; i++)
        bit_columns += values_of(table, i)->bits == values_of(table, i)->numbers;
    for (size_t i = first; i < end && end - first > 1 && !table->form->may_count; i++) {
        const column_profile *values = values_of(table, i);
        if (keeps_rising(values))
            refuse_column(table, i, "keeps rising, as an index or a time does");
        if (holds_bits(values) && bit_columns < end - first)
            refuse_column(table, i, "has only 0 and 1, unlike the others");
        if (layout->complex && !values->complex && values->numbers > 8)
            refuse_column(table, i, "has only real numbers, unlike the others");
    }
}

void lay_out_columns(text_layout *layout, const surveyed_table *table) {
    layout->heading_width = table->heading.width ? table->heading.width : table->values.width;
    if (table->form->by_heading) {
        pick_with_headings(layout, table);
        return;
    }
    if (table->chosen) {
        layout->numbered = 0;
        if (!same_name(table->chosen, "all"))
            pick_chosen(layout, table);
        return;
    }
    if (table->heading.width == 0 || take_series(layout, table)) {
        require_columns_alike(layout, table);
        return;
    }
    const char *set = pick_by_names(layout, table), *expected = table->form->headings.expected;
    const phrase all = all_columns(table);
    if (set)
        account_for_others(layout, table, set);
    else if (!pick_only_column(layout, table))
        fail("%s: line %" PRIu64 ": found %s, expected %s; choose the columns to read with "
             "--columns, or remove the line if it is a title",
             table->name, table->heading.line, all.text,
             expected ? expected : "one column of values");
}
