#include "sim/curve_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/error.h"
#include "io/numbers/words.h"
#include "io/report.h"
#include "io/table_file.h"

#define EBN0_NAMES "ebn0|ebno|ebn0db|ebnodb"
#define SNR_NAMES "snr|esn0|esno|snrdb|esn0db|esnodb"
#define FER_NAMES "fer|bler|wer|cwer|frameerrorrate|blockerrorrate|packeterrorrate|worderrorrate"
#define BER_NAMES "ber|biterrorrate"
#define SER_NAMES "ser|symbolerrorrate"
#define MSE_NAMES "mse|meansquarederror|meansquareerror"
#define LOW_NAMES "low|lower|lo"
#define HIGH_NAMES "high|upper|hi"
#define COUNT_NAMES "frames|blocks|errors|frameerrors|blockerrors|biterrors|bits|seconds"
/* Beside the name of a quantity, these show that the column holds something else. */
#define DERIVED_NAMES "percent|pct|ppm|e|lg|ln|log10|db|std|stdev|stddev|sigma|variance|ci"
#define EXPECTED "a column headed Eb/N0 or SNR, and others such as FER, BLER or BER"

enum { MOST_NUMBERS = 1 << 16 };

static const struct quantity {
    const char *key, *label, *names;
    double most;
} quantities[] = {
    {"fer", "frame error rate", FER_NAMES, 1},
    {"ber", "bit error rate", BER_NAMES, 1},
    {"symbol_error_rate", "symbol error rate", SER_NAMES, INFINITY}, /* insertions count too */
    {"mse", "mean squared error", MSE_NAMES, INFINITY},
};

typedef struct {
    table read;
    const char *name;
    size_t rows, axis;
    json_t *figures, *points;
} curves;

static const char *heading_of(const curves *self, size_t column) {
    return self->read.headings[column].text;
}

static double value_at(const curves *self, size_t row, size_t column) {
    return self->read.numbers[row * self->read.columns + column];
}

static _Noreturn void refuse(const curves *self, size_t column, const char *why) {
    fail("%s: '%.60s' %s", self->name, heading_of(self, column), why);
}

/* ---- The axis ---- */

/* "SNR" and "EbN0dB" are axes, but not "SNR gap". */
static bool is_axis(const curves *self, size_t column) {
    const word_match match = match_words(heading_of(self, column), EBN0_NAMES "|" SNR_NAMES);
    const bool in_db = !match.rest.text[0] || same_name(match.rest.text, "db");
    if (match.whole && !in_db)
        refuse(self, column, "has another unit, expected dB");
    return match.count == 1 && in_db;
}

/* Returns its key. */
static const char *find_axis(curves *self) {
    self->axis = SIZE_MAX;
    for (size_t i = 0; i < self->read.columns; i++) {
        if (!is_axis(self, i))
            continue;
        if (self->axis != SIZE_MAX)
            refuse(self, i, "is a second axis; choose the columns to read with --columns");
        self->axis = i;
    }
    if (self->axis == SIZE_MAX)
        fail("%s: found no axis among the headings, which start with '%.60s'; expected " EXPECTED,
             self->name, heading_of(self, 0));
    return has_word(heading_of(self, self->axis), EBN0_NAMES) ? "ebn0_db" : "snr_db";
}

static void start_points(curves *self, const char *axis) {
    for (size_t row = 0; row < self->rows; row++) {
        const double db = value_at(self, row, self->axis);
        if (isnan(db))
            refuse(self, self->axis, "has a gap, expected a number in every row");
        for (size_t earlier = 0; earlier < row; earlier++)
            if (value_at(self, earlier, self->axis) == db)
                fail("%s: found two rows at %g dB, expected one; give each curve its own column or "
                     "file",
                     self->name, db);
        json_array_append_new(self->points, json_pack("{sf}", axis, db));
    }
}

/* ---- The other columns ---- */

/* The column whose heading is that of `owner` with one of these words, or SIZE_MAX. */
static size_t find_end(const curves *self, size_t owner, const char *names) {
    const phrase words = match_words(heading_of(self, owner), NULL).rest;
    for (size_t i = 0; i < self->read.columns; i++) {
        const word_match match = match_words(heading_of(self, i), names);
        if (match.count == 1 && strcmp(match.rest.text, words.text) == 0)
            return i;
    }
    return SIZE_MAX;
}

/* Or NULL. `plain` if the heading says no more than that. */
static const struct quantity *quantity_of(const curves *self, size_t column, bool *plain) {
    const char *heading = heading_of(self, column);
    const struct quantity *found = NULL;
    for (const struct quantity *next = quantities; next < quantities + COUNT_OF(quantities);
         next++) {
        /* "PER" is a packet error rate, but not in "errors per frame". */
        const bool packets = next == quantities && has_word(heading, "per") &&
                             match_words(heading, "per").place == 0;
        const word_match match = match_words(heading, packets ? "per" : next->names);
        if (match.count == 0)
            continue;
        if (found)
            refuse(self, column, "names two quantities, expected one");
        if (strpbrk(heading, "%^") || has_word(heading, DERIVED_NAMES) ||
            same_name(match.rest.text, "log"))
            refuse(self, column,
                   "is scaled or derived, expected plain values; or leave it out with --columns");
        found = next;
        *plain = !match.rest.text[0];
    }
    return found;
}

static void copy_column(curves *self, size_t column, const char *key, const char *suffix) {
    phrase name = {""};
    phrase_add(&name, "%s%s", key, suffix);
    for (size_t row = 0; row < self->rows; row++) {
        json_t *point = json_array_get(self->points, row);
        if (json_object_get(point, name.text))
            refuse(self, column, "says what another heading does; choose with --columns");
        json_object_set_new_nocheck(point, name.text, json_measure(value_at(self, row, column)));
    }
}

