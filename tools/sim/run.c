/* `softbit sim SCENARIO`, from its arguments to its files. */
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/common.h"
#include "base/system.h"
#include "io/input.h"
#include "io/report.h"
#include "links/arithmetic.h"
#include "sim/digests.h"
#include "sim/files.h"
#include "sim/launch.h"
#include "sim/parameters.h"
#include "sim/sweep.h"
#include "sim/table.h"

enum { DEFAULT_ERRORS = 100, DEFAULT_FRAMES = 1000000 };
#define MOST_FRAMES 1e15

/* The options that leave each frame as it is. */
typedef struct {
    const char *points, *snr_points; /* the second where --snr is the other choice */
    sim_limits limits;
    const char *csv, *plot, *label;
    uint64_t replay;
    const char *save;
} controls;

static const option ebn0_option[] = {
    OPTION(controls, points, "ebn0", "DB", "Eb/N0 at each point, as 0.5,0.6 or FIRST:STEP:LAST"),
    {0},
};

static const option snr_option[] = {
    OPTION(controls, points, "snr", "DB", "the SNR at each point, as 0.5,0.6 or FIRST:STEP:LAST"),
    {0},
};

static const option either_option[] = {
    OPTION(controls, snr_points, "snr", "DB", "in place of --ebn0, Es/N0 at each point"),
    {0},
};

static const option control_options[] = {
    OPTION(controls, limits.errors, "errors", "N",
           "end a point at N frame errors; given alone, it is the only limit", .min = 1,
           .max = MOST_FRAMES),
    OPTION(controls, limits.frames, "max-frames", "N",
           "end a point at N frames; given alone, it is the only limit", .min = 1,
           .max = MOST_FRAMES),
    OPTION(controls, plot, "plot", "FILE", "draw the curves as SVG"),
    OPTION(controls, csv, "csv", "FILE", "write the points as CSV"),
    OPTION(controls, label, "label", "TEXT", "the curve's name in plots"),
    OPTION(controls, replay, "replay", "FRAME",
           "run only this frame of one point; results list failed_frames", .max = MOST_FRAMES,
           .no_default = true),
    {0},
};

static const option save_option[] = {
    OPTION(controls, save, "save", "FILE", "with --replay, write what the receiver got"),
    {0},
};

/* What a user may look for in any scenario, and why one may lack it. */
static const struct {
    const char *name, *reason;
} open_options[] = {
    {"constellation", "its receiver is built on the standard modulations"},
    {"interleaver", "its code has no interleaver that can be replaced"},
    {"bit-interleaver", "its code bits, if it has any, have fixed places"},
    {"fading", "its receiver is for a channel that does not fade"},
    {"k-factor", "its receiver is for a channel that does not fade"},
    {"fading-blocks", "its channel does not fade, or --blocks counts its fades"},
    {"receive-correlation", "it has no matrix of gains"},
    {"transmit-correlation", "it has no matrix of gains"},
};

static bool has_option(const option_group *group, const char *name) {
    for (; group->options; group++)
        for (const option *which = group->options; which->name; which++)
            if (strcmp(which->name, name) == 0)
                return true;
    return false;
}

static void refuse_foreign_options(const invocation *call, const option_group *groups) {
    if (sim_typed(call, "help"))
        return;
    for (size_t i = 0; i < COUNT_OF(open_options); i++)
        if (sim_typed(call, open_options[i].name) && !has_option(groups, open_options[i].name))
            fail("--%s: not for %s, since %s", open_options[i].name, call->title.text,
                 open_options[i].reason);
}

static void parse(invocation *call, const sim_scenario *scenario, controls *asked) {
    enum { MOST_GROUPS = 20 };
    *asked = (controls){.points = scenario->points, .limits = {DEFAULT_ERRORS, DEFAULT_FRAMES}};
    if (scenario->frames)
        asked->limits = (sim_limits){SIM_UNLIMITED, scenario->frames};
    option_group groups[MOST_GROUPS + 5] = {{scenario->snr ? snr_option : ebn0_option, asked}};
    size_t count = 1;
    if (scenario->snr_too)
        groups[count++] = (option_group){either_option, asked};
    for (const option_group *group = scenario->options; group->options && count <= MOST_GROUPS + 1;)
        groups[count++] = *group++;
    groups[count++] = (option_group){control_options, asked};
    groups[count] = (option_group){scenario->save ? save_option : NULL, asked};
    call->common.threads = (uint32_t)min_size(system_cores(1), MOST_THREADS);
    refuse_foreign_options(call, groups);
    parse_arguments(call, groups);

    const bool errors = option_given(call, "errors"), frames = option_given(call, "max-frames");
    if (errors && !frames && !scenario->frames)
        asked->limits.frames = SIM_UNLIMITED;
    if (frames && !errors)
        asked->limits.errors = SIM_UNLIMITED;
    if (asked->save && !option_given(call, "replay"))
        fail("--save: expected --replay FRAME with it");
    if (asked->snr_points && option_given(call, "ebn0"))
        fail("--snr: it sets the points, so expected no --ebn0 with it");
}

