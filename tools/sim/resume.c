/* Reading a results file, and going on from it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/input.h"
#include "sim/digests.h"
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
    json_t *entry;
    if (json_unpack_ex(results, &error, 0, "{s?{} s?{}}", "inputs", "kernels") != 0)
        fail("%s: the digests are damaged: %s", name, error.text);
    size_t i;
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

/* A file that is older than an option was made with that option's default. */
static void add_later_parameters(json_t *results) {
    static const char *const with_metric_bits[] = {"turbo",       "space-time", "joint-source",
                                                   "rotated-dfe", "doa",        "coloured-noise"};
    const char *scenario = json_string_value(json_object_get(results, "scenario"));
    for (size_t i = 0; i < COUNT_OF(with_metric_bits); i++)
        if (strcmp(scenario, with_metric_bits[i]) == 0)
            json_object_update_missing_new(json_object_get(results, "parameters"),
                                           json_pack("{si}", "metric_bits", 16));
}

static json_t *checked(json_t *results, const json_error_t *error, const char *name) {
    if (!results)
        fail("%s: line %d: %s; expected results of softbit sim", name, error->line, error->text);
    check_shape(results, name);
    add_later_parameters(results);
    return results;
}

json_t *sim_results_load(input *file) {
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

static phrase option_for(const char *key) {
    phrase name = {"--"};
    for (const char *c = key; *c; c++)
        phrase_add(&name, "%c", *c == '_' ? '-' : *c);
    return name;
}

/* An option that the file lacks is newer than it, and by default leaves all as it was. */
static void require_same_parameters(json_t *asked, json_t *saved, const invocation *call,
                                    const char *path) {
    const char *key;
    json_t *value;
    json_object_foreach(asked, key, value) {
        if (json_object_get(saved, key) || option_given(call, key))
            require_same(path, option_for(key).text, json_object_get(saved, key), value);
    }
    json_object_foreach(saved, key, value) {
        if (!json_object_get(asked, key) && !json_is_null(value) && !json_is_false(value))
            require_same(path, option_for(key).text, value, json_null());
    }
}

static void require_same_inputs(json_t *now, const json_t *saved, const char *path) {
    const char *name;
    json_t *digest;
    json_object_foreach(now, name, digest) {
        const json_t *before = json_object_get(saved, name);
        if (!json_equal(before, digest))
            fail("%s: %s %s; name another file or remove it", path,
                 before ? "holds results for an earlier content of"
                        : "does not record the content of",
                 name);
    }
}

static void require_same_kernels(json_t *now, json_t *saved, const char *path) {
    saved = saved ? json_incref(saved) : sim_digests_of_first_release();
    const char *name;
    json_t *digest;
    json_object_foreach(now, name, digest) {
        const json_t *before = json_object_get(saved, name);
        if (before && !json_equal(before, digest))
            fail("%s: holds results of a version whose kernel %s gave other bits; name another "
                 "file or remove it",
                 path, name);
    }
    json_decref(saved);
}

static void require_same_run(const sim_curve *curve, json_t *results, const invocation *call,
                             const char *path) {
    json_t *run = json_pack("{ss ss}", "scenario", curve->scenario, "axis", curve->axis);
    const char *key;
    json_t *value;
    json_object_foreach(run, key, value) {
        require_same(path, key, json_object_get(results, key), value);
    }
    json_decref(run);
    require_same_parameters(curve->parameters, json_object_get(results, "parameters"), call, path);
    require_same_inputs(curve->inputs, json_object_get(results, "inputs"), path);
    require_same_kernels(curve->kernels, json_object_get(results, "kernels"), path);
}

/* The point whose failures are the rarest, and so tell the most; or NULL. */
static const sim_point *rarest_failures(const sim_curve *curve) {
    const sim_point *rarest = NULL;
    double least = 2;
    for (size_t i = 0; i < curve->count; i++) {
        const sim_point *point = &curve->points[i].counts;
        const double errors = (double)point->tally.frame_errors;
        if (errors > 0 && errors / (double)point->tally.frames < least) {
            least = errors / (double)point->tally.frames;
            rarest = point;
        }
    }
    return rarest;
}

static void require_outcome(sim_workers *workers, double db, uint64_t frame, bool failed,
                            const char *path) {
    sim_outcome outcome;
    sim_worker *worker;
    require_ok(sim_workers_replay(workers, &outcome, &worker, db, frame), path);
    if ((outcome.bit_errors > 0) != failed)
        fail("%s: frame %llu at %g dB %s then and does not now, so the simulation has changed; "
             "name another file or remove it",
             path, (unsigned long long)frame, db, failed ? "failed" : "decoded");
}

/* No digest covers the noise, the references or a scenario's own code. So one point's listed
 * failures are run again, each with the frame before it. */
static void require_same_frames(const sim_curve *curve, const char *path) {
    const sim_point *point = rarest_failures(curve);
    if (!point)
        return;
    sim_workers *workers;
    require_ok(sim_workers_create(&workers, curve->link, 1), path);
    uint64_t unchecked = 0;
    for (size_t i = 0; i < point->tally.frame_errors && i < SIM_FAILURES_KEPT; i++) {
        const uint64_t frame = point->tally.failures[i];
        if (frame > unchecked)
            require_outcome(workers, point->db, frame - 1, false, path);
        require_outcome(workers, point->db, frame, true, path);
        unchecked = frame + 1;
    }
    sim_workers_destroy(workers);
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

void sim_curve_resume(sim_curve *curve, const invocation *call, const char *path) {
    /* Not through input.h, which would then refuse this file as an output. */
    FILE *file = fopen(path, "rb");
    if (!file)
        fail("%s: %s", path, strerror(errno));
    json_error_t error;
    json_t *results = checked(json_loadf(file, 0, &error), &error, path);
    fclose(file);
    require_same_run(curve, results, call, path);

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
    require_same_frames(curve, path);
}
