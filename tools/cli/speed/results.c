#include "cli/speed/results.h"

#include <string.h>

#include "base/common.h"
#include "io/report.h"

#define FORMAT "softbit-bench"

enum { VERSION = 1, MOST_BYTES = 16 << 20 };

/* The figures that are compared, and the keys of their ratios. */
static const char *const compared[][2] = {{"items_per_second", "speed_ratio"},
                                          {"p99_ns", "p99_ratio"}};

json_t *speed_report_new(json_t *about) {
    char cpu[CPU_NAME_BYTES];
    system_cpu_name(cpu);
    json_t *report = json_pack("{ss si ss so}", "format", FORMAT, "version", VERSION, "softbit",
                               softbit_version(), "cpu", json_path(cpu));
    json_object_update_new(report, about);
    json_object_set_new(report, "results", json_array());
    return report;
}

const char *speed_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double speed_figure(const json_t *object, const char *key) {
    const json_t *figure = json_object_get(object, key);
    return json_is_number(figure) ? json_number_value(figure) : NAN;
}

phrase speed_name(const json_t *result) {
    phrase name = {""};
    phrase_add(&name, "%s/%s", speed_text(result, "kernel"), speed_text(result, "case"));
    return name;
}

static void check_result(const json_t *result, size_t index, const char *path) {
    static const char *const names[] = {"kernel", "case", "isa", "unit"};
    static const char *const figures[] = {"items_per_second", "items_per_call"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (!speed_text(result, names[i])[0])
            fail("%s: result %zu: expected '%s' to be a name", path, index, names[i]);
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        if (!(speed_figure(result, figures[i]) > 0))
            fail("%s: result %zu: expected '%s' to be a positive number", path, index, figures[i]);
}

json_t *speed_report_load(const char *path) {
    json_t *report = read_versioned_json(path, MOST_BYTES, FORMAT, VERSION,
                                         "results that 'softbit bench' wrote");
    json_t *results = json_object_get(report, "results"), *result;
    if (json_array_size(results) == 0)
        fail("%s: expected 'results' to list at least one result", path);
    size_t i;
    json_array_foreach(results, i, result) {
        check_result(result, i, path);
        for (size_t j = 0; j < COUNT_OF(compared); j++)
            json_object_del(result, compared[j][1]);
    }
    json_object_del(report, "baseline");
    return report;
}

static bool same_text(const json_t *a, const json_t *b, const char *key) {
    return strcmp(speed_text(a, key), speed_text(b, key)) == 0;
}

void speed_compare(json_t *result, const json_t *baseline) {
    const json_t *old;
    size_t i;
    json_array_foreach(json_object_get(baseline, "results"), i, old) {
        if (!same_text(result, old, "kernel") || !same_text(result, old, "case") ||
            !same_text(result, old, "isa"))
            continue;
        for (size_t j = 0; j < COUNT_OF(compared); j++) {
            const char *key = compared[j][0];
            const double ratio = speed_figure(result, key) / speed_figure(old, key);
            if (isfinite(ratio))
                json_object_set_new(result, compared[j][1], json_real(ratio));
        }
    }
}
