#include "io/chart.h"

#include <math.h>
#include <string.h>

#include "base/common.h"
#include "base/names.h"

/* In pixels. */
enum { LEFT = 76, RIGHT = 28, LINE = 18, PLOT_HEIGHT = 400, PLOT_WIDTH = 616, CHARACTER = 7 };
enum { MOST_TICKS = 10, MOST_DECADES = 16 };

/* Values are powers of ten on a logarithmic axis. */
typedef struct {
    double low, high, step;
    double low_pixel, high_pixel; /* of the frame */
    double margin;                /* the share of the frame that lies beyond each outer tick */
    bool logarithmic;
} axis;

typedef struct {
    FILE *svg;
    axis x, y;
} canvas;

static bool visible(chart_point point, bool logarithmic) {
    return isfinite(point.x) && isfinite(point.y) && (!logarithmic || point.y > 0);
}

/* Widens the range to whole steps of 1, 2 or 5 times a power of ten. */
static void round_outward(axis *range) {
    if (range->low > range->high) {
        range->low = range->logarithmic ? -3 : 0;
        range->high = range->logarithmic ? 0 : 1;
    }
    if (range->logarithmic) {
        range->step = 1;
        range->high = ceil(range->high);
        range->low = fmax(fmin(floor(range->low), range->high - 1), range->high - MOST_DECADES);
        return;
    }
    if (range->high - range->low <= 1e-9 * fabs(range->high)) {
        const double margin = fmax(0.5, 1e-3 * fabs(range->high));
        range->low -= margin;
        range->high += margin;
    }
    const double least = (range->high - range->low) / MOST_TICKS * (1 - 1e-9);
    const double decade = pow(10, floor(log10(least))), lead = least / decade;
    range->step = decade * (lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
    range->low = floor(range->low / range->step + 1e-9) * range->step;
    range->high = ceil(range->high / range->step - 1e-9) * range->step;
}

static void include(axis *range, double value) {
    value = range->logarithmic ? log10(value) : value;
    range->low = fmin(range->low, value);
    range->high = fmax(range->high, value);
}

static void fit(canvas *on, const chart *drawing) {
    on->x = on->y = (axis){.low = INFINITY, .high = -INFINITY};
    on->x.logarithmic = drawing->logarithmic_x;
    on->y.logarithmic = drawing->logarithmic;
    for (const chart_curve *curve = drawing->curves; curve < drawing->curves + drawing->count;
         curve++)
        for (size_t i = 0; i < curve->count; i++)
            if (visible(curve->points[i], drawing->logarithmic)) {
                include(&on->x, curve->points[i].x);
                include(&on->y, curve->points[i].y);
                if (curve->markers) /* none may sit on the frame */
                    on->x.margin = on->y.margin = 0.025;
            }
    round_outward(&on->x);
    round_outward(&on->y);
}

static double position(const axis *along, double coordinate) {
    const double among_ticks = (coordinate - along->low) / (along->high - along->low);
    const double share = along->margin + among_ticks * (1 - 2 * along->margin);
    return along->low_pixel + fmin(fmax(share, 0), 1) * (along->high_pixel - along->low_pixel);
}

static double pixel(const axis *along, double value) {
    return position(along, along->logarithmic ? log10(value) : value);
}

/* A byte that is no part of a printable character counts as one. */
static const char *next_character(const char *text) {
    return text + max_size(character_bytes(text), 1);
}

static size_t count_characters(const char *text) {
    size_t count = 0;
    for (; *text; text = next_character(text))
        count++;
    return count;
}

/* XML allows no control character, and nothing but UTF-8. */
static void write_escaped(FILE *svg, const char *text, const char *end) {
    for (; text < end; text = next_character(text))
        if (character_bytes(text) == 0)
            fputs(*text & 0x80 ? "&#xFFFD;" : " ", svg);
        else if (strchr("<>&", *text))
            fprintf(svg, "&#%d;", *text);
        else
            fwrite(text, 1, character_bytes(text), svg);
}

/* At the last space that leaves the line `most` characters, or else within a longer word. */
static const char *end_of_line(const char *text, size_t most) {
    const char *space = NULL;
    for (size_t count = 0; *text && count < most; count++) {
        text = next_character(text);
        space = *text == ' ' ? text : space;
    }
    return *text && space ? space : text;
}

/* Breaks the text to fit the width, and returns its lines. Without a stream it counts. */
static int write_text(FILE *svg, double x, double y, double width, const char *style,
                      const char *text) {
    int lines = 0;
    for (; text && *text; lines++) {
        const char *end = end_of_line(text, (size_t)(width / CHARACTER));
        if (svg) {
            fprintf(svg, "<text x='%.1f' y='%.1f' %s>", x, y + lines * LINE, style);
            write_escaped(svg, text, end);
            fputs("</text>\n", svg);
        }
        text = end + (*end == ' ');
    }
    return lines;
}

static void write_rule(const canvas *on, double coordinate, const char *colour) {
    fprintf(on->svg, "<path d='M%.1f %.1fH%.1f' stroke='%s'/>\n", on->x.low_pixel,
            position(&on->y, coordinate), on->x.high_pixel, colour);
}

static long ticks(const axis *along) { return lround((along->high - along->low) / along->step); }

static double tick(const axis *along, long i) {
    return (round(along->low / along->step) + (double)i) * along->step + 0.0; /* never -0 */
}

static void write_upright(const canvas *on, double coordinate, const char *colour) {
    fprintf(on->svg, "<path d='M%.1f %.1fV%.1f' stroke='%s'/>\n", position(&on->x, coordinate),
            on->y.low_pixel, on->y.high_pixel, colour);
}

static void write_grid(const canvas *on) {
    for (long i = 0; i <= ticks(&on->y); i++) {
        const double value = tick(&on->y, i);
        for (int digit = 2; on->y.logarithmic && i < ticks(&on->y) && digit < 10; digit++)
            write_rule(on, value + log10(digit), "#eee");
        write_rule(on, value, "#ccc");
        fprintf(on->svg, "<text x='%d' y='%.1f' text-anchor='end'>", LEFT - 8,
                position(&on->y, value) + 4);
        fprintf(on->svg,
                on->y.logarithmic ? "10<tspan dy='-6' font-size='10'>%g</tspan></text>\n"
                                  : "%g</text>\n",
                value);
    }
    for (long i = 0; i <= ticks(&on->x); i++) {
        const double value = tick(&on->x, i);
        for (int digit = 2; on->x.logarithmic && i < ticks(&on->x) && digit < 10; digit++)
            write_upright(on, value + log10(digit), "#eee");
        write_upright(on, value, "#ccc");
        fprintf(on->svg, "<text x='%.1f' y='%.1f' text-anchor='middle'>%.7g</text>\n",
                position(&on->x, value), on->y.low_pixel + LINE,
                on->x.logarithmic ? pow(10, value) : value);
    }
    fprintf(on->svg, "<path d='M%d %.1fH%.1fV%.1fH%dz' fill='none' stroke='#444'/>\n", LEFT,
            on->y.low_pixel, on->x.high_pixel, on->y.high_pixel, LEFT);
}

/* Okabe and Ito's colours, which colour-blind readers can tell apart. */
static void open_group(FILE *svg, const chart_curve *curve) {
    static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                          "#e69f00", "#56b4e9", "#000"};
    fprintf(svg, "<g stroke='%s' stroke-width='1.6' fill='none'>\n",
            colours[curve->colour % COUNT_OF(colours)]);
}

