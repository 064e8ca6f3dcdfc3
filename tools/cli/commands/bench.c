#include <string.h>

#include "base/selection.h"
#include "base/user_library.h"
#include "cli/speed/plot.h"
#include "cli/speed/results.h"
#include "cli/speed/table.h"
#include "io/report.h"

typedef struct {
    timing_plan plan;
    bool list;
    const char *library, *plot, *from, *baseline;
    double max_loss;
} bench_settings;

static const option options[] = {
    OPTION(bench_settings, plan.seconds, "seconds", "S", "CPU time per case and instruction set",
           .min = 0, .max = 60),
    OPTION(bench_settings, plan.latency, "latency", NULL,
           "time single calls too, with warm and with cold caches, and count cycles"),
    OPTION(bench_settings, plan.calls, "calls", "N",
           "the calls of each kind that --latency times, if not as many as fit in 5 S", .min = 1,
           .max = MOST_CALLS),
    OPTION(bench_settings, library, "library", "FILE",
           "a shared library of your own kernels, with softbit's names and signatures: time the "
           "cases that call them"),
    OPTION(bench_settings, plot, "plot", "FILE.svg", "draw speed against size"),
    OPTION(bench_settings, from, "from", "FILE.json", "take saved results, and time nothing"),
    OPTION(bench_settings, baseline, "baseline", "FILE.json", "saved results to compare with"),
    OPTION(bench_settings, max_loss, "max-loss", "PERCENT",
           "exit with 1 if a case has lost more of the baseline's speed", .min = 0, .max = 100,
           .no_default = true),
    OPTION(bench_settings, list, "list", NULL, "print the cases' names, and time nothing"),
    {0},
};

static void refuse_beside(const invocation *call, const char *name, const char *const *others) {
    for (; option_given(call, name) && *others; others++)
        if (option_given(call, *others))
            fail("--%s: does not apply to --%s", *others, name);
}

static void check_options(const invocation *call, const bench_settings *settings) {
    refuse_beside(call, "from",
                  (const char *[]){"seconds", "latency", "library", "isa", "engine", NULL});
    refuse_beside(call, "list",
                  (const char *[]){"latency", "library", "plot", "from", "baseline", "o", NULL});
    if (settings->plan.calls && !settings->plan.latency)
        fail("--calls: needs --latency");
    if (option_given(call, "max-loss") && !settings->baseline)
        fail("--max-loss: needs --baseline");
}

static void choose_contenders(timing_plan *plan, const invocation *call, bool with_library) {
    const bool engine_given = option_given(call, "engine"), isa_given = option_given(call, "isa");
    if (engine_given ? call->common.engine == ENGINE_REF : !isa_given)
        plan->contenders[plan->count++] = (contender){REFERENCE, call->backend};
    const softbit_isa only = isa_given ? softbit_backend_isa(call->backend) : SOFTBIT_ISA_AUTO;
    if (call->common.engine == ENGINE_FIXED)
        for (const softbit_backend *each = NULL; (each = backend_after(each, only));)
            plan->contenders[plan->count++] = (contender){BUILT_IN, each};
    if (with_library)
        plan->contenders[plan->count++] = (contender){USER_LIBRARY, call->backend};
}

/* ---- Gathering results ---- */

typedef struct {
    json_t *report, *baseline;
    speed_table table;
    bool quiet;
} gathering;

/* Takes over an array of one case's results. */
static void add_case(gathering *to, json_t *results) {
    for (size_t i = 0; i < json_array_size(results); i++)
        speed_compare(json_array_get(results, i), to->baseline);
    if (!to->quiet && json_array_size(results) > 0)
        speed_table_add(&to->table, results);
    json_array_extend(json_object_get(to->report, "results"), results);
    json_decref(results);
}

static bool name_of_case(phrase *name, size_t index) {
    const bench_case *which = bench_case_at(index);
    *name = (phrase){""};
    if (which)
        phrase_add(name, "%s/%s", which->kernel, which->name);
    return which != NULL;
}

/* The timed call must reach the library, and the preparation must be able to use it too. */
static bool times_the_library(const invocation *call, size_t index) {
    const bench_case *which = bench_case_at(index);
    phrase name;
    name_of_case(&name, index);
    bench_run run;
    require_ok(bench_prepare(&run, which, call->backend, false), name.text);
    user_library_watch();
    require_ok(bench_call(&run, which), name.text);
    pool_release(&run.buffers);
    if (!user_library_verdict(name.text).text[0])
        return false;
    user_library_watch();
    require_ok(bench_prepare(&run, which, call->backend, false), name.text);
    pool_release(&run.buffers);
    return user_library_verdict(name.text).text[0];
}

static void time_cases(gathering *to, const invocation *call, bench_settings *settings) {
    const selection chosen = select_by_operand(call, name_of_case);
    choose_contenders(&settings->plan, call, settings->library != NULL);
    json_t *about = timing_start(&settings->plan);
    if (settings->library)
        json_object_set_new(about, "library", json_path(settings->library));
    to->table.report = to->report = speed_report_new(about);
    to->table.plan = &settings->plan;
    for (size_t i = 0; bench_case_at(i); i++)
        if (is_selected(&chosen, i) && (!settings->library || times_the_library(call, i)))
            add_case(to, time_case(&settings->plan, bench_case_at(i)));
    timing_stop();
    if (settings->library)
        user_library_require_use("case", call->operand_count == 0);
}