static void replay(const invocation *call, const sim_scenario *scenario, const controls *asked,
                   const sim_curve *curve) {
    if (curve->count != 1)
        fail("--replay: found %zu points, expected the frame's one", curve->count);
    if (call->common.output || asked->csv || asked->plot)
        fail("--replay: one frame makes no curve, so expected none of -o, --csv and --plot%s",
             scenario->save ? "; --save writes the frame" : "");
    if (!sim_is_first_rank())
        return;
    const double db = curve->points->counts.db;
    sim_workers *workers;
    sim_outcome outcome;
    sim_worker *worker;
    require_ok(sim_workers_create(&workers, curve->link, 1), call->title.text);
    require_ok(sim_workers_replay(workers, &outcome, &worker, db, asked->replay), call->title.text);
    if (asked->save && scenario->save)
        scenario->save(worker, (size_t)(asked->replay % curve->link->batch), db, call, asked->save);
    if (call->common.json)
        print_json(json_pack("{ss sO sf sI sI}", "scenario", curve->scenario, "parameters",
                             curve->parameters, curve->axis, db, "frame", (json_int_t)asked->replay,
                             "bit_errors", (json_int_t)outcome.bit_errors));
    else
        print_summary("frame %llu at %g dB: %llu of %zu bits wrong",
                      (unsigned long long)asked->replay, db, (unsigned long long)outcome.bit_errors,
                      curve->link->bits);
    sim_workers_destroy(workers);
}

static atomic_int caught_signal;

static void catch_signal(int number) { atomic_store(&caught_signal, number); }

/* False if it was interrupted. */
static bool run_points(sim_engine *runner, sim_curve *curve, sim_table *table, sim_files *files) {
    bool halt = false;
    for (size_t i = 0; i < curve->count && !halt; i++) {
        sim_point *point = &curve->points[i].counts;
        sim_engine_share(runner, point);
        while (!halt && !sim_point_done(point, curve->limits)) {
            halt = atomic_load(&caught_signal) != 0;
            const softbit_status status = sim_engine_advance(runner, point, curve->limits, &halt);
            if (status != SOFTBIT_OK)
                fail("%s at %g dB: %s", curve->scenario, point->db, softbit_status_message(status));
            sim_table_progress(table, curve, i);
            sim_files_checkpoint(files, curve);
        }
        sim_table_row(table, curve, i);
    }
    return !halt;
}

static FILE *table_stream(const invocation *call, const sim_files *files) {
    if (call->common.json)
        return isatty(STDERR_FILENO) ? stderr : NULL;
    return files->takes_standard_output ? stderr : stdout;
}

static unsigned threads_for(const invocation *call, const sim_cluster *cluster) {
    unsigned threads = call->common.threads;
    if (!option_given(call, "threads"))
        threads = (unsigned)min_size(threads, system_cores(cluster->ranks_here));
    if (threads == 1 || cluster->threads_allowed)
        return threads;
    if (cluster->rank == 0)
        notice("this MPI allows no threads, so each rank has one; start a rank for each core");
    return 1;
}

/* Only rank 0 prints, or touches a file. */
static bool simulate(const invocation *call, const controls *asked, sim_curve *curve) {
    const sim_cluster cluster = sim_join_cluster();
    const bool leader = cluster.rank == 0;
    sim_files files = {.call = call, .paths = {call->common.output, asked->csv, asked->plot}};
    if (leader)
        sim_files_begin(&files, curve);

    sim_engine runner;
    require_ok(sim_engine_start(&runner, curve->link, &cluster, threads_for(call, &cluster)),
               call->title.text);
    curve->threads = runner.threads;
    curve->ranks = cluster.ranks;
    system_catch_interruptions(catch_signal);
    sim_table table = sim_table_open(leader ? table_stream(call, &files) : NULL, curve);
    const bool finished = run_points(&runner, curve, &table, &files);
    sim_engine_stop(&runner);
    if (finished)
        sim_table_close(&table, curve);

    if (leader) {
        json_t *results = sim_curve_json(curve);
        sim_files_finish(&files, results);
        if (call->common.json)
            print_json(json_incref(results));
        json_decref(results);
        if (!finished && files.checkpoints)
            notice("interrupted; the same command goes on from %s", call->common.output);
        flush_standard_output();
    }
    cluster.leave();
    return finished;
}

int sim_run(invocation *call, const sim_scenario *scenario) {
    controls asked;
    sweep points;
    parse(call, scenario, &asked);
    json_t *inputs = json_object();
    inputs_watch(sim_digests_add, inputs);
    open_arithmetic(call, (const char *[]){"scale", NULL});
    sim_link link = sim_link_for(call);
    link.snr = scenario->snr || asked.snr_points;
    sweep_parse(&points, asked.snr_points ? asked.snr_points : asked.points,
                link.snr ? "snr" : "ebn0");
    scenario->prepare(&link, scenario->settings, call);
    inputs_watch(NULL, NULL);
    if (link.reference)
        call->common.engine = ENGINE_REF;
    else if (link.only_metric_bits)
        call->common.metric_bits = link.only_metric_bits;

    sim_curve curve = {.scenario = call->command->name,
                       .label = asked.label,
                       .axis = link.snr ? "snr_db" : "ebn0_db",
                       .parameters = sim_parameters(call, &asked, link.unused_settings),
                       .inputs = inputs,
                       .kernels = sim_digests_of_kernels(&link),
                       .link = &link,
                       .limits = asked.limits,
                       .points = SIM_BUFFER(&link, sim_result, points.count),
                       .count = points.count};
    for (size_t i = 0; i < points.count; i++)
        curve.points[i].counts.db = points.db[i];
    bool finished = true;
    if (option_given(call, "replay"))
        replay(call, scenario, &asked, &curve);
    else
        finished = simulate(call, &asked, &curve);
    json_decref(curve.parameters);
    json_decref(curve.inputs);
    json_decref(curve.kernels);
    pool_release(&link.buffers);
    close_arithmetic(call);

    /* End by the signal, so that a shell loop around this command ends too. */
    const int number = atomic_load(&caught_signal);
    if (number != 0) {
        signal(number, SIG_DFL);
        raise(number);
    }
    return finished ? EXIT_YES : EXIT_NO;
}
