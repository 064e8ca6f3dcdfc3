#include "io/numbers/heading.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/error.h"
#include "io/numbers/words.h"

#define TITLE_WORDS                                                                                \
    "the|of|for|from|with|and|by|my|run|test|table|file|dump|export|values|samples|symbols|"       \
    "points|positions|array|constellation|qam|psk|bpsk|qpsk|apsk|lte|umts|ccsds"

enum { WIDE_GAPS = '_' }; /* as a separator: two spaces or more */

typedef struct line_above line_above;

void add_line_above(lines_above *above, scanner start, bool comment) {
    if (above->count == MOST_LINES_ABOVE)
        memmove(above->lines, above->lines + 1, --above->count * sizeof *above->lines);
    above->lines[above->count++] = (line_above){start, comment, false};
}

/* For free(). A heading may be a comment, as NumPy writes it, and may follow "columns:". */
static char *text_of(const line_above *line) {
    const scanner *from = &line->start;
    size_t start = from->at, end = start;
    while (end < from->end && !strchr("\r\n", from->text[end]))
        end++;
    while (line->comment && start < end && strchr("#% ", from->text[start]))
        start++;
    char *text = memcpy(ALLOCATE(char, end - start + 1), from->text + start, end - start);
    char *colon = strchr(text, ':');
    if (colon) {
        *colon = '\0';
        const bool announced = match_words(text, "columns|fields|format").whole;
        *colon = ':';
        if (announced)
            memset(text, ' ', (size_t)(colon - text) + 1);
    }
    return text;
}

static void put_tabs_in_wide_gaps(char *text) {
    for (char *gap = text + strspn(text, " "); (gap = strstr(gap, "  ")); gap += strspn(gap, " "))
        *gap++ = '\t';
}

static heading_row split(const line_above *line, char separator) {
    char *text = text_of(line);
    if (separator == WIDE_GAPS)
        put_tabs_in_wide_gaps(text);
    scanner cells = {.text = text, .end = strlen(text), .separator = separator, .in_row = true};
    if (separator == WIDE_GAPS)
        cells.separator = '\t';
    heading_row row = {.line = line->start.line, .comment = line->comment};
    cell next = {0};
    for (size_t count = 0, room = 0; !next.ends_row && scan_cell(&cells, &next);) {
        if (separator == SEPARATOR_BLANKS && count > 0 && next.text[0] &&
            strchr("([", next.text[0])) { /* a unit */
            char *owner = row.cells[count - 1].text;
            const size_t used = strlen(owner);
            memcpy(owner + used, next.text, min_size(strlen(next.text) + 1, MOST_CELL - used));
            owner[MOST_CELL] = '\0';
            continue;
        }
        if (count == room)
            row.cells = reallocate(row.cells, room = 2 * room + 4, sizeof next);
        row.cells[count++] = next;
        row.width = next.text[0] ? count : row.width;
    }
    free(text);
    return row;
}

static bool is_known(const char *heading, const table_headings *headings) {
    bool known = strchr(heading, '_') || has_word(heading, NUMBERING_NAMES) ||
                 has_word(heading, headings->foreign);
    for (const char *const *set = headings->sets; !known && set && *set; set++)
        known = has_word(heading, *set);
    return known;
}

/* "Table of LLRs", "type: matrix"; or "Received signal", if neither word is known. */
static bool reads_as_title(const heading_row *row) {
    bool sentence = !row->known && isupper((unsigned char)row->cells[0].text[0]);
    for (size_t i = 0; i < row->width; i++) {
        const char *text = row->cells[i].text;
        if (strpbrk(text, ":=") || (!strchr(text, '_') && has_word(text, TITLE_WORDS)))
            return true;
        sentence &= i == 0 || !text[strspn(text, "abcdefghijklmnopqrstuvwxyz ")];
    }
    return sentence;
}

/* The less a line is laid out as the data are, the more its words must show. */
static bool heads_columns(heading_row *row, const line_above *line, char separator, size_t width,
                          const table_headings *headings) {
    const bool alike = separator == line->start.separator, blanks = separator == SEPARATOR_BLANKS;
    bool all_known = true, terse = alike; /* "dy dx" and "first,second" are no prose */
    for (size_t i = 0; i < row->width; i++) {
        const bool known = is_known(row->cells[i].text, headings);
        row->known |= known;
        all_known &= (known && !strchr(row->cells[i].text, ':')) || !row->cells[i].text[0];
        terse &= blanks ? strlen(row->cells[i].text) <= 3 : !strchr(row->cells[i].text, ' ');
    }
    if (row->width == 0 || (row->width != width && (!alike || blanks || row->width == 1)))
        return false;
    if (row->width == 1)
        return alike && count_words(row->cells[0].text) <= 2 && !strchr(row->cells[0].text, ':');
    if (all_known || row->width < width || (!alike && blanks))
        return all_known;
    if (row->comment || !alike || row->width > width)
        return (row->known || (terse && row->width == width && row->cells[0].text[0])) &&
               !reads_as_title(row);
    return !((blanks || line->set_apart) && reads_as_title(row));
}

static heading_row as_heading(const line_above *line, size_t width,
                              const table_headings *headings) {
    const char separators[] = {line->start.separator, ',', ';', '\t', WIDE_GAPS, SEPARATOR_BLANKS};
    for (size_t i = 0; i < (width > 1 ? COUNT_OF(separators) : 1); i++) {
        heading_row row = split(line, separators[i]);
        if (heads_columns(&row, line, separators[i], width, headings))
            return row;
        free(row.cells);
    }
    return (heading_row){0};
}

/* The nearest line with a known word, since a row of units may come between; or else the nearest.
 */
heading_row find_heading(const lines_above *above, size_t width, const table_headings *headings) {
    heading_row best = {0};
    for (size_t i = above->count; i-- > 0 && !best.known;) {
        const heading_row row = as_heading(&above->lines[i], width, headings);
        const bool better = row.known || best.width == 0;
        free(better ? best.cells : row.cells);
        best = better ? row : best;
    }
    return best;
}

void refuse_contrary_title(const lines_above *above, const char *name,
                           const table_headings *headings) {
    if (above->count == 0)
        return;
    const line_above *line = &above->lines[above->count - 1];
    char *text = text_of(line);
    const word_match real = match_words(text, REAL_NAMES);
    const word_match imaginary = match_words(text, IMAGINARY_NAMES);
    const bool swapped = real.count && imaginary.count && real.rank == imaginary.rank &&
                         imaginary.place < real.place;
    const bool formula = strchr(text, '=');
    if (!formula && (swapped || match_words(real.rest.text, headings->foreign).count >= 2))
        fail("%s: line %" PRIu64 ": '%.80s' may be a heading, but has not one cell for each "
             "column; mend it, or choose the columns by number with --columns",
             name, line->start.line, text);
    free(text);
}
