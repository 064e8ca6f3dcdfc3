#include <math.h>

#include "base/selection.h"
#include "bench/case.h"
#include "io/report.h"

enum { MOST_COLUMNS = 8 };

/* Short, so that some trials escape whatever else the machine is doing. */
static const double trial_seconds = 0.0005;

typedef struct {
    double seconds;
    bool list;
} bench_settings;

/* An instruction set, or the reference, at work on one case. */
typedef struct {
    const softbit_backend *backend;
    bool reference;
    bench_run run;
    size_t calls_per_trial; /* 0 if the case has no such call */
    double seconds, best_per_call;
} column;

typedef struct {
    column columns[MOST_COLUMNS];
    size_t count;
} table;

static const char *column_name(const column *which) {
    return which->reference ? "ref" : backend_name(which->backend);
}

static table choose_columns(const invocation *call) {
    const bool engine_given = option_given(call, "engine"), isa_given = option_given(call, "isa");
    table chosen = {0};
    if (engine_given ? call->common.engine == ENGINE_REF : !isa_given)
        chosen.columns[chosen.count++] = (column){.backend = call->backend, .reference = true};
    const softbit_isa only = isa_given ? softbit_backend_isa(call->backend) : SOFTBIT_ISA_AUTO;
    if (call->common.engine == ENGINE_FIXED)
        for (const softbit_backend *each = NULL; (each = backend_after(each, only));)
            chosen.columns[chosen.count++] = (column){.backend = each};
    return chosen;
}

static void run_trial(column *on, const bench_case *which) {
    const double start = thread_seconds();
    for (size_t i = 0; i < on->calls_per_trial; i++)
        require_ok(bench_call(&on->run, which), which->kernel);
    const double seconds = thread_seconds() - start;
    on->seconds += seconds;
    /* In a shorter trial the clock itself would count. */
    if (seconds < trial_seconds)
        on->calls_per_trial *= 2;
    else
        on->best_per_call = fmin(on->best_per_call, seconds / (double)on->calls_per_trial);
}

/* The columns take turns, so that a change in the machine's speed reaches them alike. */
static void time_case(table *all, const bench_case *which, double seconds_each) {
    for (column *on = all->columns; on < all->columns + all->count; on++) {
        *on =
            (column){.backend = on->backend, .reference = on->reference, .best_per_call = INFINITY};
        if (on->reference && !which->reference_call)
            continue;
        require_ok(bench_prepare(&on->run, which, on->backend, on->reference), which->kernel);
        on->calls_per_trial = 1;
    }
    for (bool more = true; more;) {
        more = false;
        for (column *on = all->columns; on < all->columns + all->count; on++)
            if (on->calls_per_trial && (on->seconds < seconds_each || isinf(on->best_per_call))) {
                run_trial(on, which);
                more = true;
            }
    }
    for (column *on = all->columns; on < all->columns + all->count; on++)
        if (!pool_release(&on->run.buffers))
            fail("%s/%s wrote outside a buffer on %s", which->kernel, which->name, column_name(on));
}

static phrase full_name(const bench_case *which) {
    phrase name = {""};
    phrase_add(&name, "%s/%s", which->kernel, which->name);
    return name;
}

static bool name_of_case(phrase *name, size_t index) {
    if (bench_case_at(index))
        *name = full_name(bench_case_at(index));
    return bench_case_at(index) != NULL;
}

static void print_heading(const table *all) {
    printf("%-44s", "millions a second");
    for (size_t i = 0; i < all->count; i++)
        printf(" %9s", column_name(&all->columns[i]));
    putchar('\n');
}

static void print_row(const table *all, const bench_case *which) {
    const phrase name = full_name(which);
    printf("%-44s", name.text);
    for (const column *on = all->columns; on < all->columns + all->count; on++) {
        const double millions = 1e-6 * on->run.items / on->best_per_call;
        if (!on->calls_per_trial)
            printf(" %9s", "-");
        else
            printf(millions < 1000 ? " %9.4g" : " %9.0f", millions);
    }
    printf("  %s\n", which->unit);
    flush_standard_output();
}

static void append_results(json_t *results, const table *all, const bench_case *which) {
    for (const column *on = all->columns; on < all->columns + all->count; on++)
        if (on->calls_per_trial)
            json_array_append_new(
                results, json_pack("{ss ss ss sf ss}", "kernel", which->kernel, "case", which->name,
                                   "isa", column_name(on), "items_per_second",
                                   on->run.items / on->best_per_call, "unit", which->unit));
}

static const option options[] = {
    OPTION(bench_settings, seconds, "seconds", "S", "CPU time per case and instruction set",
           .min = 0, .max = 60),
    OPTION(bench_settings, list, "list", NULL, "print the cases' names, and time nothing"),
    {0},
};

static int run(invocation *call) {
    bench_settings settings = {.seconds = 0.02};
    parse_arguments(call, GROUPS({options, &settings}));
    const selection chosen = select_by_operand(call, name_of_case);
    if (settings.list) {
        print_selection(&chosen, call->common.json ? "cases" : NULL);
        return EXIT_YES;
    }

    table all = choose_columns(call);
    json_t *results = call->common.json ? json_array() : NULL;
    if (!results)
        print_heading(&all);
    const bench_case *which;
    for (size_t i = 0; (which = bench_case_at(i)); i++) {
        if (!is_selected(&chosen, i))
            continue;
        time_case(&all, which, settings.seconds);
        if (results)
            append_results(results, &all, which);
        else
            print_row(&all, which);
    }
    if (results)
        print_json(json_pack("{so}", "results", results));
    return EXIT_YES;
}

const command bench_command = {
    .name = "bench",
    .summary = "time the kernels on this CPU",
    .details = "It times each case whose KERNEL/CASE name holds PATTERN, on one core, on the "
               "reference and on every instruction set, unless --engine or --isa picks some. A "
               "figure is the best of many short trials, in CPU time.",
    .example = "softbit bench\nsoftbit bench turbo-decode --isa avx2 --seconds 0.5 --json",
    .operands = "[PATTERN]",
    .max_operands = 1,
    .common = TAKES_ENGINE | TAKES_ISA | TAKES_JSON,
    .run = run,
};