/* Ends a path's data, and the element. */
static void close_line(FILE *svg, const chart_curve *curve) {
    static const char *const dashes[] = {"none", "7 4", "2 3", "9 3 2 3"};
    fprintf(svg, "' stroke-dasharray='%s'/>\n", dashes[curve->dashes % COUNT_OF(dashes)]);
}

static void write_marker(FILE *svg, const chart_curve *curve, double x, double y) {
    static const char *const shapes[] = {"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
                                         "m-3-3h6v6h-6z", "m0-4l4 7h-8z", "m0-4l4 4l-4 4l-4-4z"};
    if (curve->markers)
        fprintf(svg, "<path d='M%.1f %.1f%s' fill='#fff'/>\n", x, y,
                shapes[curve->colour % COUNT_OF(shapes)]);
}

static void write_curve(const canvas *on, const chart_curve *curve) {
    const chart_point *end = curve->points + curve->count;
    open_group(on->svg, curve);
    fputs(curve->dots ? "<path stroke-width='3' stroke-linecap='round' d='" : "<path d='", on->svg);
    char command = 'M';
    for (const chart_point *point = curve->points; point < end; point++)
        if (visible(*point, on->y.logarithmic)) {
            fprintf(on->svg, "%c%.1f %.1f%s", command, pixel(&on->x, point->x),
                    pixel(&on->y, point->y), curve->dots ? "h0" : "");
            command = curve->dots ? 'M' : 'L';
        }
    close_line(on->svg, curve);
    for (const chart_point *point = curve->points; point < end; point++) {
        if (!visible(*point, on->y.logarithmic))
            continue;
        const double x = pixel(&on->x, point->x);
        if (point->low < point->high)
            fprintf(on->svg, "<path d='M%.1f %.1fh6m-3 0V%.1fm-3 0h6' stroke-width='1'/>\n", x - 3,
                    pixel(&on->y, point->low), pixel(&on->y, point->high));
        write_marker(on->svg, curve, x, pixel(&on->y, point->y));
    }
    fputs("</g>\n", on->svg);
}

