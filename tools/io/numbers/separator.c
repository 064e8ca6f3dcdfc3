#include "io/numbers/separator.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/error.h"
#include "io/numbers/profile.h"

static size_t digits_in(const char *text) {
    size_t digits = 0;
    for (; *text; text++)
        digits += isdigit((unsigned char)*text) != 0;
    return digits;
}

/* The middle one of the lines with a digit. From there on, titles are unlikely. */
static uint64_t middle_line(const scanner *text) {
    uint64_t lines = 0, latest = 0;
    cell next;
    for (scanner sample = scanner_sample(text, SEPARATOR_BLANKS); scan_cell(&sample, &next);)
        if (!next.comment && next.line > latest && digits_in(next.text))
            latest = next.line, lines++;
    latest = 0;
    lines = lines / 2 + 1;
    for (scanner sample = scanner_sample(text, SEPARATOR_BLANKS);
         lines > 0 && scan_cell(&sample, &next);)
        if (!next.comment && next.line > latest && digits_in(next.text))
            latest = next.line, lines--;
    return latest;
}

/* What comes of reading the sample with one separator. */
typedef struct {
    size_t late_strays, strays; /* digits in cells that are not numbers */
    size_t late_numbers, late_non_bits;
} trial;

static trial try_separator(const scanner *text, char separator, uint64_t middle) {
    trial result = {0};
    cell next;
    for (scanner sample = scanner_sample(text, separator); scan_cell(&sample, &next);) {
        cell_number number;
        if (next.comment)
            continue;
        const bool numeric = parse_cell(&number, next.text);
        const size_t strays = numeric ? 0 : digits_in(next.text);
        result.strays += strays;
        if (next.line >= middle) {
            result.late_strays += strays;
            result.late_numbers += numeric;
            result.late_non_bits += next.text[strspn(next.text, "01")] != '\0';
        }
    }
    return result;
}

static bool has_runs_of_bits(const scanner *text, uint64_t middle) {
    const trial digits = try_separator(text, SEPARATOR_NONE, middle);
    return digits.late_non_bits == 0 &&
           digits.late_numbers > try_separator(text, SEPARATOR_BLANKS, middle).late_numbers;
}

/* What rows such as "1,5" show of their commas. */
typedef struct {
    cell first, above;     /* the first such row, and the last line of words before it */
    bool only_decimal;     /* "-0,5", "1,05" or "1,5e3" */
    size_t negative;       /* rows that start with a minus, as no second part does */
    column_profile second; /* the parts after the commas */
} comma_rows;

/* A row of units, or one with a gap, has a comma but need not have a word on each side of it. */
static bool is_better_heading(const cell *line, const cell *earlier) {
    const char *comma = strchr(line->text, ',');
    return comma ? (comma > line->text && comma[1]) || !strchr(earlier->text, ',') : !line->comment;
}

static comma_rows read_comma_rows(const scanner *text) {
    comma_rows rows = {0};
    cell next;
    for (scanner sample = scanner_sample(text, ';'); scan_cell(&sample, &next);) {
        cell_number number;
        const char *comma = strchr(next.text, ',');
        if (!next.text[0])
            continue;
        if (next.comment || !parse_cell(&number, next.text)) {
            if (!rows.first.line && is_better_heading(&next, &rows.above))
                rows.above = next;
            continue;
        }
        rows.negative += number.re < 0;
        rows.only_decimal |= !comma || strncmp(next.text, "-0,", 3) == 0 ||
                             strpbrk(comma, "eEij") ||
                             (comma[1] == '0' && isdigit((unsigned char)comma[2]));
        if (comma)
            profile_add(&rows.second, strtod(comma + 1, NULL));
        if (!rows.first.line)
            rows.first = next;
    }
    return rows;
}

/* A comma between two headings settles it. With a space after it, it may be that of a title. */
static bool commas_are_decimal(const scanner *text, const char *name, const text_form *form) {
    const comma_rows rows = read_comma_rows(text);
    const char *comma = strchr(rows.above.text, ',');
    const bool not_fractions = keeps_rising(&rows.second) || holds_bits(&rows.second);
    if (comma && comma[1] && ((comma[1] != ' ' && !rows.above.comment) || not_fractions))
        return false;
    if (rows.only_decimal && !keeps_rising(&rows.second))
        return true;
    if (form->pairs || (comma && comma[1] && comma[1] != ' '))
        return false;
    if (rows.negative < 16 || not_fractions || comma)
        fail("%s: line %" PRIu64 ": '%s' may be one number or two; add a first line 'sep=;' for "
             "one, or 'sep=,' for two",
             name, rows.first.line, rows.first.text);
    return true;
}

/* From Excel's "sep=;", or from an opening bracket; or 0. */
static char declared_separator(const scanner *text) {
    char start[32] = "";
    memcpy(start, text->text + text->at, min_size(text->end - text->at, sizeof start - 1));
    const char *first = start + strspn(start, "\" \r\n");
    if (strncmp(first, "sep=", 4) == 0 && first[4] && strchr(",;\t", first[4]))
        return first[4];
    const char *inside = first + strspn(first, "[ \r\n");
    return *first == '[' && strchr("+-.(0123456789", *inside) ? SEPARATOR_LIST : 0;
}

char find_separator(const scanner *text, const char *name, const text_form *form) {
    static const char candidates[] = {';', '\t', SEPARATOR_BLANKS, ','};
    const char declared = declared_separator(text);
    if (declared)
        return declared;
    const uint64_t middle = middle_line(text);
    if (form->bits && has_runs_of_bits(text, middle))
        return SEPARATOR_NONE;

    trial trials[COUNT_OF(candidates)];
    size_t best = 0;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        trials[i] = try_separator(text, candidates[i], middle);
        if (trials[i].late_strays < trials[best].late_strays ||
            (trials[i].late_strays == trials[best].late_strays &&
             trials[i].strays < trials[best].strays))
            best = i;
    }
    const trial by_commas = trials[COUNT_OF(candidates) - 1], by_semicolons = trials[0];
    if (by_commas.late_strays == by_semicolons.late_strays &&
        by_commas.late_strays == trials[best].late_strays &&
        by_commas.late_numbers > by_semicolons.late_numbers && by_semicolons.late_numbers > 0 &&
        by_commas.late_numbers <= 2 * by_semicolons.late_numbers)
        return commas_are_decimal(text, name, form) ? ';' : ',';
    return candidates[best];
}
