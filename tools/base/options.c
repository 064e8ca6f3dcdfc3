#include "base/options.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

bool parse_real(double *value, const char *text) {
    char *end;
    *value = strtod(text, &end);
    return end != text && !*end && isfinite(*value);
}

bool parse_integer(uint64_t *value, const char *text) {
    if (!isdigit((unsigned char)text[0]))
        return false;
    char *end;
    errno = 0;
    *value = strtoull(text, &end, tolower((unsigned char)text[1]) == 'x' ? 16 : 10);
    if (!*end)
        return errno == 0;
    double real; /* such as 1e6 */
    if (!parse_real(&real, text) || real > 0x1p53 || real != floor(real))
        return false;
    *value = (uint64_t)real;
    return true;
}

static void store_integer(void *field, size_t size, uint64_t value) {
    if (size == sizeof(uint8_t))
        *(uint8_t *)field = (uint8_t)value;
    else if (size == sizeof(uint16_t))
        *(uint16_t *)field = (uint16_t)value;
    else if (size == sizeof(uint32_t))
        *(uint32_t *)field = (uint32_t)value;
    else
        *(uint64_t *)field = value;
}

static uint64_t load_integer(const void *field, size_t size) {
    if (size == sizeof(uint8_t))
        return *(const uint8_t *)field;
    if (size == sizeof(uint16_t))
        return *(const uint16_t *)field;
    return size == sizeof(uint32_t) ? *(const uint32_t *)field : *(const uint64_t *)field;
}

static bool has_range(const option *which) { return which->min != 0 || which->max != 0; }

static bool in_range(const option *which, double value) {
    return has_range(which) ? value >= which->min && value <= which->max : isfinite(value);
}

static uint64_t largest_integer(const option *which) {
    const uint64_t of_field = UINT64_MAX >> (64 - 8 * which->size);
    return has_range(which) && which->max < (double)of_field ? (uint64_t)which->max : of_field;
}

phrase option_expectation(const option *which) {
    phrase expected = {""};
    if (which->choices)
        return choice_list(which->choices);
    if (which->parse)
        return expected;
    if (which->kind == OPTION_INTEGER && largest_integer(which) == UINT64_MAX)
        phrase_add(&expected, "a whole number from %.0f up", which->min);
    else if (which->kind == OPTION_INTEGER)
        phrase_add(&expected, "a whole number from %.0f to %llu", which->min,
                   (unsigned long long)largest_integer(which));
    else if (which->kind == OPTION_REAL && !has_range(which))
        phrase_add(&expected, "a finite number");
    else if (which->kind == OPTION_REAL && isinf(which->max))
        phrase_add(&expected, "a number from %g up", which->min);
    else if (which->kind == OPTION_REAL)
        phrase_add(&expected, "a number from %g to %g", which->min, which->max);
    return expected;
}

phrase option_value(const option *which, const void *settings) {
    const void *field = (const char *)settings + which->offset;
    phrase value = {""};
    if (which->parse)
        return value;
    if (which->choices) {
        const char *name = choice_name(which->choices, (int)load_integer(field, which->size));
        phrase_add(&value, "%s", name ? name : "");
    } else if (which->kind == OPTION_INTEGER) {
        const uint64_t integer = load_integer(field, which->size);
        if (in_range(which, (double)integer))
            phrase_add(&value, "%llu", (unsigned long long)integer);
    } else if (which->kind == OPTION_REAL && in_range(which, *(const double *)field)) {
        phrase_add(&value, "%g", *(const double *)field);
    } else if (which->kind == OPTION_TEXT && *(const char *const *)field) {
        phrase_add(&value, "%s", *(const char *const *)field);
    }
    return value;
}

static bool store_value(const option *which, void *field, const char *text) {
    if (which->choices) {
        const choice *chosen = choice_named(which->choices, text);
        if (chosen)
            store_integer(field, which->size, (uint64_t)chosen->value);
        return chosen != NULL;
    }
    if (which->kind == OPTION_REAL)
        return parse_real(field, text) && in_range(which, *(double *)field);
    if (which->kind == OPTION_TEXT) {
        *(const char **)field = text;
        return true;
    }
    uint64_t integer;
    if (!parse_integer(&integer, text) || integer > largest_integer(which) ||
        !in_range(which, (double)integer))
        return false;
    store_integer(field, which->size, integer);
    return true;
}

void option_store(const option *which, void *settings, const char *text) {
    void *field = (char *)settings + which->offset;
    if (!text) {
        *(bool *)field = true;
    } else if (!*text) {
        fail("--%s: found nothing, expected %s", which->name, which->value_name);
    } else if (which->parse) {
        const char *expected = which->parse(field, text);
        if (expected)
            fail("--%s: found '%s', expected %s", which->name, text, expected);
    } else if (!store_value(which, field, text)) {
        const phrase expected = option_expectation(which);
        fail("--%s: found '%s', expected %s", which->name, text, expected.text);
    }
}
