#include "cli/golden/hex.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void hex_write(output *to, const void *numbers, size_t count, number_type type, int bits) {
    for (size_t i = 0; i < count; i++) {
        uint32_t word = 0;
        memcpy(&word, (const char *)numbers + i * type.bytes, type.bytes);
        fprintf(output_stream(to), "%0*" PRIx32 "\n", (bits + 3) / 4, word);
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

static uint64_t value_of(const hex_reader *from, const char *word, int bits) {
    char *end;
    const uint64_t value = strtoull(word, &end, 16);
    if (!isxdigit((unsigned char)word[0]) || *end || value >> bits)
        fail("%s: line %" PRIu64 ": found '%s', expected a hexadecimal word of %d bits; --hex-bits "
             "gives another width",
             from->file->name, from->line + 1, word, bits);
    return value;
}

static double number_of(const hex_reader *from, const char *word) {
    if (word[strspn(word, "0123456789abcdefABCDEFxXzZ")] == '\0' && strpbrk(word, "xXzZ") &&
        !(word[0] == '0' && word[1] == 'x' && isxdigit((unsigned char)word[2])))
        return NAN;
    const uint32_t value = (uint32_t)value_of(from, word, from->bits);
    double number = value;
    if (from->type.kind == NUMBER_FLOAT)
        type_to_doubles(&number, &value, 1, TYPE_FLOAT32);
    else if (from->type.kind == NUMBER_SIGNED && value >> (from->bits - 1))
        number -= ldexp(1, from->bits);
    return number;
}

size_t hex_read(hex_reader *from, double *numbers, size_t most) {
    size_t count = 0;
    for (char word[40]; count < most && next_word(from, word, sizeof word);)
        if (word[0] != '@')
            numbers[count++] = number_of(from, word), from->words++;
        else if (value_of(from, word + 1, 48) != from->words)
            fail("%s: line %" PRIu64 ": found the address %s, expected @%" PRIx64 ", with no gap",
                 from->file->name, from->line + 1, word, from->words);
    return count;
}
