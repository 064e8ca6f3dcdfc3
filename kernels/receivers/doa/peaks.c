/* The peaks of the beam's power. They need no phase, gain or noise, so a search starts here. */
#include "receivers/doa/steps.h"

enum { KEPT = 8 }; /* of the coarse grid's peaks */

/* A grid on which the farthest antenna's phase moves by a quarter radian misses under 1% of a
 * peak's height. */
static size_t grid_intervals(const doa_plan *plan) {
    const double step = smaller(0.25 / (TURN * plan->radius), 0.1);
    return 2 + (size_t)((plan->last_angle - plan->first_angle) / step);
}

/* Peaks as high as each other, but for rounding, are those of an ambiguous array. The one nearer
 * the sector's middle comes first. */
static bool outranks(beam_peak a, beam_peak b, const doa_plan *plan) {
    const double middle = (plan->first_angle + plan->last_angle) / 2;
    if (!at_most(a.power - b.power, EQUAL_POWERS * b.power))
        return a.power > b.power;
    return absolute(a.angle - middle) < absolute(b.angle - middle);
}

static void keep_peak(beam_peak *ranked, size_t count, beam_peak peak, const doa_plan *plan) {
    for (size_t i = 0; i < count; i++)
        if (outranks(peak, ranked[i], plan)) {
            const beam_peak displaced = ranked[i];
            ranked[i] = peak;
            peak = displaced;
        }
}

/* Grid point i is the sector's first angle plus i - 1 steps: one lies beyond each end. Those serve
 * a full turn; otherwise an end counts as a peak if the power falls from it. */
static void list_peaks(doa_search *search, beam_peak ranked[KEPT], size_t intervals, double step) {
    const doa_plan *plan = &search->plan;
    const size_t points = intervals + (plan->full_turn ? 2 : 3);
    double powers[SCAN_ANGLES], before = 0, here = 0;
    for (size_t i = 0; i < points; i++) {
        const double angle = plan->first_angle + ((double)i - 1) * step;
        if (i % SCAN_ANGLES == 0)
            softbit_doa_scan(search, powers, angle, step);
        const bool outside = !plan->full_turn && (i == 0 || i == points - 1);
        const double after = outside ? -1 : powers[i % SCAN_ANGLES];
        if (i >= 2 && here >= before && here > after)
            keep_peak(ranked, KEPT, (beam_peak){angle - step, here}, plan);
        before = here;
        here = after;
    }
}

/* A finer grid between the neighbours, then a parabola. */
static beam_peak refine_peak(doa_search *search, double angle, double coarse_step) {
    const doa_plan *plan = &search->plan;
    const double first =
        plan->full_turn ? angle - coarse_step : into_sector(plan, angle - coarse_step);
    const double last =
        plan->full_turn ? angle + coarse_step : into_sector(plan, angle + coarse_step);
    const double step = (last - first) / (SCAN_ANGLES - 1);
    double powers[SCAN_ANGLES];
    softbit_doa_scan(search, powers, first, step);
    int top = 0;
    for (int i = 1; i < SCAN_ANGLES; i++)
        top = powers[i] > powers[top] ? i : top;

    const int at = top == 0 ? 1 : top == SCAN_ANGLES - 1 ? top - 1 : top;
    const double slope = (powers[at + 1] - powers[at - 1]) / 2;
    const double drop = 2 * powers[at] - powers[at - 1] - powers[at + 1];
    const double offset = drop > 0 ? within(slope / drop, -1, 1) : top - at;
    return (beam_peak){into_sector(plan, first + (at + offset) * step),
                       powers[at] + offset * (slope - offset * drop / 2)};
}

void softbit_doa_find_peaks(doa_search *search, beam_peak peaks[2]) {
    const doa_plan *plan = &search->plan;
    const size_t intervals = grid_intervals(plan);
    const double step = (plan->last_angle - plan->first_angle) / (double)intervals;
    const beam_peak none = {(plan->first_angle + plan->last_angle) / 2, -1};
    beam_peak ranked[KEPT];
    for (size_t i = 0; i < KEPT; i++)
        ranked[i] = none;
    list_peaks(search, ranked, intervals, step);

    peaks[0] = peaks[1] = none;
    for (size_t i = 0; i < KEPT && ranked[i].power >= 0; i++) {
        const bool contends = ranked[i].power > 0.9 * ranked[0].power;
        keep_peak(peaks, 2, contends ? refine_peak(search, ranked[i].angle, step) : ranked[i],
                  plan);
    }
}
