#include "sim/sweep.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

typedef struct {
    sweep *points;
    const char *text, *option_name;
} parser;

static _Noreturn void refuse(const parser *in, const char *expected) {
    fail("--%s: found '%s', expected %s", in->option_name, in->text, expected);
}

static void add_point(const parser *in, double db) {
    sweep *points = in->points;
    db = round(db * 1e9) / 1e9 + 0.0; /* never -0 */
    if (fabs(db) > SWEEP_MOST_DB)
        refuse(in, "points from -100 to 100 dB");
    if (points->count == SWEEP_MOST_POINTS)
        refuse(in, "at most 1000 points");
    for (size_t i = 0; i < points->count; i++)
        if (points->db[i] == db)
            refuse(in, "each point once");
    points->db[points->count++] = db;
}

static void add_range(const parser *in, double first, double step, double last) {
    if (step == 0 || (last - first) / step < 0)
        refuse(in, "FIRST:STEP:LAST with a step that leads from FIRST to LAST");
    const double steps = (last - first) / step + 1e-9;
    if (steps >= SWEEP_MOST_POINTS)
        refuse(in, "at most 1000 points");
    for (int i = 0; i <= (int)steps; i++)
        add_point(in, first + i * step);
}

void sweep_parse(sweep *points, const char *text, const char *option_name) {
    static const char forms[] = "decibels as a list (0.5,0.6) or as FIRST:STEP:LAST (0:0.25:2)";
    const parser in = {points, text, option_name};
    points->count = 0;
    double numbers[3];
    for (size_t count = 0;; text++) {
        char *end;
        numbers[count] = strtod(text, &end);
        if (end == text || !isfinite(numbers[count++]))
            refuse(&in, forms);
        for (text = end; *text == ' ';)
            text++;
        if (*text == ':' && count < 3)
            continue;
        if ((*text && *text != ',') || count == 2)
            refuse(&in, forms);
        if (count == 1)
            add_point(&in, numbers[0]);
        else
            add_range(&in, numbers[0], numbers[1], numbers[2]);
        if (!*text)
            return;
        count = 0;
    }
}
