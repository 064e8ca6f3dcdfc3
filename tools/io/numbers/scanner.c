#include "io/numbers/scanner.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/error.h"
#include "base/names.h"

enum { END = -1, MINUS_SIGN = 0x2212 };

static size_t read_utf16(scanner *self, char *text, size_t most) {
    size_t count = 0;
    for (uint8_t unit[2]; count < most && input_read(self->file, unit, 2) == 2;) {
        const bool big = self->encoding == ENCODING_UTF16_BIG;
        const int code = unit[!big] << 8 | unit[big];
        text[count++] = (char)(code == MINUS_SIGN ? '-' : code < 0x80 ? code : '?');
    }
    return count;
}

static void refill(scanner *self) {
    self->end -= self->at;
    memmove(self->text, self->text + self->at, self->end);
    self->at = 0;
    const size_t room = SCANNER_BYTES - self->end;
    const size_t count = self->encoding == ENCODING_BYTES
                             ? input_read(self->file, self->text + self->end, room)
                             : read_utf16(self, self->text + self->end, room);
    if (memchr(self->text + self->end, 0, count))
        fail("%s: found a zero byte, expected text; raw values need another extension, and UTF-16 "
             "a byte-order mark",
             self->file->name);
    self->end += count;
    if (count < room)
        self->file = NULL;
}

scanner scanner_open(input *from) {
    static const char *const marks[] = {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}; /* by encoding */
    scanner self = {.file = from, .text = ALLOCATE(char, SCANNER_BYTES), .line = 1};
    const uint8_t *bytes;
    const size_t held = input_peek(from, &bytes, 3);
    for (text_encoding each = 0; each < COUNT_OF(marks); each++)
        if (held >= strlen(marks[each]) && memcmp(bytes, marks[each], strlen(marks[each])) == 0)
            self.encoding = each, input_skip(from, strlen(marks[each]));
    refill(&self);
    return self;
}

void scanner_close(scanner *self) { free(self->text); }

scanner scanner_sample(const scanner *self, char separator) {
    scanner sample = *self;
    sample.file = NULL;
    sample.separator = separator;
    /* Cut at the last line end; or in a long row, at the last separator. */
    static const char *const boundaries[] = {"\r\n", ";\t", ",", " "};
    for (size_t i = 0; self->file && i < COUNT_OF(boundaries); i++)
        for (size_t end = self->end; end > self->end / 2 && end > self->at; end--)
            if (strchr(boundaries[i], self->text[end - 1])) {
                sample.end = end - 1;
                return sample;
            }
    return sample;
}

static int peek(scanner *self, size_t ahead) {
    if (self->at + ahead >= self->end && self->file)
        refill(self);
    return self->at + ahead < self->end ? (unsigned char)self->text[self->at + ahead] : END;
}

static bool is_line_end(int c) { return c == '\n' || c == '\r' || c == END; }

static void take_line_end(scanner *self) {
    const bool pair = peek(self, 0) == '\r' && peek(self, 1) == '\n';
    self->at += pair + (peek(self, 0) != END);
    self->line++;
}

static bool is_blank(const scanner *self, int c) {
    return c == ' ' || (c == '\t' && self->separator != '\t') ||
           (c == ',' && self->separator == SEPARATOR_LIST) ||
           (c == '[' && self->separator == SEPARATOR_LIST);
}

static void skip_blanks(scanner *self) {
    for (int c; (c = peek(self, 0)) != END;)
        if (is_blank(self, c))
            self->at++;
        else if (self->separator == SEPARATOR_LIST && is_line_end(c))
            take_line_end(self);
        else
            break;
}

static bool is_row_end(const scanner *self, int c) {
    return is_line_end(c) || (self->separator == SEPARATOR_LIST && (c == ']' || c == ';'));
}

static bool blanks_separate(const scanner *self) {
    return self->separator == SEPARATOR_BLANKS || self->separator == SEPARATOR_LIST ||
           self->separator == SEPARATOR_NONE;
}

/* A cell that is too long ends in dots, so that it cannot pass for a number. */
static void append(cell *to, size_t *length, int c) {
    if (*length < MOST_CELL)
        to->text[(*length)++] = (char)c;
    else
        memset(to->text + MOST_CELL - 3, '.', 3);
}

static bool at_comment(scanner *self) {
    const int first = peek(self, 0);
    if (first != '#')
        return first == '%' && !self->in_row;
    char word[16] = "";
    for (size_t i = 0; i + 1 < sizeof word && peek(self, i) > ' '; i++)
        word[i] = (char)peek(self, i);
    word[strcspn(word, ",;")] = '\0';
    return self->in_row ? peek(self, 1) == ' ' : !marks_missing_value(word);
}

/* True at the spaces within "1 + 2i", which it then passes. */
static bool joins_complex_parts(scanner *self, cell *to, size_t *length) {
    const int sign = peek(self, 1);
    if (peek(self, 0) != ' ' || (sign != '+' && sign != '-') || peek(self, 2) != ' ')
        return false;
    append(to, length, sign);
    for (self->at += 2; peek(self, 0) == ' ';)
        self->at++;
    return true;
}

