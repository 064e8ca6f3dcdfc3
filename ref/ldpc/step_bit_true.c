#include "ref/ldpc/step.h"

#include <math.h>

enum { RUN = 32, RUNS = 32, TOP = 15, WHOLE_BIT = 30 };

typedef struct {
    int levels[RUN * RUNS], count; /* of the values that were sent */
} sample;

/* Four to an octave, in equal steps within it. One eighth of a nat has level 0. */
static int level_of(double llr) {
    int exponent;
    const double fraction = frexp(fmin(fabs(llr), 1e300) * SOFTBIT_LLR_PER_NAT, &exponent);
    return 4 * (exponent - 1) + (int)(8 * fraction - 4);
}

static int count_up_to(const sample *values, int level) {
    int count = 0;
    for (int i = 0; i < values->count; i++)
        count += values->levels[i] <= level;
    return count;
}

/* 1 - H(p), if level `top` is 8 nats. Values under half a nat count for nothing. */
static int information_at(const sample *values, int top) {
    int sum = 0, counted = count_up_to(values, top - TOP);
    for (int level = top - TOP + 1; level <= top; level++) {
        const double p = 1 / (1 + exp(8 * exp2((level - top) / 4.0)));
        const int up_to = level < top ? count_up_to(values, level) : values->count;
        sum +=
            (up_to - counted) * (int)round(WHOLE_BIT * (1 + p * log2(p) + (1 - p) * log2(1 - p)));
        counted = up_to;
    }
    return sum;
}

static double bits_needed(double k, double sent, double places) {
    const double spare = fmax(sent - k, 0), gaps = fmax(places - sent - floor(places / 16), 0);
    return k + floor(fmin(fmin(3 * k / 10, sent / 10), 9 * spare / 20)) +
           floor(fmin(gaps / 7, spare / 4));
}

/* Of a bit, for each value sent. */
static double share_of(double bits, double sent) {
    return fmin(floor(1024 * bits / fmax(sent, 1)), 1008) / 1024;
}

/* The highest level that can stand for 8 nats, and how far that reaches towards the next. */
static int find_top(int *eighths, const sample *values, int needed, bool bounded) {
    const int lowest = bounded ? 3 : -4000, highest = bounded ? 66 : 4000;
    int top = lowest;
    for (int beyond = highest + 1; beyond > top + 1;) {
        const int middle = top + (beyond - top) / 2;
        *(information_at(values, middle) >= needed ? &top : &beyond) = middle;
    }
    const int at = information_at(values, top), next = information_at(values, top + 1);
    *eighths = top == lowest || top == highest ? 0 : 8 * (at - needed) / (at - next);
    return top;
}

static bool has_run_up_to(int level, const double *llr, size_t count) {
    size_t run = 0;
    for (size_t i = 0; i < count && run < RUN; i++)
        run = llr[i] == 0 || level_of(llr[i]) <= level ? run + 1 : 0;
    return run == RUN;
}

double softbit_ref_ldpc_step(const double *llr, const ldpc_shape *shape, bool bounded) {
    const size_t k = ldpc_message_bits(shape), first_filler = k - ldpc_punctured_bits(shape);
    const size_t first_parity = first_filler + shape->fillers;
    size_t count = ldpc_code_bits(shape), sent = 0, zeros = 0;
    while (count > first_parity && llr[count - 1] == 0)
        count--;
    const size_t stride = max_size(count / RUNS, RUN);
    sample values = {.count = 0}, core = {.count = 0};
    for (size_t i = 0; i < count; i++) {
        if (i >= first_filler && i < first_parity)
            continue;
        const bool sampled = i % stride < RUN && i / stride < RUNS;
        sent += llr[i] != 0;
        zeros += sampled && llr[i] == 0;
        if (sampled && llr[i] != 0)
            values.levels[values.count++] = level_of(llr[i]);
        if (sampled && llr[i] != 0 && i < ldpc_core_bits(shape))
            core.levels[core.count++] = level_of(llr[i]);
    }
    const size_t others = (size_t)values.count;
    if (zeros < RUN)
        sent = (count - shape->fillers) * others / max_size(others + zeros, 1);
    const double share = share_of(
        bits_needed((double)k, (double)sent, (double)(count - shape->fillers)), (double)sent);
    const int needed = (int)(fmax(share, 9.0 / 32) * WHOLE_BIT * values.count);
    int eighths, top = find_top(&eighths, &values, needed, bounded);

    const int core_needed = (int)(share_of((double)k, (double)sent) * WHOLE_BIT * core.count);
    if (information_at(&core, top) < core_needed)
        top = find_top(&eighths, &core, core_needed, bounded);

    const int under_half = count_up_to(&values, top - TOP);
    const int weak = under_half - count_up_to(&values, top - TOP - 4);
    const bool clean = count_up_to(&values, top - 4) - under_half > 32 * weak + values.count / 4;
    const int faded = top - (3 * share > 2 ? 8 : 12); /* 2 or 1 nats */
    const bool raised = clean && (has_run_up_to(faded, llr, first_filler) ||
                                  has_run_up_to(faded, llr + first_parity, count - first_parity));
    const double octaves = (top + (3 + eighths) / 8.0) / 4, whole = floor(octaves);
    const double eight_nats = ldexp(1 + octaves - whole + 1.0 / 32, (int)whole);
    return eight_nats / 32 / (raised ? 4 : 1) / SOFTBIT_LLR_PER_NAT;
}
