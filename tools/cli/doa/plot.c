#include "cli/doa/plot.h"

#include "io/chart.h"
#include "links/doa_setup.h"

enum { INTERVALS = 720 };

static chart_point point_at(doa_finder *finder, double angle) {
    chart_point point = {.x = angle / DEGREE};
    require_ok(doa_finder_probe(finder, &point.y, NULL, angle), "--plot");
    return point;
}

/* The peak may be far narrower than the grid, so the estimate is one of the curve's points. */
void plot_likelihood(FILE *svg, doa_finder *finder, const softbit_doa_result *found) {
    const double first = found->first_angle, step = (found->last_angle - first) / INTERVALS;
    const chart_point marks[] = {point_at(finder, found->angle),
                                 point_at(finder, found->alternative)};
    chart_point points[INTERVALS + 2];
    size_t count = 0;
    for (size_t i = 0; i <= INTERVALS; i++) {
        const double angle = first + step * (double)i;
        if (count == i && angle >= found->angle)
            points[count++] = marks[0];
        points[count++] = point_at(finder, angle);
    }

    phrase estimate = {""}, alternative = {""};
    phrase_add(&estimate, "estimate: %.2f°", marks[0].x);
    phrase_add(&alternative, "as likely: %.2f°", marks[1].x);
    const chart_curve curves[] = {
        {.points = points, .count = count},
        {estimate.text, &marks[0], 1, .colour = 1, .markers = true},
        {alternative.text, &marks[1], 1, .colour = 2, .markers = true},
    };
    chart_write(svg, &(chart){.title = "Likelihood of the direction",
                              .x_label = "angle (degrees)",
                              .y_label = "ln of the likelihood over the estimate's",
                              .curves = curves,
                              .count = found->alternative == found->angle ? 2 : 3});
}