/* Below the plot, where it hides nothing: in as many columns as fit. Returns its lines. */
static int write_legend(FILE *svg, const chart *drawing, int top, int width) {
    enum { SAMPLE = 44, GAP = 16 };
    size_t longest = 0;
    for (size_t i = 0; i < drawing->count; i++)
        if (drawing->curves[i].label)
            longest = max_size(longest, count_characters(drawing->curves[i].label));
    const int pitch = (int)min_size(SAMPLE + longest * CHARACTER + GAP, (size_t)width);
    int line = 0, lines = 0, x = LEFT;
    for (size_t i = 0; i < drawing->count; i++) {
        const chart_curve *curve = &drawing->curves[i];
        if (!curve->label)
            continue;
        if (x + pitch > LEFT + width) {
            x = LEFT;
            line = lines;
        }
        const int y = top + line * LINE;
        if (svg) {
            open_group(svg, curve);
            fprintf(svg, "<path d='M%d %dh36", x, y - 4);
            close_line(svg, curve);
            write_marker(svg, curve, x + 18, y - 4);
            fputs("</g>\n", svg);
        }
        lines = line + write_text(svg, x + SAMPLE, y, pitch - SAMPLE, "", curve->label);
        x += pitch;
    }
    return lines;
}

/* Returns its height. Without a stream it only measures. */
static int write_chart(FILE *svg, const chart *drawing) {
    const int width = drawing->square ? PLOT_HEIGHT : PLOT_WIDTH;
    const int top = LINE * (2 + write_text(NULL, 0, 0, width, "", drawing->title));
    const int bottom = top + PLOT_HEIGHT, legend = bottom + 4 * LINE;
    const int caption = legend + LINE * write_legend(NULL, drawing, legend, width) + LINE / 2;
    const int height = caption + LINE * write_text(NULL, 0, 0, width, "", drawing->caption);
    if (!svg)
        return height;
    canvas on = {.svg = svg};
    fit(&on, drawing);
    on.x.low_pixel = LEFT;
    on.x.high_pixel = LEFT + width;
    on.y.low_pixel = bottom;
    on.y.high_pixel = top;

    fprintf(svg,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' "
            "font-family='sans-serif' font-size='12' fill='#222'>\n"
            "<rect width='100%%' height='100%%' fill='#fff'/>\n",
            LEFT + width + RIGHT, height, LEFT + width + RIGHT, height);
    write_text(svg, LEFT, 1.8 * LINE, width, "font-weight='bold' font-size='13'", drawing->title);
    write_grid(&on);
    write_text(svg, LEFT + width / 2.0, bottom + 2.3 * LINE, width, "text-anchor='middle'",
               drawing->x_label);
    write_text(svg, -(top + bottom) / 2.0, 20, PLOT_HEIGHT,
               "text-anchor='middle' transform='rotate(-90)'", drawing->y_label);
    for (size_t i = 0; i < drawing->count; i++)
        write_curve(&on, &drawing->curves[i]);
    write_legend(svg, drawing, legend, width);
    write_text(svg, LEFT, caption, width, "fill='#666' font-size='11'", drawing->caption);
    fputs("</svg>\n", svg);
    return height;
}

void chart_write(FILE *svg, const chart *drawing) { write_chart(svg, drawing); }

void charts_write(FILE *svg, const chart *drawings, size_t count) {
    int height = 0;
    for (size_t i = 0; i < count; i++)
        height += write_chart(NULL, &drawings[i]);
    fprintf(svg, "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d'>\n",
            LEFT + PLOT_WIDTH + RIGHT, height);
    int top = 0;
    for (size_t i = 0; i < count; i++) {
        fprintf(svg, "<g transform='translate(0 %d)'>\n", top);
        top += write_chart(svg, &drawings[i]);
        fputs("</g>\n", svg);
    }
    fputs("</svg>\n", svg);
}
