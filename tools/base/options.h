/* Options, described by tables that both the parser and --help read:
 *
 *     typedef struct { uint32_t taps; double gain; bool quiet; } filter_settings;
 *     static const option filter_options[] = {
 *         OPTION(filter_settings, taps, "taps", "N", "the filter's length", .min = 1, .max = 64),
 *         OPTION(filter_settings, gain, "gain", "DB", "the gain", .required = true),
 *         OPTION(filter_settings, quiet, "quiet", NULL, "print nothing"),
 *         {0},
 *     };
 *
 * The field's type decides what is accepted: bool is a flag; double a finite number; const char *
 * any text; an unsigned integer a whole number (0x for hexadecimal). With `.choices` an integer or
 * an enum takes a name, and with `.parse` a field of any type takes what that function does.
 *
 * An option's default is what its field holds before parsing. --help shows it if the option would
 * accept it. */
#ifndef SOFTBIT_BASE_OPTIONS_H
#define SOFTBIT_BASE_OPTIONS_H

#include <stdint.h>

#include "base/names.h"

typedef enum { OPTION_FLAG, OPTION_INTEGER, OPTION_REAL, OPTION_TEXT } option_kind;

typedef struct {
    const char *name;       /* without its dashes */
    const char *value_name; /* "N" or "FILE", for --help; NULL for a flag */
    const char *help;
    char letter; /* the short form, if it has one */
    bool required;
    bool no_default; /* --help shows none: the command asks option_given() */
    double min, max; /* inclusive. Both 0: whatever the field holds */
    const choice *choices;
    /* Stores the value and returns NULL; or returns what it expected, as "a rate such as 1/3". */
    const char *(*parse)(void *field, const char *text);

    option_kind kind;
    size_t offset, size;
} option;

/* clang-format off */
#define OPTION(type, field, option_name, value, ...)                                               \
    {.kind = _Generic(((type *)0)->field, bool: OPTION_FLAG, double: OPTION_REAL,                  \
                      const char *: OPTION_TEXT, default: OPTION_INTEGER),                         \
     .offset = offsetof(type, field), .size = sizeof(((type *)0)->field),                          \
     .name = (option_name), .value_name = (value), .help = __VA_ARGS__}
/* clang-format on */

/* A table that ends with {0}, and the struct that it fills. */
typedef struct {
    const option *options;
    void *settings;
} option_group;

/* Stores a value in the option's field, or fails with the option's name. A flag takes NULL. */
void option_store(const option *which, void *settings, const char *text);

/* What the option accepts, as "a whole number from 1 to 8". Empty for a flag or free text. */
phrase option_expectation(const option *which);
/* The field's value as a user would type it. Empty if the option would not accept it. */
phrase option_value(const option *which, const void *settings);

/* For `.parse` functions and file readers: false unless all of the text is one finite number. */
bool parse_integer(uint64_t *value, const char *text);
bool parse_real(double *value, const char *text);

#endif
