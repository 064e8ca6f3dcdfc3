/* Line charts as SVG. */
#ifndef SOFTBIT_IO_CHART_H
#define SOFTBIT_IO_CHART_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef struct {
    double x, y;      /* left out unless y is finite, and positive on a logarithmic axis */
    double low, high; /* an error bar, unless they are equal */
} chart_point;

typedef struct {
    const char *label; /* NULL: not in the legend */
    const chart_point *points;
    size_t count;
    unsigned colour; /* any number; it picks the marker's shape too */
    unsigned dashes; /* any number; 0 is a solid line */
    bool markers;
    bool dots; /* in place of a line */
} chart_curve;

typedef struct {
    const char *title, *caption; /* above the plot, and below its legend; or NULL */
    const char *x_label, *y_label;
    bool logarithmic; /* the y axis */
    bool logarithmic_x;
    bool square;
    const chart_curve *curves;
    size_t count;
} chart;

/* The caller checks the stream for errors. */
void chart_write(FILE *svg, const chart *drawing);
/* Several, one below another. */
void charts_write(FILE *svg, const chart *drawings, size_t count);

#endif
