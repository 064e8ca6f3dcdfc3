#include "qam/lines.h"

enum { Q12 = 12, FINEST_FLOAT_BITS = 14, FINEST_BITS = 15 };

/* What is left of one unit after the last rounding, less a margin for a value that falls on the
 * wrong side of a boundary. */
static const float error_budget = 0.46F;

static float nearest(float x) { return x + 0x1.8p23F - 0x1.8p23F; }
static float lesser(float a, float b) { return a < b ? a : b; }

/* In steps of |y| * magnifier. */
typedef struct {
    int segments;
    float segment;      /* its length */
    float slope;        /* of the LLR between two neighbouring levels */
    float end;          /* of the last segment */
    float offset_error; /* at most: from the rounding of a knot, and of a float input */
} geometry;

/* How far from its knot a line of this rank holds. */
static float reach_of(geometry of, int rank) {
    return (error_budget - of.offset_error * of.slope * (float)rank) * 65536;
}

/* The first bit's line in segment j has rank j + 1, and crosses zero at j / 2 segments. */
static float first_bit_at(geometry of, int segment, float x) {
    return of.slope * (float)(segment + 1) * (x - of.segment * (float)segment / 2);
}

static void draw_first_bit(line_plan *plan, geometry of, int segment) {
    const float start = (float)segment * of.segment, slope = of.slope * (float)(segment + 1);
    const float middle = (start + (segment + 1 < of.segments ? start + of.segment : of.end)) / 2;
    const float at_middle = first_bit_at(of, segment, middle), base = nearest(at_middle);
    plan->bases[segment] = (int16_t)base;
    plan->knots[0][segment] = (int16_t)(int32_t)nearest(middle + (base - at_middle) / slope);
    plan->slopes_q15[0][segment] = (int16_t)nearest(slope * 32768);
}

/* Folds the segment's level, in halves of a spacing, as closed_form.simd.c folds x. A line of rank
 * k crosses zero k halves from that level. */
static void draw_later_bits(line_plan *plan, geometry of, int segment) {
    int level = 2 * segment + 1, sign = 1, direction = 1;
    for (int bit = 1; bit < plan->axis_bits; bit++) {
        level = (2 * of.segments >> bit) - sign * level;
        direction *= -sign;
        sign = level < 0 ? -1 : 1;
        const int rank = (sign * level + 1) / 2,
                  crossing = 2 * segment + 1 - direction * sign * rank;
        plan->knots[bit][segment] = (int16_t)(int32_t)nearest(of.segment / 2 * (float)crossing);
        plan->slopes_q15[bit][segment] =
            (int16_t)nearest(of.slope * (float)(direction * rank * 32768));
    }
}

/* The least of: the input's range, and the reach of the first and second bits' last lines. The
 * later bits' lines are flatter, and their knots nearer. */
static float end_of_lines(geometry of, int magnifier) {
    const float last_start = (float)(of.segments - 1) * of.segment,
                knot_drift = 0.5F / of.slope + 1;
    const float end = lesser((float)((INT16_MAX - 1) * magnifier),
                             last_start + 2 * (reach_of(of, of.segments) - knot_drift));
    if (of.segments == 1)
        return end;
    const int rank = of.segments / 2;
    return lesser(end, last_start - (float)(rank - 1) / 2 * of.segment + reach_of(of, rank));
}

static void place_boundaries(line_plan *plan, float segment) {
    plan->first_segment_end = (int16_t)segment;
    int power = 2;
    while ((float)(2 * power) < segment)
        power *= 2;
    plan->segments_q15[0] = (int16_t)nearest((float)(32768 * power) / segment);
    plan->segments_q15[1] = (int16_t)(32768 / power);
}

static float distance(float a, float b) { return a < b ? b - a : a - b; }

/* The first bit's sum is the largest, and has the largest error: that of each ramp's start, that of
 * a float input in each term, and the slope's own in proportion to the sum. */
static bool plan_ramps(line_plan *plan, geometry of, float noise_variance, bool from_floats) {
    const float terms = (float)of.segments, spacings = terms * (terms - 1) / 2;
    const float spacing = nearest(of.segment), slope_q15 = nearest(of.slope * 32768);
    const float sum_error =
        spacings * distance(spacing, of.segment) + (from_floats ? terms / 2 : 0);
    const float left = error_budget - of.slope * sum_error;
    if (slope_q15 > INT16_MAX || left <= 0)
        return false;
    const float drift = distance(of.slope, slope_q15 / 32768);
    const float sum = drift * INT16_MAX < left ? INT16_MAX : left / drift;
    const float largest = (sum + spacings * spacing) / terms;

    /* Outliers are slow, so they must lie four deviations beyond the outer level. */
    const float room = (largest - (terms - 0.5F) * spacing) / SOFTBIT_SYMBOL_ONE;
    if (room < 0.2F || room * room < 8 * noise_variance)
        return false;
    plan->ramp_spacing = (int16_t)spacing;
    plan->ramp_slope_q15 = (int16_t)slope_q15;
    plan->largest = (int16_t)largest;
    plan->fraction_bits = Q12;
    return true;
}

bool softbit_plan_lines(line_plan *plan, const alphabet *of, float noise_variance,
                        bool from_floats) {
    if (of->points || of->bits > 2 * MOST_LINE_BITS || noise_variance < 1e-5F ||
        noise_variance > 1e3F)
        return false;
    *plan = (line_plan){.axis_bits = of->bits / 2};
    const float spacing = level_spacing(plan->axis_bits);
    geometry shape = {.segments = 1 << (plan->axis_bits - 1),
                      .segment = spacing * SOFTBIT_SYMBOL_ONE,
                      .slope =
                          2 * SOFTBIT_LLR_PER_NAT * spacing / SOFTBIT_SYMBOL_ONE / noise_variance,
                      .offset_error = from_floats ? 1 : 0.5F};
    if ((of->bits == 4 || of->bits == 6) && plan_ramps(plan, shape, noise_variance, from_floats))
        return true;
    int bits = Q12;
    for (; shape.slope * (float)shape.segments > (from_floats ? 0.35F : 0.5F); bits++) {
        shape.segment *= 2;
        shape.slope /= 2;
    }
    if (bits > (from_floats ? FINEST_FLOAT_BITS : FINEST_BITS))
        return false;
    plan->fraction_bits = from_floats ? bits : Q12;
    plan->magnifier = (int16_t)(1 << (bits - plan->fraction_bits));

    /* The lines must hold half a spacing past the outer level, which makes them hold in every inner
     * segment too. The first bit's LLR is the largest. */
    shape.end = end_of_lines(shape, plan->magnifier);
    if (shape.end < (float)shape.segments * shape.segment ||
        first_bit_at(shape, shape.segments - 1, shape.end) > INT16_MAX - 1)
        return false;
    plan->largest = (int16_t)(shape.end / plan->magnifier);
    place_boundaries(plan, shape.segment / plan->magnifier);
    for (int segment = 0; segment < shape.segments; segment++) {
        draw_first_bit(plan, shape, segment);
        draw_later_bits(plan, shape, segment);
    }
    return true;
}
