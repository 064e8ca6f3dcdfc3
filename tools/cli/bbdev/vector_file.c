#include "cli/bbdev/vector_file.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/options.h"

enum { MOST_BYTES = 16 << 20 };

#define BLANKS " \t\r\n"
#define SEPARATORS BLANKS ","

static bool is_key_character(char c) { return isalnum((unsigned char)c) || c == '_'; }

static void blank_comments(char *text) {
    for (char *c = text; (c = strchr(c, '#'));)
        memset(c, ' ', strcspn(c, "\r\n"));
}

/* Each '=' has its key just before it, and that ends the previous value. */
bbdev_file bbdev_open(const char *path) {
    input *from = input_open(path);
    size_t bytes;
    bbdev_file file = {.name = from->name,
                       .text = (char *)input_read_all(from, &bytes, MOST_BYTES)};
    input_close(from);
    blank_comments(file.text);
    for (char *start = file.text, *equals; (equals = strchr(start, '=')); start = equals + 1) {
        char *end = equals;
        while (end > start && isspace((unsigned char)end[-1]))
            end--;
        char *key = end;
        while (key > start && is_key_character(key[-1]))
            key--;
        if (key == end || (key == start && file.count > 0))
            fail("%s: found '=' without a name before it", file.name);
        if (file.count == BBDEV_MOST_ENTRIES)
            fail("%s: found more than %d entries", file.name, BBDEV_MOST_ENTRIES);
        *end = '\0';
        if (key > start)
            key[-1] = '\0';
        file.entries[file.count].key = key;
        file.entries[file.count++].value = equals + 1;
    }
    return file;
}

void bbdev_close(bbdev_file *file) { free(file->text); }

const char *bbdev_text(const bbdev_file *file, const char *key) {
    for (size_t i = 0; i < file->count; i++)
        if (strcmp(file->entries[i].key, key) == 0)
            return file->entries[i].value + strspn(file->entries[i].value, BLANKS);
    return NULL;
}

/* Takes the next word of a value. False if there is none. */
static bool next_word(phrase *word, const char **text) {
    *text += strspn(*text, SEPARATORS);
    const size_t length = strcspn(*text, SEPARATORS);
    word->text[0] = '\0';
    phrase_add(word, "%.*s", (int)length, *text);
    *text += length;
    return length > 0;
}

uint32_t bbdev_integer(const bbdev_file *file, const char *key, uint32_t most) {
    const char *text = bbdev_text(file, key);
    if (!text)
        fail("%s: the entry '%s' is missing", file->name, key);
    phrase word, more;
    uint64_t value;
    if (!next_word(&word, &text) || next_word(&more, &text) || !parse_integer(&value, word.text) ||
        value > most)
        fail("%s: %s: found '%s', expected one whole number up to %" PRIu32, file->name, key,
             word.text, most);
    return (uint32_t)value;
}

uint32_t bbdev_integer_or(const bbdev_file *file, const char *key, uint32_t most, uint32_t absent) {
    return bbdev_text(file, key) ? bbdev_integer(file, key, most) : absent;
}

bool bbdev_is(const bbdev_file *file, const char *key, const char *word) {
    const char *text = bbdev_text(file, key);
    phrase first;
    return text && next_word(&first, &text) && strcmp(first.text, word) == 0;
}

uint32_t bbdev_flags(const bbdev_file *file, const char *code, const char *const *names) {
    phrase prefix = {""};
    phrase_add(&prefix, "RTE_BBDEV_%s_", code);
    const size_t length = strlen(prefix.text);
    const char *text = bbdev_text(file, "op_flags");
    uint32_t flags = 0;
    for (phrase word; text && next_word(&word, &text);) {
        const bool prefixed = strncmp(word.text, prefix.text, length) == 0;
        size_t i = 0;
        while (names[i] && !(prefixed && strcmp(word.text + length, names[i]) == 0))
            i++;
        if (!names[i])
            fail("%s: op_flags: %s is not supported", file->name, word.text);
        flags |= 1U << i;
    }
    return flags;
}

/* A word has two digits for each of its bytes, and its low byte comes first. */
static size_t append_word(const bbdev_file *file, uint8_t *bytes, size_t room, const char *word) {
    const size_t digits = strlen(word) - 2;
    if (strncmp(word, "0x", 2) != 0 || digits > 8 || digits == 0 || digits % 2 != 0 ||
        strspn(word + 2, "0123456789abcdefABCDEF") != digits)
        fail("%s: found '%s', expected 0x and one to four bytes in hexadecimal", file->name, word);
    const unsigned long value = strtoul(word, NULL, 16);
    for (size_t i = 0; i < digits / 2 && i < room; i++)
        bytes[i] = (uint8_t)(value >> 8 * i);
    return digits / 2;
}

/* Keeps the first `count` bytes, and returns how many there are. */
static size_t read_segments(const bbdev_file *file, const char *stem, uint8_t *bytes,
                            size_t count) {
    size_t found = 0;
    for (int segment = 0;; segment++) {
        phrase key = {""}, word;
        phrase_add(&key, "%s%d", stem, segment);
        const char *text = bbdev_text(file, key.text);
        if (!text)
            break;
        while (next_word(&word, &text))
            found += found < count ? append_word(file, bytes + found, count - found, word.text)
                                   : append_word(file, bytes, 0, word.text);
    }
    return found;
}

size_t bbdev_byte_count(const bbdev_file *file, const char *stem) {
    return read_segments(file, stem, NULL, 0);
}

uint8_t *bbdev_bytes(const bbdev_file *file, const char *stem, size_t count) {
    uint8_t *bytes = ALLOCATE(uint8_t, count);
    const size_t found = read_segments(file, stem, bytes, count);
    if (found != count)
        fail("%s: %s0: found %zu bytes, expected %zu", file->name, stem, found, count);
    return bytes;
}
