#include "cli/cells/plot.h"

#include <stdlib.h>

#include "base/names.h"
#include "io/chart.h"

enum { MOST_CELLS = 4, MERGED_BINS = 2, SHOWN_BINS = BINS / MERGED_BINS };

/* A symbol in a deep fade may lie anywhere, and would stretch the axes. */
#define REACH 2.5

typedef struct {
    chart_point levels[SHOWN_BINS], bands[MOST_CELLS][2];
    chart_point symbols[MOST_CELLS][MOST_SHOWN_SYMBOLS];
    phrase names[MOST_CELLS], titles[MOST_CELLS];
} drawings;

static void fill_levels(chart_point *levels, const spectrum *whole, double sample_rate) {
    double power[SHOWN_BINS] = {0}, most = 0;
    for (size_t i = 0; i < BINS; i++) {
        power[i / MERGED_BINS] += whole->power[(i + BINS / 2) % BINS];
        most = fmax(most, power[i / MERGED_BINS]);
    }
    for (size_t i = 0; i < SHOWN_BINS; i++)
        levels[i] = (chart_point){.x = ((double)i / SHOWN_BINS - 0.5) * sample_rate / 1e6,
                                  .y = most > 0 ? 10 * log10(power[i] / most) : NAN};
}

void plot_cells(FILE *svg, const spectrum *whole, double sample_rate, const cell_list *found) {
    static const chart_point corners[] = {{.x = -REACH, .y = -REACH}, {.x = REACH, .y = REACH}};
    const size_t count = min_size(found->decoded, MOST_CELLS);
    drawings *all = ALLOCATE(drawings, 1);
    fill_levels(all->levels, whole, sample_rate);
    chart_curve lines[1 + MOST_CELLS] = {{.points = all->levels, .count = SHOWN_BINS}};
    chart_curve dots[MOST_CELLS][3];
    chart charts[1 + MOST_CELLS] = {{.title = "Spectrum of the recording",
                                     .x_label = "frequency (MHz)",
                                     .y_label = "power (dB from the peak)",
                                     .curves = lines,
                                     .count = 1 + count}};
    for (size_t i = 0; i < count; i++) {
        const found_cell *one = &found->cells[i];
        const unsigned colour = (unsigned)i + 1;
        for (size_t side = 0; side < 2; side++) {
            const double half_band = 90e3 * mib_resource_blocks(one->mib);
            const double edge = one->sync.timing.frequency + (side ? half_band : -half_band);
            all->bands[i][side] = (chart_point){
                .x = fmax(fmin(edge, sample_rate / 2), -sample_rate / 2) / 1e6, .y = 1 + (double)i};
        }
        phrase_add(&all->names[i], "band of cell %u", (unsigned)one->sync.id);
        lines[1 + i] = (chart_curve){all->names[i].text, all->bands[i], 2, colour, .markers = true};

        size_t shown = 0;
        for (const softbit_cf32 *x = one->symbols; x < one->symbols + one->symbol_count; x++)
            if (c_peak(c_wide(*x)) < REACH)
                all->symbols[i][shown++] = (chart_point){.x = x->re, .y = x->im};
        dots[i][0] = (chart_curve){NULL, all->symbols[i], shown, colour, .dots = true};
        dots[i][1] =
            (chart_curve){.points = &corners[0], .count = 1}; /* a lone point is not drawn */
        dots[i][2] = (chart_curve){.points = &corners[1], .count = 1};
        phrase_add(&all->titles[i], "Broadcast channel of cell %u, at %.1f dB",
                   (unsigned)one->sync.id, 10 * log10(one->snr));
        charts[1 + i] = (chart){.title = all->titles[i].text,
                                .x_label = "I",
                                .y_label = "Q",
                                .square = true,
                                .curves = dots[i],
                                .count = COUNT_OF(dots[i])};
    }
    charts_write(svg, charts, 1 + count);
    free(all);
}
