#include "io/numbers/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/error.h"

#define AT_LINE "%s: line %" PRIu64 ": "

text_reader *text_open(input *from, const text_form *form) {
    text_reader *self = ALLOCATE(text_reader, 1);
    self->name = from->name;
    self->cells = scanner_open(from);
    self->layout = survey_text(&self->cells, from->name, form);
    self->ragged = self->cells.separator == SEPARATOR_NONE;
    return self;
}

void text_close(text_reader *self) {
    scanner_close(&self->cells);
    free(self->layout.headings);
    free(self);
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* Octave's own format puts in comments what the rows mean. */
static void heed_comment(text_reader *self, const cell *comment) {
    if (starts_with(comment->text, "name: ") && self->rows > 0)
        fail(AT_LINE "found a second variable, expected one", self->name, comment->line);
    if (starts_with(comment->text, "base, limit") || starts_with(comment->text, "nnz: "))
        fail(AT_LINE "found a range or a sparse matrix, expected every value: use save -ascii",
             self->name, comment->line);
    self->sizes_follow |= starts_with(comment->text, "ndims: ");
}

/* The values then come column by column, which is their order only in a vector. */
static void pass_sizes(text_reader *self, cell *size) {
    size_t long_axes = strcmp(size->text, "1") != 0;
    while (!size->ends_row && scan_cell(&self->cells, size))
        long_axes += strcmp(size->text, "1") != 0;
    if (long_axes > 1)
        fail(AT_LINE "found a matrix stored column by column, expected rows: use save -ascii",
             self->name, size->line);
    self->sizes_follow = false;
    self->layout.columns = 1;
}

static cell_number number_in(text_reader *self, const cell *from) {
    cell_number number;
    if (!parse_cell(&number, from->text))
        fail(AT_LINE "found '%s' in column %" PRIu64 ", expected a number", self->name, from->line,
             from->text, self->column + 1);
    if ((isnan(number.re) && !self->layout.headings) || isnan(number.im))
        fail(AT_LINE "found NaN in column %" PRIu64 ", expected a number", self->name, from->line,
             self->column + 1);
    if (number.mark && self->mark && number.mark != self->mark)
        fail(AT_LINE "found '%s', but the decimal mark so far was '%c'; expected one mark, and "
                     "nothing between thousands",
             self->name, from->line, from->text, self->mark);
    if (number.complex && !self->layout.complex)
        fail(AT_LINE "found '%s', expected a real number like those above", self->name, from->line,
             from->text);
    if (number.mark)
        self->mark = number.mark;
    return number;
}

static void enqueue(text_reader *self, cell_number number) {
    self->queue[self->end++] = number.re;
    if (self->layout.complex)
        self->queue[self->end++] = number.im;
}

static _Noreturn void fail_on_gap(const text_reader *self, uint64_t line, uint64_t column) {
    fail(AT_LINE "found nothing in column %" PRIu64 ", expected a number", self->name, line,
         column + 1);
}

static void take_named_cell(text_reader *self, const cell *next) {
    for (size_t i = 0; i < self->layout.columns; i++)
        if (self->layout.picked[i] == self->column && next->text[0])
            self->picked[i] = number_in(self, next);
}

static void take_unnamed_cell(text_reader *self, const cell *next) {
    const text_layout *layout = &self->layout;
    if (!next->text[0])
        return;
    if (self->column < layout->margin)
        fail_on_gap(self, layout->first_line, self->column);
    if (self->column > max_size(layout->margin, self->filled))
        fail_on_gap(self, next->line, max_size(layout->margin, self->filled));
    if (self->column >= layout->margin + layout->numbered)
        enqueue(self, number_in(self, next));
}

static void finish_named_row(text_reader *self, uint64_t line) {
    for (size_t i = 0; i < self->layout.columns; i++) {
        if (isnan(self->picked[i].re) && !self->layout.headings)
            fail_on_gap(self, line, self->layout.picked[i]);
        enqueue(self, self->picked[i]);
    }
    if (self->filled > self->layout.heading_width)
        fail(AT_LINE "found %" PRIu64 " cells, expected the heading's %zu", self->name, line,
             self->filled, self->layout.heading_width);
}

/* Values may be wrapped at so many a line, so the last row may be short. */
static void finish_unnamed_row(text_reader *self, uint64_t line) {
    if (self->rows == 0)
        self->row_length = self->filled;
    if (self->ragged)
        return;
    const bool wrapped = self->row_length - self->layout.margin > 2 && !self->layout.numbered;
    if (self->short_line || self->filled > self->row_length ||
        (self->filled < self->row_length && !wrapped))
        fail(AT_LINE "found a row of another length, expected %" PRIu64 " cell%s as in the first",
             self->name, self->short_line ? self->short_line : line, self->row_length,
             self->row_length == 1 ? "" : "s");
    if (self->filled < self->row_length)
        self->short_line = line;
}

static void take_cell(text_reader *self, const cell *next) {
    const bool named = self->layout.heading != NO_HEADING;
    if (self->column == 0)
        for (size_t i = 0; named && i < self->layout.columns; i++)
            self->picked[i].re = NAN;
    (named ? take_named_cell : take_unnamed_cell)(self, next);
    self->column++;
    if (next->text[0])
        self->filled = self->column;
    if (!next->ends_row)
        return;
    if (self->filled > 0) {
        (named ? finish_named_row : finish_unnamed_row)(self, next->line);
        self->rows++;
    }
    self->column = self->filled = 0;
}

/* The line that ends a block of Markdown. */
static bool is_code_fence(const text_reader *self, const cell *next) {
    return self->column == 0 && next->ends_row && starts_with(next->text, "```");
}

size_t text_peek(text_reader *self, const double **numbers) {
    if (self->start == self->end) {
        self->start = self->end = 0;
        cell next;
        const size_t row = self->layout.heading == NO_HEADING ? 1 : self->layout.columns;
        while (self->end + 2 * row <= TEXT_QUEUE && scan_cell(&self->cells, &next))
            if (next.comment)
                heed_comment(self, &next);
            else if (self->sizes_follow)
                pass_sizes(self, &next);
            else if (next.line >= self->layout.first_line && !is_code_fence(self, &next))
                take_cell(self, &next);
    }
    *numbers = self->queue + self->start;
    return self->end - self->start;
}

size_t text_read(text_reader *self, double *numbers, size_t most) {
    size_t done = 0;
    const double *held;
    for (size_t count; done < most && (count = min_size(text_peek(self, &held), most - done));) {
        memcpy(numbers + done, held, count * sizeof *held);
        self->start += count;
        done += count;
    }
    return done;
}
