#include "cli/speed/plot.h"

#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/error.h"
#include "cli/speed/results.h"
#include "io/chart.h"

#define DIGITS "0123456789"

typedef struct {
    const json_t *result;
    phrase series; /* the case's full name, with N for the size */
    const char *isa;
    size_t order;
    unsigned colour;
    bool named; /* the size is from the name, and not the items in a call */
    chart_point point;
} sample;

static size_t digits_at(const char *text) { return strspn(text, DIGITS); }

/* The number after "k" or "list"; or else the first that is not the 8 of "8bit". NULL if none. */
static const char *size_in(const char *name) {
    const char *first = NULL;
    for (const char *at = strpbrk(name, DIGITS); at; at = strpbrk(at + digits_at(at), DIGITS)) {
        if (strtod(at, NULL) == 0 || strncmp(at, "8bit", 4) == 0)
            continue;
        if ((at > name && at[-1] == 'k') || (at - name >= 4 && strncmp(at - 4, "list", 4) == 0))
            return at;
        first = first ? first : at;
    }
    return first;
}

static sample sample_of(const json_t *result, size_t order) {
    const char *name = speed_text(result, "case"), *size = size_in(name);
    sample made = {.result = result,
                   .series = speed_name(result),
                   .isa = speed_text(result, "isa"),
                   .order = order,
                   .named = size != NULL,
                   .point = {.x = speed_figure(result, "items_per_call"),
                             .y = 1e-6 * speed_figure(result, "items_per_second")}};
    if (size) {
        const size_t length = digits_at(size);
        const char *rest = size + length;
        const bool square =
            *rest == 'x' && digits_at(rest + 1) == length && strncmp(rest + 1, size, length) == 0;
        made.point.x = (double)strtoull(size, NULL, 10);
        made.series = (phrase){""};
        phrase_add(&made.series, "%s/%.*s%s%s", speed_text(result, "kernel"), (int)(size - name),
                   name, square ? "NxN" : "N", square ? rest + 1 + length : rest);
    }
    return made;
}

static bool same_series(const sample *a, const sample *b) {
    return strcmp(a->series.text, b->series.text) == 0;
}

/* Series keep their order, and an instruction set has one colour in every panel. */
static void rank(sample *all, size_t count) {
    unsigned colours = 0;
    for (sample *each = all; each < all + count; each++) {
        const sample *alike = all;
        while (strcmp(alike->isa, each->isa) != 0)
            alike++;
        each->colour = alike == each ? colours++ : alike->colour;
        for (alike = all; !same_series(alike, each);)
            alike++;
        each->order = alike->order;
    }
}

static int in_drawing_order(const void *first, const void *second) {
    const sample *a = first, *b = second;
    if (a->order != b->order)
        return a->order < b->order ? -1 : 1;
    if (a->colour != b->colour)
        return a->colour < b->colour ? -1 : 1;
    return (a->point.x > b->point.x) - (a->point.x < b->point.x);
}

/* Keeps the series that have several sizes, if any has. Returns the samples that are left. */
static size_t drop_lone_cases(sample *all, size_t count) {
    size_t kept = 0;
    for (size_t start = 0, end; start < count; start = end) {
        bool several = false;
        for (end = start; end < count && same_series(&all[start], &all[end]); end++)
            several |= all[end].point.x != all[start].point.x;
        if (several) {
            memmove(all + kept, all + start, (end - start) * sizeof *all);
            kept += end - start;
        }
    }
    return kept ? kept : count;
}

static void draw(FILE *svg, const sample *all, size_t count, const char *cpu) {
    chart_point *points = ALLOCATE(chart_point, count);
    chart_curve *curves = ALLOCATE(chart_curve, count), *curve = curves;
    chart *panels = ALLOCATE(chart, count);
    phrase *labels = ALLOCATE(phrase, 2 * count);
    size_t panel_count = 0;
    for (size_t i = 0; i < count; i++) {
        const bool new_panel = i == 0 || !same_series(&all[i - 1], &all[i]);
        const bool new_curve = new_panel || all[i - 1].colour != all[i].colour;
        curve += i > 0 && new_curve;
        if (new_panel) {
            const char *unit = speed_text(all[i].result, "unit");
            phrase *label = &labels[2 * panel_count];
            phrase_add(&label[0], "%s a call", unit);
            phrase_add(&label[1], "millions of %s a second", unit);
            panels[panel_count++] = (chart){.title = all[i].series.text,
                                            .caption = cpu,
                                            .x_label = all[i].named ? "N" : label[0].text,
                                            .y_label = label[1].text,
                                            .logarithmic_x = true,
                                            .curves = curve};
        }
        if (new_curve) {
            *curve =
                (chart_curve){all[i].isa, points + i, .colour = all[i].colour, .markers = true};
            panels[panel_count - 1].count++;
        }
        points[i] = all[i].point;
        chart *panel = &panels[panel_count - 1];
        panel->logarithmic |= fabs(log10(points[i].y / panel->curves->points->y)) > 1;
        curve->count++;
    }
    charts_write(svg, panels, panel_count);
    free(points);
    free(curves);
    free(panels);
    free(labels);
}

void plot_speeds(FILE *svg, const json_t *report) {
    const json_t *results = json_object_get(report, "results");
    const size_t count = json_array_size(results);
    sample *all = ALLOCATE(sample, count);
    for (size_t i = 0; i < count; i++)
        all[i] = sample_of(json_array_get(results, i), i);
    rank(all, count);
    qsort(all, count, sizeof *all, in_drawing_order);
    draw(svg, all, drop_lone_cases(all, count), speed_text(report, "cpu"));
    free(all);
}
