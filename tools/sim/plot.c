#include "sim/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/chart.h"
#include "sim/curve_table.h"
#include "sim/results.h"

enum { MOST_QUANTITIES = 16 };

typedef struct {
    const char *key, *label;
    bool linear;
    bool companion; /* drawn only because another is */
    bool measured;  /* a companion that is no bound, but a curve like the others */
} quantity;

typedef struct {
    const plot_source *sources;
    size_t count;
    quantity quantities[MOST_QUANTITIES];
    size_t quantity_count, chosen_count; /* the companions come after the chosen */
    pool buffers;
} plot;

static const quantity error_rates[] = {{.key = "fer", .label = "frame error rate"},
                                       {.key = "ber", .label = "bit error rate"}};

/* "" if there is none. */
static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* The figures of all sources in turn; NULL past the last. */
static const json_t *figure_at(const plot *self, size_t index) {
    for (size_t i = 0; i < self->count; i++) {
        const json_t *figures = json_object_get(self->sources[i].results, "figures");
        if (index < json_array_size(figures))
            return json_array_get(figures, index);
        index -= json_array_size(figures);
    }
    return NULL;
}

static void add_quantity(plot *self, quantity added) {
    for (size_t i = 0; i < self->quantity_count; i++)
        if (strcmp(self->quantities[i].key, added.key) == 0)
            return;
    if (self->quantity_count == MOST_QUANTITIES)
        fail("found over %d kinds of curve, expected fewer; choose with --y or --columns",
             MOST_QUANTITIES);
    self->quantities[self->quantity_count++] = added;
}

static void add_figure(plot *self, const json_t *figure, bool companion) {
    add_quantity(self, (quantity){text_at(figure, "key"), text_at(figure, "label"),
                                  json_is_true(json_object_get(figure, "linear")), companion,
                                  json_is_true(json_object_get(figure, "measured"))});
}

static void add_named(plot *self, const char *key) {
    phrase known = {"fer, ber"};
    for (size_t i = 0; i < 2; i++)
        if (same_name(key, error_rates[i].key)) {
            add_quantity(self, error_rates[i]);
            return;
        }
    const json_t *figure;
    for (size_t i = 0; (figure = figure_at(self, i)); i++) {
        if (same_name(key, text_at(figure, "key"))) {
            add_figure(self, figure, false);
            return;
        }
        if (!strstr(known.text, text_at(figure, "key")))
            phrase_add(&known, ", %s", text_at(figure, "key"));
    }
    fail("--y: found '%s', expected some of %s", key, known.text);
}

/* Results have both error rates, but a table may not. */
static bool tables_have(const plot *self, const char *key) {
    for (size_t i = 0; i < self->count; i++)
        if (self->sources[i].table && !curve_table_has(self->sources[i].results, key))
            return false;
    return true;
}

static void choose_quantities(plot *self, const char *keys) {
    for (const char *next = keys; next;) {
        phrase key = {""};
        phrase_add(&key, "%.*s", (int)strcspn(next, ","), next);
        add_named(self, key.text);
        next = strchr(next, ',');
        next = next ? next + 1 : NULL;
    }
    const json_t *figure;
    for (size_t i = 0; !keys && (figure = figure_at(self, i)); i++)
        if (json_is_true(json_object_get(figure, "headline")))
            add_figure(self, figure, false);
    if (self->quantity_count == 0) {
        const bool fer = tables_have(self, "fer"), ber = tables_have(self, "ber");
        if (fer || !ber)
            add_quantity(self, error_rates[0]);
        if (ber && (!fer || self->count == 1))
            add_quantity(self, error_rates[1]);
    }
    self->chosen_count = self->quantity_count;
    for (size_t q = 0; q < self->chosen_count; q++)
        for (size_t i = 0; (figure = figure_at(self, i)); i++)
            if (strcmp(text_at(figure, "beside"), self->quantities[q].key) == 0)
                add_figure(self, figure, true);
}

/* ---- Names: the legend has what sets a curve apart, and the caption all that curves share ---- */

/* "" for a table. */
static const char *scenario_of(const plot_source *source) {
    return text_at(source->results, "scenario");
}

