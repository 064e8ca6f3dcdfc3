#include "cli/golden/hex.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"

void hex_write(output *to, const void *numbers, size_t count, number_type type, int bits) {
    for (size_t i = 0; i < count; i++) {
        uint32_t word = 0;
        memcpy(&word, (const char *)numbers + i * type.bytes, type.bytes);
        fprintf(output_stream(to), "%0*" PRIx32 "\n", (bits + 3) / 4,
                word & UINT32_MAX >> (32 - bits));
    }
}

static int peek(hex_reader *from, size_t ahead) {
    const uint8_t *bytes;
    return input_peek(from->file, &bytes, ahead + 1) > ahead ? bytes[ahead] : EOF;
}

static void advance(hex_reader *from) {
    from->line += peek(from, 0) == '\n';
    input_skip(from->file, 1);
}

static bool take(hex_reader *from, const char *text) {
    for (size_t i = 0; text[i]; i++)
        if (peek(from, i) != (unsigned char)text[i])
            return false;
    for (size_t i = 0; text[i]; i++)
        advance(from);
    return true;
}

static void pass_until(hex_reader *from, const char *end) {
    while (peek(from, 0) != EOF && !take(from, end))
        advance(from);
}

/* False at the end. */
static bool next_word(hex_reader *from, char *word, size_t room) {
    for (;;)
        if (take(from, "//"))
            pass_until(from, "\n");
        else if (take(from, "/*"))
            pass_until(from, "*/");
        else if (isspace(peek(from, 0)))
            advance(from);
        else if (!take(from, "\xEF\xBB\xBF"))
            break;
    size_t length = 0;
    for (int c; length + 1 < room && (c = peek(from, 0)) != EOF && !isspace(c) &&
                (c != '/' || length == 0);
         advance(from))
        if (c != '_' || length == 0)
            word[length++] = (char)(c ? c : '?');
    word[length] = '\0';
    return length > 0;
}

bool seems_binary_words(input *file, size_t hex_digits) {
    enum { LOOK_AHEAD = 1 << 16, MOST_DECIMAL_DIGITS = 10 };
    const uint8_t *bytes;
    const size_t count = input_peek(file, &bytes, LOOK_AHEAD);
    size_t width = 0, digits = 0;
    bool padded = false, in_remark = false; /* a comment or an address, to the end of its line */
    for (size_t i = 0; i < count + (count < LOOK_AHEAD); i++) {
        const int c = i < count ? bytes[i] : '\n';
        in_remark = c != '\n' && (in_remark || c == '/' || c == '@');
        if (c == 0 || (!in_remark && !strchr("01xXzZ_", c) && !isspace(c)))
            return false;
        if (!in_remark && isalnum(c)) {
            padded |= digits++ == 0 && c == '0';
        } else if (c != '_' && digits > 0) {
            if (width && digits != width && i < count) /* the last word may have been cut */
                return false;
            width = width ? width : digits;
            digits = 0;
        }
    }
    return width > 1 && (hex_digits ? width != hex_digits : padded || width > MOST_DECIMAL_DIGITS);
}

static uint64_t value_of(const hex_reader *from, const char *word, int radix, int bits) {
    char *end;
    errno = 0;
    const uint64_t value = strtoull(word, &end, radix);
    if (!isxdigit((unsigned char)word[0]) || *end || errno || value >> (bits - 1) > 1)
        fail("%s: line %" PRIu64 ": found '%s', expected a %s word of %d bits; --word-bits and "
             "--radix give another form",
             from->file->name, from->line + 1, word, radix == 2 ? "binary" : "hexadecimal", bits);
    return value;
}

static double number_of(hex_reader *from, const char *word) {
    if (from->may_be_cut && strlen(word) < from->shortest && peek(from, 0) == EOF)
        return NAN;
    from->shortest = min_size(strlen(word), from->words ? from->shortest : SIZE_MAX);
    if (word[strspn(word, "0123456789abcdefABCDEFxXzZ")] == '\0' && strpbrk(word, "xXzZ") &&
        (from->binary || !(word[0] == '0' && word[1] == 'x' && isxdigit((unsigned char)word[2]))))
        return NAN;
    if (from->bits == 0) {
        from->bits = (int)min_size(strlen(word), 64);
        from->same_width = true;
    }
    const uint64_t value = value_of(from, word, from->binary ? 2 : 16, from->bits);
    const uint64_t sign = UINT64_C(1) << (from->bits - 1);
    if (from->same_width && strlen(word) != (size_t)from->bits) {
        if (peek(from, 0) == EOF) /* it was cut off */
            return NAN;
        fail("%s: line %" PRIu64 ": found '%s', expected %d digits as in the first word; "
             "--word-bits gives the width of words that are not padded",
             from->file->name, from->line + 1, word, from->bits);
    }
    double number = (double)value;
    if (from->type.kind == NUMBER_FLOAT)
        type_to_doubles(&number, &(uint32_t){(uint32_t)value}, 1, TYPE_FLOAT32);
    else if (from->type.kind == NUMBER_SIGNED && value & sign)
        number = -(double)(~value & (sign - 1)) - 1;
    return number;
}

size_t hex_read(hex_reader *from, double *numbers, size_t most) {
    size_t count = 0;
    for (char word[80]; count < most && next_word(from, word, sizeof word);)
        if (word[0] != '@')
            numbers[count++] = number_of(from, word), from->words++;
        else if (value_of(from, word + 1, 16, 48) != from->words)
            fail("%s: line %" PRIu64 ": found the address %s, expected @%" PRIx64 ", with no gap",
                 from->file->name, from->line + 1, word, from->words);
    return count;
}
