#include "io/numbers/npy.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

static const char magic[] = "\x93NUMPY";
static const char kind_letters[] = "iufb"; /* by number_kind */
enum { MAGIC_BYTES = sizeof magic - 1 };

/* So that no size in bytes can overflow. */
#define MOST_VALUES (UINT64_C(1) << 56)

/* What follows a key in the header's Python dictionary. */
static const char *value_of(const input *from, const char *text, const char *key) {
    const char *at = strstr(text, key);
    if (!at)
        fail("%s: the .npy header lacks '%s'", from->name, key);
    at += strlen(key);
    at += strspn(at, "'\"");
    return at + strspn(at, ": ");
}

static number_type parse_type(const input *from, const char *text) {
    char order, letter, digits[3], quote;
    if (sscanf(text, "%*1['\"]%c%c%2[0-9]%c", &order, &letter, digits, &quote) == 4 &&
        strchr("<>|=", order) && quote == text[0]) {
        const bool complex = letter == 'c';
        const char *kind = strchr(kind_letters, complex ? 'f' : letter);
        const unsigned long bytes = strtoul(digits, NULL, 10);
        const number_type type = {.kind = kind ? (number_kind)(kind - kind_letters) : NUMBER_BOOL,
                                  .bytes = (uint8_t)(bytes >> complex),
                                  .big_endian = order == '>',
                                  .complex = complex};
        if (kind && type_is_known(type) && !(complex && bytes % 2))
            return type;
    }
    if (text[0] == '[')
        fail("%s: found an array of records, expected a plain array of numbers", from->name);
    fail("%s: found the type %.*s, expected an array of numbers", from->name,
         (int)strcspn(text, ",}"), text);
}

static void parse_shape(npy_header *header, const input *from, const char *text) {
    const char *at = text + (text[0] == '(');
    header->values = 1;
    while (at += strspn(at, ", L"), isdigit((unsigned char)*at)) {
        char *end;
        const uint64_t length = strtoull(at, &end, 10);
        at = end;
        if (header->axes == NPY_MOST_AXES)
            fail("%s: found more than %d axes", from->name, NPY_MOST_AXES);
        if (length == 0)
            fail("%s: empty, expected an array of numbers", from->name);
        if (length > MOST_VALUES / header->values)
            fail("%s: the .npy header claims more than 2^56 values", from->name);
        header->shape[header->axes++] = length;
        header->values *= length;
    }
    if (text[0] != '(' || *at != ')')
        fail("%s: found the shape %.20s, expected whole numbers in brackets", from->name, text);
}

static void read_or_fail(input *from, void *bytes, size_t count) {
    if (input_read(from, bytes, count) < count)
        fail("%s: %s", from->name, from->position ? "truncated in the .npy header" : "empty");
}

static void settle_long_doubles(npy_header *header, input *from) {
    enum { SAMPLE_BYTES = 1 << 16 };
    const uint8_t *bytes;
    const size_t held = input_peek(from, &bytes, SAMPLE_BYTES) / header->type.bytes;
    if (!find_long_double_layout(&header->type, bytes, held))
        fail("%s: found longdouble values that do not show which CPU's layout they have; save them "
             "as float64 or complex128",
             from->name);
}

npy_header npy_read_header(input *from) {
    uint8_t start[MAGIC_BYTES + 2];
    read_or_fail(from, start, sizeof start);
    if (memcmp(start, magic, MAGIC_BYTES) != 0)
        fail("%s: found no .npy header; if it holds raw values, give it another extension",
             from->name);
    const int version = start[MAGIC_BYTES];
    if (version < 1 || version > 3)
        fail("%s: found .npy version %d, expected 1 to 3", from->name, version);
    uint32_t length = 0;
    read_or_fail(from, &length, version == 1 ? 2 : 4);
    if (length > NPY_MOST_HEADER)
        fail("%s: found a .npy header of %" PRIu32 " bytes, expected at most %d", from->name,
             length, NPY_MOST_HEADER);
    char text[NPY_MOST_HEADER + 1];
    read_or_fail(from, text, length);
    text[length] = '\0';

    npy_header header = {.type = parse_type(from, value_of(from, text, "descr"))};
    const char *order = value_of(from, text, "fortran_order");
    header.fortran_order = strncmp(order, "True", 4) == 0;
    if (!header.fortran_order && strncmp(order, "False", 5) != 0)
        fail("%s: found fortran_order %.8s, expected True or False", from->name, order);
    parse_shape(&header, from, value_of(from, text, "shape"));
    if (header.type.bytes > sizeof(double))
        settle_long_doubles(&header, from);
    return header;
}

phrase npy_shape(const npy_header *header) {
    phrase shape = {"("};
    for (size_t i = 0; i < header->axes; i++)
        phrase_add(&shape, "%s%" PRIu64, i ? ", " : "", header->shape[i]);
    phrase_add(&shape, header->axes == 1 ? ",)" : ")");
    return shape;
}

void npy_format_header(char text[NPY_WRITTEN_HEADER], const npy_header *header) {
    enum { PREFIX = MAGIC_BYTES + 4, LENGTH = NPY_WRITTEN_HEADER - PREFIX };
    const number_type type = header->type;
    const phrase shape = npy_shape(header);
    phrase dictionary = {""};
    phrase_add(&dictionary, "{'descr': '%c%c%d', 'fortran_order': False, 'shape': %s, }%*s",
               type.bytes == 1 ? '|' : '<', type.complex ? 'c' : kind_letters[type.kind],
               type.bytes << type.complex, shape.text, LENGTH, "");
    memcpy(text, magic, MAGIC_BYTES);
    memcpy(text + MAGIC_BYTES, (const char[]){1, 0, LENGTH, 0}, PREFIX - MAGIC_BYTES);
    memcpy(text + PREFIX, dictionary.text, LENGTH - 1);
    text[NPY_WRITTEN_HEADER - 1] = '\n';
}
