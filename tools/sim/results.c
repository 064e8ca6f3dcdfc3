#include "sim/results.h"

#include <math.h>

#include "io/report.h"

static json_t *count_json(uint64_t count) {
    return count == SIM_UNLIMITED ? json_null() : json_integer((json_int_t)count);
}

static double mean(const sim_result *point, int measure) {
    return sim_tally_sum(&point->counts.tally, measure) / (double)point->counts.tally.frames;
}

/* Where the other receiver's curve, straight from point to point on a logarithmic axis, has this
 * point's rate. Failing that, the nearest stretch is drawn on by up to its own length. */
static double loss_db(const sim_curve *curve, const sim_point *point, int measure) {
    const double rate = (double)point->tally.frame_errors / (double)point->tally.frames;
    double loss = NAN, least_overhang = 1;
    for (size_t i = 1; i < curve->count && rate > 0 && rate < 1; i++) {
        const sim_result *from = &curve->points[i - 1], *to = &curve->points[i];
        if (!(mean(from, measure) > 0 && mean(to, measure) > 0))
            continue;
        const double share =
            log(rate / mean(from, measure)) / log(mean(to, measure) / mean(from, measure));
        const double overhang = fabs(share - 0.5) - 0.5;
        if (overhang <= least_overhang) {
            least_overhang = overhang;
            loss = point->db - (from->counts.db + share * (to->counts.db - from->counts.db));
        }
    }
    return loss;
}

static double figure_value(const sim_curve *curve, sim_result *point, size_t index) {
    const sim_figure *figure = &curve->link->figures[index];
    if (figure->kind == SIM_MEAN)
        return mean(point, figure->measure);
    if (figure->kind == SIM_RATIO)
        return mean(point, figure->measure) / mean(point, figure->divisor);
    if (figure->kind == SIM_LOSS)
        return loss_db(curve, &point->counts, figure->measure);
    if (!point->has_exact)
        point->exact[index] = figure->exact(curve->link, point->counts.db);
    return point->exact[index];
}

static void add_interval(json_t *point, const sim_figure *figure, const sim_tally *tally) {
    const bool known = sim_tally_sum(tally, SIM_SQUARED_FRAMES) == (double)tally->frames;
    const double value = known ? json_number_value(json_object_get(point, figure->key)) : NAN;
    const sim_interval factors = sim_mean_interval(tally, figure->measure, figure->squares);
    phrase low = {""}, high = {""};
    phrase_add(&low, "%s_low", figure->key);
    phrase_add(&high, "%s_high", figure->key);
    json_object_set_new(point, low.text, json_measure(value * factors.low));
    json_object_set_new(point, high.text, json_measure(value * factors.high));
}

/* The further fields that resuming a run needs. */
static json_t *state_json(const sim_tally *tally) {
    json_t *sums = json_array();
    int used = SIM_MEASURES;
    while (used > 0 && sim_tally_sum(tally, used - 1) == 0)
        used--;
    for (int i = 0; i < used; i++)
        json_array_append_new(sums, json_pack("[II]", (json_int_t)tally->sums[i].whole,
                                              (json_int_t)tally->sums[i].fraction));
    return json_pack("{sIso}", "bit_errors_squared", (json_int_t)tally->bit_errors_squared, "sums",
                     sums);
}

json_t *sim_point_json(sim_curve *curve, size_t index) {
    sim_result *point = &curve->points[index];
    const sim_tally *tally = &point->counts.tally;
    const sim_link *link = curve->link;
    const double frames = (double)tally->frames;
    const sim_interval fer = sim_fer_interval(tally), ber = sim_ber_interval(tally, link->bits);
    json_t *object =
        json_pack("{sf so so so sf sf sf sf sf sf sf}", curve->axis, point->counts.db, "frames",
                  count_json(tally->frames), "frame_errors", count_json(tally->frame_errors),
                  "bit_errors", count_json(tally->bit_errors), "fer",
                  (double)tally->frame_errors / frames, "fer_low", fer.low, "fer_high", fer.high,
                  "ber", (double)tally->bit_errors / frames / (double)link->bits, "ber_low",
                  ber.low, "ber_high", ber.high, "seconds", point->counts.seconds);
    for (size_t i = 0; link->figures && link->figures[i].key; i++)
        json_object_set_new(object, link->figures[i].key,
                            json_measure(figure_value(curve, point, i)));
    point->has_exact = true;
    for (const sim_figure *figure = link->figures; figure && figure->key; figure++)
        if (figure->squares)
            add_interval(object, figure, tally);

    json_t *failures = json_array();
    for (size_t i = 0; i < tally->frame_errors && i < SIM_FAILURES_KEPT; i++)
        json_array_append_new(failures, count_json(tally->failures[i]));
    json_object_set_new(object, "complete",
                        json_boolean(sim_point_done(&point->counts, curve->limits)));
    json_object_set_new(object, "failed_frames", failures);
    json_object_set_new(object, "state", state_json(tally));
    return object;
}

json_t *sim_curve_json(sim_curve *curve) {
    json_t *figures = json_array(), *points = json_array();
    for (const sim_figure *figure = curve->link->figures; figure && figure->key; figure++)
        json_array_append_new(figures,
                              json_pack("{ss ss ss? sb sb}", "key", figure->key, "label",
                                        figure->label, "beside", figure->beside, "headline",
                                        figure->headline, "linear", figure->linear));
    bool complete = true;
    for (size_t i = 0; i < curve->count; i++) {
        complete = complete && sim_point_done(&curve->points[i].counts, curve->limits);
        if (curve->points[i].counts.tally.frames > 0)
            json_array_append_new(points, sim_point_json(curve, i));
    }
    return json_pack(
        "{ss si ss ss so sO sO sO so so so ss si si sb ss so so}", "format", SIM_FORMAT, "version",
        SIM_FORMAT_VERSION, "softbit", softbit_version(), "scenario", curve->scenario, "label",
        curve->label ? json_path(curve->label) : json_null(), "parameters", curve->parameters,
        "inputs", curve->inputs, "kernels", curve->kernels, "errors",
        count_json(curve->limits.errors), "max_frames", count_json(curve->limits.frames),
        "bits_per_frame", count_json(curve->link->bits), "isa", softbit_isa_name(curve->link->isa),
        "threads", (int)curve->threads, "ranks", (int)curve->ranks, "complete", complete, "axis",
        curve->axis, "figures", figures, "points", points);
}

/* The keys of a point if `names`, or else its values. Lists and objects have no column. */
static void write_row(FILE *csv, json_t *point, bool names) {
    const char *key, *separator = "";
    json_t *value;
    json_object_foreach(point, key, value) {
        if (!json_is_number(value) && !json_is_null(value))
            continue;
        const phrase text = sim_value_text(value);
        fprintf(csv, "%s%s", separator, names ? key : json_is_null(value) ? "" : text.text);
        separator = ",";
    }
    fputc('\n', csv);
}

void sim_results_write_csv(FILE *csv, const json_t *results) {
    const json_t *points = json_object_get(results, "points");
    for (size_t i = 0; i < json_array_size(points); i++) {
        if (i == 0)
            write_row(csv, json_array_get(points, i), true);
        write_row(csv, json_array_get(points, i), false);
    }
}