static size_t scan_text(scanner *self, cell *to) {
    size_t length = 0;
    bool quoted = false, bracketed = false;
    for (int c; !is_line_end(c = peek(self, 0));) {
        if (!quoted && !bracketed) {
            if (blanks_separate(self) && joins_complex_parts(self, to, &length))
                continue;
            if (is_row_end(self, c) ||
                (blanks_separate(self) ? is_blank(self, c) : c == self->separator))
                break;
            if (c == '#' && peek(self, 1) == ' ')
                break;
        }
        self->at++;
        quoted ^= c == '"';
        bracketed = c == '(' || (bracketed && c != ')');
        if (c != '"')
            append(to, &length, c);
        if (self->separator == SEPARATOR_NONE)
            break;
    }
    return length;
}

static size_t scan_comment(scanner *self, cell *to) {
    size_t length = 0;
    for (self->at++; !is_line_end(peek(self, 0)); self->at++)
        if (to && (length > 0 || peek(self, 0) != ' '))
            append(to, &length, peek(self, 0));
    return length;
}

/* Passes what follows a cell, and returns true if that ends its row. */
static bool take_boundary(scanner *self) {
    skip_blanks(self);
    if (at_comment(self))
        scan_comment(self, NULL);
    const int c = peek(self, 0);
    if (is_line_end(c))
        take_line_end(self);
    else if (is_row_end(self, c) || !blanks_separate(self))
        self->at++;
    return is_row_end(self, c);
}

bool scan_cell(scanner *self, cell *next) {
    skip_blanks(self);
    if (!self->in_row && peek(self, 0) == END)
        return false;
    next->line = self->line;
    next->comment = !self->in_row && at_comment(self);
    size_t length = next->comment ? scan_comment(self, next) : scan_text(self, next);
    while (length > 0 && isspace((unsigned char)next->text[length - 1]))
        length--;
    next->text[length] = '\0';
    self->in_row = true;
    next->ends_row = take_boundary(self) || next->comment;
    self->in_row = !next->ends_row;
    return true;
}

/* ---- Numbers ---- */

bool marks_missing_value(const char *text) {
    static const char *const words[] = {"n/a", "na", "#n/a", "#nv", "null", "none", "?"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (same_name(text, words[i]))
            return true;
    return text[0] == '#' && isupper((unsigned char)text[1]) &&
           strchr("!?", text[strlen(text) - 1]);
}

static bool is_unit(char c) { return c == 'i' || c == 'j' || c == 'I' || c == 'J'; }

/* A real or an imaginary term, such as "-2", "+ 2i", "+-2j" or "-i". NULL if there is none. */
static const char *parse_term(double *value, bool *imaginary, const char *text) {
    const bool has_sign = *text == '+' || *text == '-', negative = *text == '-';
    text += has_sign;
    if (negative && strchr("+-", *text))
        return NULL;
    char *end;
    *value = strtod(text, &end);
    const bool bare = end == text;
    if (bare)
        *value = 1, end += strspn(end, " ");
    else if (end[0] == '*' && is_unit(end[1]))
        end++;
    *imaginary = is_unit(*end);
    *value = negative ? -*value : *value;
    return bare && !(has_sign && *imaginary) ? NULL : end + *imaginary;
}

/* "a", "bi" or "a+bi", and nothing after it. */
static bool parse_sum(cell_number *number, const char *text) {
    text = parse_term(&number->re, &number->complex, text + strspn(text, " "));
    if (text && number->complex) {
        number->im = number->re;
        number->re = 0;
    } else if (text && *text) {
        text += strspn(text, " ");
        text = strchr("+-", *text) ? parse_term(&number->im, &number->complex, text) : NULL;
        return text && !*text && number->complex;
    }
    return text && !*text;
}

static bool parse_bracketed(cell_number *number, char *inside) {
    char *comma = strchr(inside, ',');
    if (!comma) /* an accountant's (1.5) is not 1.5 */
        return parse_sum(number, inside) && number->complex;
    *comma = '\0';
    cell_number second = {0};
    const bool real_parts = parse_sum(number, inside) && parse_sum(&second, comma + 1) &&
                            !number->complex && !second.complex;
    number->im = second.re;
    number->complex = true;
    return real_parts;
}

bool parse_cell(cell_number *number, const char *text) {
    static const char minus_sign[] = "\xE2\x88\x92";
    *number = (cell_number){0};
    const bool bracketed = text[0] == '(';
    char plain[MOST_CELL + 1];
    size_t length = 0;
    for (const char *c = text; *c && length < MOST_CELL; c++) {
        plain[length] = *c;
        if (*c == minus_sign[0] && strncmp(c, minus_sign, 3) == 0) {
            plain[length] = '-';
            c += 2;
        } else if (*c == '.' || (*c == ',' && !bracketed && c > text &&
                                 isdigit((unsigned char)c[-1]) && isdigit((unsigned char)c[1]))) {
            plain[length] = '.';
            number->mark = *c;
        }
        length++;
    }
    plain[length] = '\0';
    if (!bracketed)
        return parse_sum(number, plain);
    if (length < 2 || plain[length - 1] != ')')
        return false;
    plain[length - 1] = '\0';
    return parse_bracketed(number, plain + 1);
}
