#include "cli/speed/table.h"

#include <string.h>

#include "base/error.h"
#include "cli/speed/results.h"

static void print_figure(double value) {
    if (isnan(value))
        printf(" %9s", "-");
    else
        printf(value < 1000 ? " %9.4g" : " %9.0f", value);
}

/* ---- A line for each case ---- */

static void print_contenders(const timing_plan *plan) {
    printf("%-44s", "millions a second");
    for (size_t i = 0; i < plan->count; i++)
        printf(" %9s", contender_name(&plan->contenders[i]));
    putchar('\n');
}

static void print_rates(const timing_plan *plan, const json_t *results) {
    const json_t *first = json_array_get(results, 0);
    const phrase name = speed_name(first);
    printf("%-44s", name.text);
    for (size_t i = 0, next = 0; i < plan->count; i++) {
        const json_t *result = json_array_get(results, next);
        const bool its =
            strcmp(speed_text(result, "isa"), contender_name(plan->contenders + i)) == 0;
        print_figure(its ? 1e-6 * speed_figure(result, "items_per_second") : NAN);
        next += its;
    }
    printf("  %s\n", speed_text(first, "unit"));
}

/* ---- A line for each result ---- */

enum { LATENCY = 1, RATIOS = 2 };

static const struct {
    const char *key, *upper, *lower;
    double scale;
    unsigned needs;
} figures[] = {
    {"items_per_second", "millions", "a second", 1e-6, 0},
    {"speed_ratio", "speed /", "baseline", 1, RATIOS},
    {"cycles_per_item", "cycles", "an item", 1, LATENCY},
    {"calls", "warm", "calls", 1, LATENCY},
    {"p50_ns", "median", "us", 1e-3, LATENCY},
    {"p99_ns", "99%", "us", 1e-3, LATENCY},
    {"p99_ratio", "99% /", "baseline", 1, LATENCY | RATIOS},
    {"max_ns", "worst", "us", 1e-3, LATENCY},
    {"cold_calls", "cold", "calls", 1, LATENCY},
    {"cold_p50_ns", "median", "us", 1e-3, LATENCY},
    {"cold_p99_ns", "99%", "us", 1e-3, LATENCY},
    {"cold_max_ns", "worst", "us", 1e-3, LATENCY},
};

static bool has_latency(const speed_table *table) {
    return json_object_get(table->report, "clock_ns") != NULL;
}

static bool is_shown(const speed_table *table, size_t figure) {
    const unsigned has = (has_latency(table) ? LATENCY : 0) | (table->with_ratios ? RATIOS : 0);
    return (figures[figure].needs & ~has) == 0;
}

static void print_headings(const speed_table *table) {
    if (has_latency(table))
        printf(
            "Each time includes %.0f ns for the clock. A cold call follows a read of %.0f MiB.\n",
            speed_figure(table->report, "clock_ns"),
            speed_figure(table->report, "evicted_bytes") / (1 << 20));
    if (strcmp(speed_text(table->report, "cycle_counter"), "tsc") == 0)
        puts("Cycles are those of the time-stamp counter, which ignores the core's own speed.");
    for (int line = 0; line < 2; line++) {
        printf("%10s", "");
        for (size_t i = 0; i < COUNT_OF(figures); i++)
            if (is_shown(table, i))
                printf(" %9s", line ? figures[i].lower : figures[i].upper);
        putchar('\n');
    }
}

static void print_results(const speed_table *table, const json_t *results) {
    const json_t *result = json_array_get(results, 0);
    const phrase name = speed_name(result);
    printf("%s, %.0f %s a call\n", name.text, speed_figure(result, "items_per_call"),
           speed_text(result, "unit"));
    size_t index;
    json_array_foreach(results, index, result) {
        printf("  %-8s", speed_text(result, "isa"));
        for (size_t i = 0; i < COUNT_OF(figures); i++)
            if (is_shown(table, i))
                print_figure(figures[i].scale * speed_figure(result, figures[i].key));
        putchar('\n');
    }
}

void speed_table_add(speed_table *table, const json_t *results) {
    if (table->plan && !has_latency(table) && !table->with_ratios) {
        if (!table->started)
            print_contenders(table->plan);
        print_rates(table->plan, results);
    } else {
        if (!table->started)
            print_headings(table);
        print_results(table, results);
    }
    table->started = true;
    flush_standard_output();
}
