#include "sim/plot.h"

#include <stdlib.h>

#include "io/report.h"
#include "sim/results.h"

enum { MOST_FILES = 64 };

typedef struct {
    const char *keys, *title;
} plot_settings;

static const option options[] = {
    OPTION(plot_settings, keys, "y", "KEY,KEY",
           "what to draw: fer, ber or a scenario's own figures"),
    OPTION(plot_settings, title, "title", "TEXT", "the heading"),
    {0},
};

static int run(invocation *call) {
    plot_settings settings = {0};
    parse_arguments(call, GROUPS({options, &settings}));
    plot_source sources[MOST_FILES];
    for (size_t i = 0; i < call->operand_count; i++)
        sources[i] = (plot_source){sim_results_load(call->operands[i]), call->operands[i]};
    plot_results(output_stream(output_open(call, call->common.output)), sources,
                 call->operand_count, settings.keys, settings.title);
    for (size_t i = 0; i < call->operand_count; i++)
        json_decref(sources[i].results);
    if (call->common.json)
        print_json(json_pack("{sI}", "files", (json_int_t)call->operand_count));
    return EXIT_YES;
}

const command plot_command = {
    .name = "plot",
    .summary = "draw saved simulation results together, as SVG",
    .details = "Each curve is named by its --label, or else by the parameters that set it apart.",
    .example = "softbit plot fixed.json ref.json -o both.svg\n"
               "softbit plot lte.json --y ber --title 'LTE, K = 6144' -o ber.svg",
    .operands = "RESULTS.json [RESULTS.json...]",
    .min_operands = 1,
    .max_operands = MOST_FILES,
    .common = NEEDS_OUTPUT | TAKES_JSON,
    .run = run,
};
