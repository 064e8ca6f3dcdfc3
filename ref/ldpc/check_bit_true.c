#include "ref/ldpc/check.h"

#include <math.h>

#include "spec/ldpc/schedule.h"

static double in_steps(const check_rules *rules, double nats) {
    const double steps = rules->algorithm == SOFTBIT_MAXLOG ? 0 : nats * rules->steps_per_nat;
    return rules->rounds ? floor(steps + 0.5) : steps;
}

static double exact_correction(const check_rules *rules, double gap) {
    return in_steps(rules, log1p(exp(-gap / rules->steps_per_nat)));
}

double softbit_ref_ldpc_combine(const check_rules *rules, double a, double b) {
    const double corrected =
        fmin(a, b) + exact_correction(rules, a + b) - exact_correction(rules, fabs(a - b));
    return a > 0 && b > 0 ? fmax(corrected, 0) : 0;
}

static void sum_product(double *out, const double *in, size_t degree, double own,
                        const check_rules *rules) {
    for (size_t e = 0; e < degree; e++)
        out[e] = e == 0 ? own : softbit_ref_ldpc_combine(rules, out[e - 1], in[e - 1]);
    double after = in[degree - 1];
    for (size_t e = degree - 1; e-- > 0;) {
        out[e] = softbit_ref_ldpc_combine(rules, out[e], after);
        after = softbit_ref_ldpc_combine(rules, after, in[e]);
    }
}

/* What min-sum takes off, where two inputs are `gap` apart. `rest` stands for all the others. */
static double offset(const check_rules *rules, double gap, double weight, double rest) {
    return in_steps(rules, weight * log1p(exp(-fmin(gap / rules->steps_per_nat, 2.5))) + rest);
}

static void light_min_sum(double *out, const double *in, size_t degree, double own,
                          const check_rules *rules) {
    double least[2] = {INFINITY, own}; /* of the even inputs, and of the odd */
    for (size_t e = 0; e < degree; e++)
        least[e % 2] = fmin(least[e % 2], in[e]);
    const double excess = offset(rules, fabs(least[0] - least[1]), 0.75, 0.25);
    for (size_t e = 0; e < degree; e++) {
        double others = own;
        for (size_t other = 0; other < degree; other++)
            others = other == e ? others : fmin(others, in[other]);
        out[e] = fmax(others - excess, 0);
    }
}

static void heavy_min_sum(double *out, const double *in, size_t degree, double own,
                          const check_rules *rules) {
    double least[2] = {INFINITY, own}, next[2] = {INFINITY, INFINITY};
    for (size_t e = 0; e < degree; e++) {
        next[e % 2] = fmin(next[e % 2], fmax(least[e % 2], in[e]));
        least[e % 2] = fmin(least[e % 2], in[e]);
    }
    const double first = fmin(fmin(least[0], least[1]), rules->message_max);
    const double a = fmax(least[0], least[1]), b = fmin(next[0], next[1]);
    const double second = fmin(fmin(a, b), rules->message_max), third = fmax(a, b);
    const double to_weakest = fmax(second - offset(rules, third - second, 1, 0.2), 0);
    const double to_others = fmax(first - offset(rules, second - first, 1, 0.1), 0);
    for (size_t e = 0; e < degree; e++)
        out[e] = fmax(to_others, to_weakest - (in[e] - first));
}

void softbit_ref_ldpc_check(double *out, const double *in, size_t degree, double own,
                            const check_rules *rules) {
    if (degree == 0)
        return;
    if (rules->algorithm == SOFTBIT_LOGMAP)
        sum_product(out, in, degree, fmin(own, rules->message_max), rules);
    else if (isfinite(own) && degree <= LDPC_MOST_LIGHT_DEGREE)
        light_min_sum(out, in, degree, own, rules);
    else
        heavy_min_sum(out, in, degree, own, rules);
}
