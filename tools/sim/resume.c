/* Reading a results file, and going on from it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "io/input.h"
#include "sim/results.h"

enum { MOST_BYTES = 16 << 20 };

static void check_shape(json_t *results, const char *name) {
    const char *format = json_string_value(json_object_get(results, "format"));
    if (!format || strcmp(format, SIM_FORMAT) != 0)
        fail("%s: found other JSON, expected results of softbit sim", name);
    const json_t *version = json_object_get(results, "version");
    if (json_integer_value(version) != SIM_FORMAT_VERSION)
        fail("%s: found format version %s, expected %d", name, sim_value_text(version).text,
             SIM_FORMAT_VERSION);

    const char *text, *axis;
    double number;
    json_error_t error;
    if (json_unpack_ex(results, &error, 0, "{ss ss ss s{} s[] s[]}", "softbit", &text, "scenario",
                       &text, "axis", &axis, "parameters", "figures", "points") != 0)
        fail("%s: the results are damaged: %s", name, error.text);
    size_t i;
    json_t *entry;
    json_array_foreach(json_object_get(results, "figures"), i, entry) {
        if (json_unpack_ex(entry, &error, 0, "{ss ss}", "key", &text, "label", &text) != 0)
            fail("%s: figure %zu is damaged: %s", name, i + 1, error.text);
    }
    json_array_foreach(json_object_get(results, "points"), i, entry) {
        if (json_unpack_ex(entry, &error, 0, "{sF sF sF}", axis, &number, "fer", &number, "ber",
                           &number) != 0)
            fail("%s: point %zu is damaged: %s", name, i + 1, error.text);
    }
}

static json_t *checked(json_t *results, const json_error_t *error, const char *name) {
    if (!results)
        fail("%s: line %d: %s; expected results of softbit sim", name, error->line, error->text);
    check_shape(results, name);
    return results;
}

json_t *sim_results_load(const char *path) {
    input *file = input_open(path);
    size_t bytes;
    uint8_t *text = input_read_all(file, &bytes, MOST_BYTES);
    json_error_t error;
    json_t *results = json_loadb((const char *)text, bytes, 0, &error);
    free(text);
    checked(results, &error, file->name);
    input_close(file);
    return results;
}

static void require_same(const char *path, const char *what, const json_t *saved,
                         const json_t *asked) {
    const phrase found = sim_value_text(saved), expected = sim_value_text(asked);
    if (json_is_string(asked) ? !json_equal(saved, asked) : strcmp(found.text, expected.text) != 0)
        fail("%s: holds results for %s %s, expected %s; name another file or remove it", path, what,
             found.text, expected.text);
}

static void require_same_run(const sim_curve *curve, json_t *results, const char *path) {
    json_t *run = json_pack("{ss ss}", "scenario", curve->scenario, "softbit", softbit_version());
    const json_t *saved = json_object_get(results, "parameters");
    const char *key;
    json_t *value;
    json_object_foreach(run, key, value) {
        require_same(path, key, json_object_get(results, key), value);
    }
    json_decref(run);
    json_object_foreach(curve->parameters, key, value) {
        phrase name = {"--"};
        for (const char *c = key; *c; c++)
            phrase_add(&name, "%c", *c == '_' ? '-' : *c);
        require_same(path, name.text, json_object_get(saved, key), value);
    }
}

static bool read_point(sim_point *point, json_t *saved, size_t bits) {
    json_int_t frames, frame_errors, bit_errors, squared;
    json_t *failures, *sums;
    if (json_unpack(saved, "{sI sI sI sF so s{sI so}}", "frames", &frames, "frame_errors",
                    &frame_errors, "bit_errors", &bit_errors, "seconds", &point->seconds,
                    "failed_frames", &failures, "state", "bit_errors_squared", &squared, "sums",
                    &sums) != 0 ||
        frame_errors < 0 || frame_errors > frames || bit_errors < frame_errors ||
        (double)bit_errors > (double)frame_errors * (double)bits ||
        json_array_size(sums) > SIM_MEASURES)
        return false;
    sim_tally *tally = &point->tally;
    *tally = (sim_tally){.frames = (uint64_t)frames,
                         .frame_errors = (uint64_t)frame_errors,
                         .bit_errors = (uint64_t)bit_errors,
                         .bit_errors_squared = (uint64_t)squared};
    for (size_t i = 0; i < tally->frame_errors && i < SIM_FAILURES_KEPT; i++) {
        if (!json_is_integer(json_array_get(failures, i)))
            return false;
        tally->failures[i] = (uint64_t)json_integer_value(json_array_get(failures, i));
    }
    for (size_t i = 0; i < json_array_size(sums); i++) {
        json_int_t whole, fraction;
        if (json_unpack(json_array_get(sums, i), "[II]", &whole, &fraction) != 0)
            return false;
        tally->sums[i] = (sim_sum){whole, (uint64_t)fraction};
    }
    return true;
}

/* With as many errors as it may have, a point must have stopped on the last of them. */
static bool is_past(const sim_tally *tally, sim_limits limits, json_int_t saved_error_limit) {
    return tally->frames > limits.frames || tally->frame_errors > limits.errors ||
           (tally->frame_errors == limits.errors && (uint64_t)saved_error_limit != limits.errors);
}

void sim_curve_resume(sim_curve *curve, const char *path) {
    /* Not through input.h, which would then refuse this file as an output. */
    FILE *file = fopen(path, "rb");
    if (!file)
        fail("%s: %s", path, strerror(errno));
    json_error_t error;
    json_t *results = checked(json_loadf(file, 0, &error), &error, path);
    fclose(file);
    require_same_run(curve, results, path);

    size_t i;
    json_t *saved;
    json_array_foreach(json_object_get(results, "points"), i, saved) {
        const double db = json_number_value(json_object_get(saved, curve->axis));
        size_t index = 0;
        while (index < curve->count && curve->points[index].counts.db != db)
            index++;
        if (index == curve->count)
            fail("%s: holds a point at %g dB, expected only those asked for; add it or name "
                 "another file",
                 path, db);
        sim_point *point = &curve->points[index].counts;
        if (!read_point(point, saved, curve->link->bits))
            fail("%s: the counts at %g dB are damaged", path, db);
        if (is_past(&point->tally, curve->limits,
                    json_integer_value(json_object_get(results, "errors"))))
            fail("%s: holds %llu frame errors in %llu frames at %g dB, which is past --errors or "
                 "--max-frames; raise them or name another file",
                 path, (unsigned long long)point->tally.frame_errors,
                 (unsigned long long)point->tally.frames, db);
    }
    json_decref(results);
}
