#include "sim/plot.h"

#include <ctype.h>
#include <stdlib.h>

#include "io/numbers/choice.h"
#include "io/report.h"
#include "sim/curve_table.h"
#include "sim/results.h"

enum { MOST_FILES = 64 };

typedef struct {
    const char *keys, *title;
} plot_settings;

static const option options[] = {
    OPTION(plot_settings, keys, "y", "KEY,KEY",
           "what to draw: fer, ber, a scenario's own figures, or a table's headings"),
    OPTION(plot_settings, title, "title", "TEXT", "the line above the plot"),
    COLUMNS_OPTION,
    {0},
};

static plot_source read_source(const char *path) {
    input *file = input_open(path);
    const uint8_t *bytes;
    const size_t count = input_peek(file, &bytes, 64);
    size_t first = 0;
    while (first < count && isspace(bytes[first]))
        first++;
    const bool table = !has_extension(path, ".json") && !(first < count && bytes[first] == '{');
    return (plot_source){table ? curve_table_read(file) : sim_results_load(file), path, table};
}

static int run(invocation *call) {
    plot_settings settings = {0};
    parse_arguments(call, GROUPS({options, &settings}));
    plot_source sources[MOST_FILES];
    for (size_t i = 0; i < call->operand_count; i++)
        sources[i] = read_source(call->operands[i]);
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
    .summary = "draw saved simulation results and CSV curves together, as SVG",
    .details = "Each curve is named by its --label, or else by the parameters that set it apart. "
               "A table has a column headed Eb/N0 or SNR, in dB, and columns with FER, BLER, BER, "
               "SER or MSE in their headings.",
    .example = "softbit plot fixed.json ref.json -o both.svg\n"
               "softbit plot lte.json measured.csv --y ber --title 'LTE, K = 6144' -o ber.svg",
    .operands = "RESULTS.json|CURVES.csv...",
    .min_operands = 1,
    .max_operands = MOST_FILES,
    .common = NEEDS_OUTPUT | TAKES_JSON,
    .run = run,
};
