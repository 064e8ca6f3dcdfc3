#include "io/numbers/writer.h"

static void write_npy_header(void *state) {
    const number_writer *to = state;
    npy_header header = {.type = to->type, .axes = 1, .shape = {to->values}};
    if (to->row_length > 1 && to->values % to->row_length == 0) {
        header.axes = 2;
        header.shape[0] = to->values / to->row_length;
        header.shape[1] = to->row_length;
    }
    if (to->array.axes > 0) {
        header = to->array;
        header.type = to->type;
    }
    char text[NPY_WRITTEN_HEADER];
    npy_format_header(text, &header);
    output_write(to->file, text, sizeof text);
}

number_writer *numbers_create(const invocation *call, const char *path, number_type type) {
    number_writer *to = ALLOCATE(number_writer, 1);
    *to = (number_writer){.file = output_open(call, path),
                          .container = container_of_name(path),
                          .type = type,
                          .row_length = 1,
                          .separator = has_extension(path, ".csv")   ? ','
                                       : has_extension(path, ".tsv") ? '\t'
                                                                     : ' '};
    output_own(to->file, to, to->container == CONTAINER_NPY ? write_npy_header : NULL);
    if (to->container == CONTAINER_NPY)
        write_npy_header(to);
    return to;
}

static void write_as_text(const number_writer *to, const void *value, bool ends_row) {
    const int digits = to->type.kind == NUMBER_FLOAT && to->type.bytes <= sizeof(float) ? 9 : 17;
    double parts[2];
    type_to_doubles(parts, value, 1 + to->type.complex, to->type);
    char text[64];
    int length = snprintf(text, sizeof text, "%.*g", digits, parts[0]);
    if (to->type.complex)
        length += snprintf(text + length, sizeof text - (size_t)length, "%+.*gj", digits, parts[1]);
    text[length++] = (char)(ends_row ? '\n' : to->separator);
    output_write(to->file, text, (size_t)length);
}

void numbers_write(number_writer *to, const void *values, size_t count) {
    const size_t size = (size_t)to->type.bytes << to->type.complex;
    if (to->container != CONTAINER_TEXT)
        output_write(to->file, values, count * size);
    else
        for (size_t i = 0; i < count; i++)
            write_as_text(to, (const char *)values + i * size,
                          (to->values + i + 1) % to->row_length == 0);
    to->values += count;
}
