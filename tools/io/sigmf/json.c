#include "io/sigmf/json.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

enum { ESCAPE_BYTES = sizeof "\\u0000" - 1 };

/* The code of "\uXXXX", or -1. */
static long escaped_code(const char *text) {
    if (text[0] != '\\' || text[1] != 'u')
        return -1;
    char digits[5] = "", *end;
    strncat(digits, text + 2, 4);
    const long code = strtol(digits, &end, 16);
    return end == digits + 4 ? code : -1;
}

static bool is_surrogate(long code, long first) { return code >= first && code < first + 0x400; }

/* Replaces U+0000 and any half of a surrogate pair, and returns the string's length. */
static size_t copy_string(char *to, const char *from) {
    enum { HIGH = 0xD800, LOW = 0xDC00 };
    size_t length = 1;
    to[0] = '"';
    for (size_t step; from[length] && from[length] != '"'; length += step) {
        const char *next = from + length;
        const long code = escaped_code(next);
        step = code >= 0 ? ESCAPE_BYTES : next[0] == '\\' && next[1] ? 2 : 1;
        if (is_surrogate(code, HIGH) && is_surrogate(escaped_code(next + step), LOW))
            step *= 2;
        else if (code == 0 || is_surrogate(code, HIGH) || is_surrogate(code, LOW))
            next = "\\uFFFD";
        memcpy(to + length, next, step);
    }
    to[length] = from[length];
    return length + (from[length] == '"');
}

/* An integer beyond int64; or a real beyond a double, such as Python's NaN and Infinity. */
static bool is_beyond_range(const char *word, size_t length) {
    char *end;
    errno = 0;
    (void)strtoll(word, &end, 10);
    if (end == word + length)
        return errno == ERANGE;
    return !isfinite(strtod(word, &end)) && end == word + length;
}

/* For free(). The depth is tested here, since the parser recurses. */
static char *within_range(size_t *length, const char *name, const char *text) {
    char *copy = ALLOCATE(char, 2 * *length + 2), *to = copy;
    int depth = 0;
    for (const char *from = text, *end = text + *length; from < end;) {
        size_t step = strcspn(from, "\"{}[],: \t\r\n");
        if (*from == '"') {
            step = copy_string(to, from);
        } else if (step > 0 && is_beyond_range(from, step)) {
            *to++ = '"';
            memcpy(to, from, step);
            (to++)[step] = '"';
        } else {
            step += step == 0;
            memcpy(to, from, step);
        }
        depth += (*from == '{' || *from == '[') - (*from == '}' || *from == ']');
        if (depth > SIGMF_MOST_NESTING)
            fail("%s: nested too deeply, expected at most %d levels of JSON", name,
                 SIGMF_MOST_NESTING);
        from += step;
        to += step;
    }
    *length = (size_t)(to - copy);
    return copy;
}

json_t *sigmf_load_json(const char *name, const char *text, size_t length) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    if (length > SIGMF_MOST_METADATA_BYTES)
        fail("%s: too large, expected at most %d bytes", name, SIGMF_MOST_METADATA_BYTES);
    const size_t skipped = strncmp(text, byte_order_mark, 3) == 0 ? 3 : 0;
    length -= skipped;
    char *copy = within_range(&length, name, text + skipped);
    json_error_t error;
    json_t *loaded = json_loadb(copy, length, JSON_REJECT_DUPLICATES, &error);
    free(copy);
    if (!loaded)
        fail("%s: line %d: %s; expected SigMF metadata in JSON", name, error.line, error.text);
    return loaded;
}
