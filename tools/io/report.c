#include "io/report.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "io/input.h"

enum { DIGITS = JSON_REAL_PRECISION(15) }; /* 0.6 stays 0.6 */

static void dump(FILE *stream, const json_t *object, size_t flags) {
    if (!object || (json_dumpf(object, stream, flags | DIGITS) != 0 && !ferror(stream)))
        fail("a result cannot be written as JSON");
    fputc('\n', stream);
}

void print_json(json_t *object) {
    outputs_flush();
    dump(stdout, object, 0);
    json_decref(object);
}

void write_json(output *to, const json_t *object) {
    dump(output_stream(to), object, JSON_INDENT(2));
}

json_t *read_versioned_json(const char *path, size_t most_bytes, const char *format, int version,
                            const char *what) {
    input *file = input_open(path);
    size_t bytes;
    char *text = (char *)input_read_all(file, &bytes, most_bytes);
    input_close(file);
    const size_t mark = strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    json_error_t error;
    json_t *root = json_loadb(text + mark, bytes - mark, 0, &error);
    free(text);
    if (!root)
        fail("%s: line %d: %s; expected %s", path, error.line, error.text, what);
    const char *its_format = json_string_value(json_object_get(root, "format"));
    if (!its_format || strcmp(its_format, format) != 0)
        fail("%s: expected %s", path, what);
    const long long its_version = json_integer_value(json_object_get(root, "version"));
    if (its_version < 1)
        fail("%s: expected 'version' to be a whole number from 1 up", path);
    if (its_version > version)
        fail("%s: found version %lld, expected at most %d: it needs a newer softbit", path,
             its_version, version);
    return root;
}

json_t *json_measure(double value) { return isfinite(value) ? json_real(value) : json_null(); }

json_t *json_path(const char *path) {
    json_t *string = json_string(path);
    if (string)
        return string;
    phrase plain = {""};
    for (; *path; path++)
        phrase_add(&plain, "%c", *path & 0x80 ? '?' : *path);
    return json_string(plain.text);
}

const char *engine_name(const invocation *call) {
    if (call->arithmetic)
        return "model";
    return call->common.engine == ENGINE_REF ? "ref" : backend_name(call->backend);
}

void print_summary(const char *format, ...) {
    outputs_flush();
    FILE *stream = outputs_use_standard_output() ? stderr : stdout;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stream, format, arguments);
    va_end(arguments);
    fputc('\n', stream);
}

double thread_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