static bool lies_within(const curves *self, size_t column, double most) {
    for (size_t row = 0; row < self->rows; row++)
        if (value_at(self, row, column) < 0 || value_at(self, row, column) > most)
            return false;
    return true;
}

/* "BER" is the quantity itself. "BER, 16-QAM" is drawn beside it, under that name. Any other column
 * is drawn if it is asked for. */
static const char *add_column(curves *self, size_t column) {
    bool plain = false;
    const struct quantity *held = quantity_of(self, column, &plain);
    if (held && !lies_within(self, column, held->most))
        refuse(self, column,
               held->most == 1 ? "has a value outside 0 to 1, expected a rate"
                               : "has a negative value, expected none");
    const char *heading = heading_of(self, column), *key = held && plain ? held->key : heading;
    copy_column(self, column, key, "");
    json_array_append_new(
        self->figures,
        json_pack("{so so so ss? sb sb}", "key", json_string_nocheck(key), "label",
                  json_string_nocheck(held && plain ? held->label : heading), "heading",
                  json_string_nocheck(heading), "beside", held && !plain ? held->key : NULL,
                  "measured", true, "linear", !held && !lies_within(self, column, 1)));
    return key;
}

static void add_interval(curves *self, size_t column, size_t low, size_t high, const char *key) {
    for (size_t row = 0; row < self->rows; row++)
        if (value_at(self, row, low) > value_at(self, row, column) ||
            value_at(self, row, high) < value_at(self, row, column))
            refuse(self, column, "is not always between its low and high columns");
    copy_column(self, low, key, "_low");
    copy_column(self, high, key, "_high");
}

static void add_columns(curves *self) {
    size_t lows[MOST_PICKED_COLUMNS], highs[MOST_PICKED_COLUMNS];
    bool is_end[MOST_PICKED_COLUMNS] = {false};
    for (size_t i = 0; i < self->read.columns; i++) {
        lows[i] = find_end(self, i, LOW_NAMES);
        highs[i] = find_end(self, i, HIGH_NAMES);
        if (i != self->axis && lows[i] != SIZE_MAX && highs[i] != SIZE_MAX)
            is_end[lows[i]] = is_end[highs[i]] = true;
    }
    for (size_t i = 0; i < self->read.columns; i++) {
        if (i == self->axis || is_end[i])
            continue;
        const char *key = add_column(self, i);
        if (lows[i] != SIZE_MAX && highs[i] != SIZE_MAX)
            add_interval(self, i, lows[i], highs[i], key);
    }
}

/* A plot knows the two error rates, and learns of other quantities from their figures. Those are
 * what it draws if there is a mean squared error, or nothing else. */
static void declare_quantities(json_t *made) {
    const bool rates = curve_table_has(made, "fer") || curve_table_has(made, "ber");
    for (size_t i = 2; i < COUNT_OF(quantities); i++)
        if (curve_table_has(made, quantities[i].key))
            json_array_insert_new(json_object_get(made, "figures"), 0,
                                  json_pack("{ss ss sb}", "key", quantities[i].key, "label",
                                            quantities[i].label, "headline",
                                            !rates || strcmp(quantities[i].key, "mse") == 0));
}

json_t *curve_table_read(input *file) {
    static const char *const sets[] = {
        EBN0_NAMES "|" SNR_NAMES " " FER_NAMES "|" BER_NAMES "|" SER_NAMES "|" MSE_NAMES, NULL};
    const text_form form = {.headings = {.sets = sets, .expected = EXPECTED},
                            .pairs = true,
                            .may_count = true,
                            .by_heading = true};
    curves self = {.name = file->name};
    self.read = table_read_from(file, &form, MOST_NUMBERS);
    if (!self.read.headings || self.read.complex)
        fail("%s: found %s, expected " EXPECTED, self.name,
             self.read.complex ? "complex values" : "an array without headings");
    self.rows = self.read.count / self.read.columns;
    const char *axis = find_axis(&self);
    self.figures = json_array();
    self.points = json_array();
    json_t *made =
        json_pack("{ss so so}", "axis", axis, "figures", self.figures, "points", self.points);
    start_points(&self, axis);
    add_columns(&self);
    declare_quantities(made);
    free(self.read.numbers);
    free(self.read.headings);
    return made;
}

static bool says(const json_t *figure, const char *field, const char *text) {
    const char *value = json_string_value(json_object_get(figure, field));
    return value && strcmp(value, text) == 0;
}

bool curve_table_has(const json_t *read, const char *key) {
    size_t i;
    const json_t *figure;
    json_array_foreach(json_object_get(read, "figures"), i, figure) {
        if (says(figure, "key", key) || says(figure, "beside", key))
            return true;
    }
    return false;
}

void curve_table_account(const json_t *read, const char *name, const char *const *drawn,
                         size_t count) {
    phrase left_out = {""};
    bool any = false;
    size_t i;
    const json_t *figure;
    json_array_foreach(json_object_get(read, "figures"), i, figure) {
        const char *heading = json_string_value(json_object_get(figure, "heading"));
        bool is_drawn = false;
        for (size_t j = 0; heading && j < count; j++)
            is_drawn |= says(figure, "key", drawn[j]);
        any |= is_drawn;
        if (heading && !is_drawn && !match_words(heading, COUNT_NAMES).whole)
            phrase_add(&left_out, "%s'%.40s'", left_out.text[0] ? ", " : "", heading);
    }
    if (!any)
        fail("%s: found %s, expected a column of %s; --y says what to draw", name,
             left_out.text[0] ? left_out.text : "no curve", drawn[0]);
    if (left_out.text[0])
        notice("%s: not drawn: %s; --y says what to draw", name, left_out.text);
}