static bool same_scenario(const plot_source *a, const plot_source *b) {
    return strcmp(scenario_of(a), scenario_of(b)) == 0;
}

/* The scenario of every source that has one; or NULL. */
static const char *only_scenario(const plot *self) {
    const plot_source *first = NULL;
    for (const plot_source *next = self->sources; next < self->sources + self->count; next++) {
        if (first && !next->table && !same_scenario(first, next))
            return NULL;
        first = first || next->table ? first : next;
    }
    return first ? scenario_of(first) : NULL;
}

static bool is_shared(const plot *self, const plot_source *source, const char *key) {
    const json_t *own = json_object_get(json_object_get(source->results, "parameters"), key);
    for (const plot_source *other = self->sources; other < self->sources + self->count; other++) {
        const json_t *its = json_object_get(json_object_get(other->results, "parameters"), key);
        if (same_scenario(source, other) && !json_equal(own, its))
            return false;
    }
    return true;
}

/* The parameters that a source shares with all of its scenario, or those that set it apart. An
 * option that is off is named only if it is all that does. */
static phrase parameters_of(const plot *self, const plot_source *source, bool shared) {
    json_t *chosen = json_object(), *value;
    const char *key;
    phrase off = {""};
    json_object_foreach(json_object_get(source->results, "parameters"), key, value) {
        if (is_shared(self, source, key) != shared)
            continue;
        json_object_set(chosen, key, value);
        phrase_add(&off, "%s%s=%s", off.text[0] ? " " : "", key, sim_value_text(value).text);
    }
    const phrase text = sim_parameters_text(chosen);
    json_decref(chosen);
    return text.text[0] || shared ? text : off;
}

static phrase name_of(const plot *self, const plot_source *source) {
    phrase name = {""};
    phrase_add(&name, "%s", text_at(source->results, "label"));
    if (name.text[0] || self->count == 1)
        return name;
    const phrase apart = parameters_of(self, source, false);
    if (!only_scenario(self) && !source->table)
        phrase_add(&name, "%s%s", scenario_of(source), apart.text[0] ? " " : "");
    phrase_add(&name, "%s", apart.text);
    if (!name.text[0])
        phrase_add(&name, "%s", source->name);
    return name;
}

static const char *caption_of(plot *self) {
    const size_t size = 2 * self->count * sizeof(phrase);
    char *caption = SIM_BUFFER(self, char, size);
    for (const plot_source *next = self->sources; next < self->sources + self->count; next++) {
        const plot_source *first = self->sources;
        while (!same_scenario(first, next))
            first++;
        const size_t used = strlen(caption);
        if (first == next && !next->table)
            snprintf(caption + used, size - used, "%s%.100s: %s", used ? "; " : "",
                     scenario_of(next), parameters_of(self, next, true).text);
    }
    return caption;
}

/* ---- Curves ---- */

static int by_x(const void *a, const void *b) {
    const double left = ((const chart_point *)a)->x, right = ((const chart_point *)b)->x;
    return (left > right) - (left < right);
}

static double number_at(const json_t *point, const char *key, const char *suffix) {
    phrase name = {""};
    phrase_add(&name, "%s%s", key, suffix);
    const json_t *value = json_object_get(point, name.text);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

/* Its count is 0 if the source lacks the quantity. */
static chart_curve curve_of(plot *self, size_t source, size_t index) {
    const json_t *results = self->sources[source].results;
    const json_t *saved = json_object_get(results, "points");
    const quantity *drawn = &self->quantities[index];
    chart_point *points = SIM_BUFFER(self, chart_point, json_array_size(saved));
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(saved); i++) {
        const json_t *point = json_array_get(saved, i);
        if (!isnan(number_at(point, drawn->key, "")))
            points[count++] = (chart_point){
                number_at(point, text_at(results, "axis"), ""), number_at(point, drawn->key, ""),
                number_at(point, drawn->key, "_low"), number_at(point, drawn->key, "_high")};
    }
    qsort(points, count, sizeof *points, by_x);

    phrase *label = SIM_BUFFER(self, phrase, 1);
    *label = name_of(self, &self->sources[source]);
    if (self->chosen_count > 1 || drawn->companion || !label->text[0])
        phrase_add(label, "%s%s", label->text[0] ? ": " : "", drawn->label);
    const bool bound = drawn->companion && !drawn->measured;
    const size_t own_colour =
        drawn->companion && drawn->measured ? self->count + index - self->chosen_count : source;
    return (chart_curve){.label = label->text,
                         .points = points,
                         .count = count,
                         .colour = (unsigned)(self->count > 1 ? own_colour : index),
                         .dashes = (unsigned)(self->count > 1 ? index : bound),
                         .markers = !bound};
}

