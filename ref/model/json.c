#include "ref/model/json.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/common.h"

static void skip_space(json_reader *from) { from->next += strspn(from->next, " \t\r\n"); }

bool softbit_ref_json_mark(json_reader *from, char mark) {
    skip_space(from);
    const bool found = *from->next == mark;
    from->next += found && mark;
    return found;
}

bool softbit_ref_json_string(json_reader *from, json_string *string) {
    enum { LONGEST = 1 << 16 };
    skip_space(from);
    if (*from->next != '"')
        return false;
    const char *start = from->next + 1, *end = start;
    for (; *end != '"'; end++) {
        end += *end == '\\';
        if ((unsigned char)*end < ' ' || end - start > LONGEST)
            return false;
    }
    *string = (json_string){start, (int)(end - start)};
    from->next = end + 1;
    return true;
}

static size_t digits_at(const char *text) { return strspn(text, "0123456789"); }

/* strtod() takes its decimal point from the locale, so it is given none. */
bool softbit_ref_json_number(json_reader *from, double *number) {
    enum { MOST_DIGITS = 60, MOST_EXPONENT_DIGITS = 3 };
    skip_space(from);
    const char *start = from->next, *first = start + (*start == '-');
    const char *point = first + digits_at(first), *fraction = point + (*point == '.');
    const char *end = fraction + digits_at(fraction);
    if (point == first || (*first == '0' && point - first > 1) ||
        (*point == '.' && end == fraction) || end - start > MOST_DIGITS)
        return false;
    const int places = (int)(end - fraction);
    long exponent = 0;
    if (*end == 'e' || *end == 'E') {
        const char *power = end + 1 + (end[1] == '+' || end[1] == '-');
        if (digits_at(power) == 0 || digits_at(power) > MOST_EXPONENT_DIGITS)
            return false;
        exponent = strtol(end + 1, NULL, 10);
        end = power + digits_at(power);
    }
    char plain[2 * MOST_DIGITS];
    snprintf(plain, sizeof plain, "%.*s%.*se%ld", (int)(point - start), start, places, fraction,
             exponent - places);
    *number = strtod(plain, NULL);
    from->next = end;
    return true;
}

bool softbit_ref_json_is(json_string string, const char *text) {
    return strlen(text) == (size_t)string.length && memcmp(string.start, text, strlen(text)) == 0;
}

softbit_status softbit_ref_json_expected(json_reader *from, const char *what) {
    enum { MOST_SHOWN = 32 };
    skip_space(from);
    int line = 1, shown = 0;
    for (const char *at = from->text; at < from->next; at++)
        line += *at == '\n';
    for (const char *at = from->next; shown < MOST_SHOWN && *at >= ' ' && *at <= '~'; at++, shown++)
        if (shown > 0 && strchr(",}]", *at))
            break;
    if (shown == 0)
        return BAD_FILE(from->message, "found %s on line %d, expected %s",
                        *from->next ? "a stray byte" : "the end", line, what);
    return BAD_FILE(from->message, "found '%.*s' on line %d, expected %s", shown, from->next, line,
                    what);
}

softbit_status softbit_ref_json_object(json_reader *from, json_member *member, void *context) {
    if (!softbit_ref_json_mark(from, '{'))
        return softbit_ref_json_expected(from, "a JSON object");
    if (softbit_ref_json_mark(from, '}'))
        return SOFTBIT_OK;
    do {
        json_string key;
        if (!softbit_ref_json_string(from, &key))
            return softbit_ref_json_expected(from, "a key in quotes");
        if (!softbit_ref_json_mark(from, ':'))
            return softbit_ref_json_expected(from, "a colon");
        TRY(member(from, key, context));
    } while (softbit_ref_json_mark(from, ','));
    return softbit_ref_json_mark(from, '}') ? SOFTBIT_OK
                                            : softbit_ref_json_expected(from, "a comma or a brace");
}