static json_t *saved_results;

static bool name_of_saved(phrase *name, size_t index) {
    *name = speed_name(json_array_get(saved_results, index));
    return index < json_array_size(saved_results);
}

static void take_saved_cases(gathering *to, const invocation *call) {
    saved_results = json_incref(json_object_get(to->report, "results"));
    json_object_set_new(to->report, "results", json_array());
    to->table.report = to->report;
    const selection chosen = select_by_operand(call, name_of_saved);
    json_t *results = json_array();
    phrase name, next;
    for (size_t i = 0; name_of_saved(&name, i); i++) {
        if (is_selected(&chosen, i))
            json_array_append(results, json_array_get(saved_results, i));
        if (!name_of_saved(&next, i + 1) || strcmp(name.text, next.text) != 0) {
            add_case(to, results);
            results = json_array();
        }
    }
    json_decref(results);
    json_decref(saved_results);
}

/* Adds the verdict to the report, and returns it. */
static bool judge(const gathering *all, const invocation *call, const bench_settings *settings) {
    const bool limited = option_given(call, "max-loss");
    size_t compared = 0, slower = 0, i;
    const json_t *result, *worst = NULL;
    json_array_foreach(json_object_get(all->report, "results"), i, result) {
        const double ratio = speed_figure(result, "speed_ratio");
        if (isnan(ratio))
            continue;
        compared++;
        slower += limited && ratio < 1 - settings->max_loss / 100;
        worst = worst && speed_figure(worst, "speed_ratio") <= ratio ? worst : result;
    }
    if (!compared)
        fail("%s: found none of these cases and instruction sets, expected one to compare with",
             settings->baseline);
    json_object_set_new(all->report, "baseline",
                        json_pack("{so sI sI}", "file", json_path(settings->baseline), "compared",
                                  (json_int_t)compared, "too_slow", (json_int_t)slower));
    const phrase name = speed_name(worst);
    if (!all->quiet)
        printf("Of %zu compared, the lowest ratio of speeds is %.3f: %s on %s.\n", compared,
               speed_figure(worst, "speed_ratio"), name.text, speed_text(worst, "isa"));
    if (!all->quiet && limited)
        printf("%zu lost more than %g%%.\n", slower, settings->max_loss);
    return slower == 0;
}

static int run(invocation *call) {
    bench_settings settings = {.plan = {.seconds = 0.02}};
    parse_arguments(call, GROUPS({options, &settings}));
    check_options(call, &settings);
    if (settings.list) {
        const selection chosen = select_by_operand(call, name_of_case);
        print_selection(&chosen, call->common.json ? "cases" : NULL);
        return EXIT_YES;
    }

    if (settings.library)
        user_library_load(settings.library);
    gathering all = {.table = {.with_ratios = settings.baseline != NULL}};
    all.report = settings.from ? speed_report_load(settings.from) : NULL;
    all.baseline = settings.baseline ? speed_report_load(settings.baseline) : NULL;
    output *saved = call->common.output ? output_open(call, call->common.output) : NULL;
    output *plot = settings.plot ? output_open(call, settings.plot) : NULL;
    all.quiet = call->common.json || outputs_use_standard_output();
    if (settings.from)
        take_saved_cases(&all, call);
    else
        time_cases(&all, call, &settings);
    if ((saved || plot) && json_array_size(json_object_get(all.report, "results")) == 0)
        fail("found no result to write, expected a case that has a reference");

    const bool fast_enough = !all.baseline || judge(&all, call, &settings);
    if (saved)
        write_json(saved, all.report);
    if (plot)
        plot_speeds(output_stream(plot), all.report);
    if (call->common.json)
        print_json(json_incref(all.report));
    json_decref(all.report);
    json_decref(all.baseline);
    return fast_enough ? EXIT_YES : EXIT_NO;
}

const command bench_command = {
    .name = "bench",
    .summary = "time the kernels on this CPU",
    .details = "It times each case whose KERNEL/CASE name holds PATTERN, on one core, on the "
               "reference and on every instruction set, unless --engine or --isa picks some. A "
               "rate is the best of many short trials, in CPU time. -o saves the results as JSON.",
    .example = "softbit bench\n"
               "softbit bench turbo-decode --isa avx2 --seconds 0.5 --json\n"
               "softbit bench lte-turbo-decode/k --latency -o today.json --plot turbo.svg\n"
               "softbit bench --from today.json --baseline release.json --max-loss 5\n"
               "softbit bench --library ./my_kernels.so",
    .operands = "[PATTERN]",
    .max_operands = 1,
    .common = TAKES_OUTPUT | TAKES_ENGINE | TAKES_ISA | TAKES_JSON,
    .run = run,
};