static bool agree(const chart_curve *a, const chart_curve *b) {
    size_t shared = 0;
    for (const chart_point *p = a->points; p < a->points + a->count; p++)
        for (const chart_point *q = b->points; q < b->points + b->count; q++) {
            if (p->x == q->x && p->y != q->y)
                return false;
            shared += p->x == q->x;
        }
    return shared > 0;
}

/* A bound on which all sources agree is drawn once, from the one with the most points. */
static void draw_once(const plot *self, chart_curve *curves, size_t index) {
    const size_t stride = self->quantity_count, end = self->count * stride;
    chart_curve *longest = &curves[index];
    for (size_t i = index; i < end; i += stride)
        longest = curves[i].count > longest->count ? &curves[i] : longest;
    for (size_t i = index; i < end; i += stride)
        if (!agree(&curves[i], longest))
            return;
    chart_curve shared = *longest;
    shared.label = self->quantities[index].label;
    shared.colour = (unsigned)self->count;
    for (size_t i = index; i < end; i += stride)
        curves[i].count = 0;
    curves[end - stride + index] = shared; /* after the sources, in the legend */
}

/* A table must give a curve, and a warning names its columns that give none. */
static void account_for_columns(const plot *self, const plot_source *source) {
    const char *drawn[MOST_QUANTITIES];
    for (size_t i = 0; i < self->quantity_count; i++)
        drawn[i] = self->quantities[i].key;
    curve_table_account(source->results, source->name, drawn, self->quantity_count);
}

void plot_results(FILE *svg, const plot_source *sources, size_t count, const char *keys,
                  const char *title) {
    plot self = {.sources = sources, .count = count};
    const char *axis = text_at(sources->results, "axis");
    for (size_t i = 1; i < count; i++)
        if (strcmp(text_at(sources[i].results, "axis"), axis) != 0)
            fail("%s: found points by %s, expected %s as in %s", sources[i].name,
                 text_at(sources[i].results, "axis"), axis, sources->name);
    choose_quantities(&self, keys);
    for (size_t i = 0; i < count; i++)
        if (sources[i].table)
            account_for_columns(&self, &sources[i]);

    chart_curve *curves = SIM_BUFFER(&self, chart_curve, count * self.quantity_count);
    phrase y_label = {""};
    chart drawing = {.title = title ? title : only_scenario(&self),
                     .caption = caption_of(&self),
                     .x_label = strcmp(axis, "snr_db") == 0 ? "SNR (dB)" : "Eb/N0 (dB)",
                     .y_label = y_label.text,
                     .curves = curves};
    for (size_t source = 0; source < count; source++)
        for (size_t i = 0; i < self.quantity_count; i++)
            curves[source * self.quantity_count + i] = curve_of(&self, source, i);
    for (size_t i = 0; count > 1 && i < self.quantity_count; i++)
        if (self.quantities[i].companion)
            draw_once(&self, curves, i);
    for (size_t i = 0; i < count * self.quantity_count; i++)
        if (curves[i].count > 0)
            curves[drawing.count++] = curves[i];
    for (size_t i = 0; i < self.chosen_count; i++) {
        phrase_add(&y_label, "%s%s", i > 0 ? ", " : "", self.quantities[i].label);
        drawing.logarithmic = drawing.logarithmic || !self.quantities[i].linear;
    }
    chart_write(svg, &drawing);
    pool_release(&self.buffers);
}
