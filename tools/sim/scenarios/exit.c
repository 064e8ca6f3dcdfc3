/* EXIT charts. They count no errors and take a second, so they do without the engine. */
#include "base/common.h"
#include "io/chart.h"
#include "io/report.h"
#include "sim/information.h"
#include "sim/launch.h"
#include "sim/results.h"
#include "sim/sweep.h"
#include "sim/turbo_sender.h"

static const double priors[] = {0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99};
enum { LEVELS = COUNT_OF(priors), DEFAULT_BITS = 250000 };

typedef struct {
    const char *points, *plot, *csv;
    uint32_t frames;
} controls;

static const option control_options[] = {
    OPTION(controls, points, "ebn0", "DB", "Eb/N0 of each pair of curves, as 0,0.5 or as a range"),
    OPTION(controls, frames, "max-frames", "N", "frames per point (default: 250,000 bits' worth)",
           .min = 1, .max = UINT32_MAX),
    OPTION(controls, plot, "plot", "FILE", "draw the chart as SVG"),
    OPTION(controls, csv, "csv", "FILE", "write the transfer curves as CSV"),
    {0},
};

typedef struct {
    double db;
    double transfer[2][LEVELS]; /* each decoder's extrinsic information, by that of its priors */
    double *trajectory;         /* [half_iterations] what a real decoding reaches after each */
} exit_point;

typedef struct {
    sim_worker worker;
    turbo_sender sender;
    softbit_turbo_decoder *decoder;
    softbit_turbo_options options;
    size_t half_iterations;
    double prior_esn0[LEVELS];
    softbit_llr *llr, *extrinsic;
    llr_histogram *histograms; /* [2 LEVELS + half_iterations] */
} bench;

static softbit_status step_and_count(const bench *on, llr_histogram *histogram, unsigned which) {
    TRY(softbit_turbo_step(on->decoder, which));
    TRY(softbit_turbo_read_extrinsic(on->decoder, on->extrinsic, which));
    histogram_add(histogram, on->extrinsic, on->sender.block, on->worker.link->bits);
    return SOFTBIT_OK;
}

static softbit_status measure_frame(bench *on, double db, uint64_t frame) {
    const sim_link *link = on->worker.link;
    llr_histogram *histogram = on->histograms;
    sim_random random;
    sim_random_start(&random, link->backend, link->seed, frame);
    TRY(turbo_sender_draw(&on->sender, &random));
    TRY(modem_llrs(on->sender.modem, on->llr, on->sender.codeword, &random, db));
    for (unsigned which = 0; which < 2; which++) {
        TRY(softbit_turbo_begin(on->decoder, on->llr, &on->options));
        for (size_t level = 0; level < LEVELS; level++) {
            sim_bpsk_llrs(&random, on->extrinsic, on->sender.block, link->bits,
                          on->prior_esn0[level], false);
            TRY(softbit_turbo_write_extrinsic(on->decoder, on->extrinsic, 1 - which));
            TRY(step_and_count(on, histogram++, which));
        }
    }
    TRY(softbit_turbo_begin(on->decoder, on->llr, &on->options));
    for (size_t half = 0; half < on->half_iterations; half++)
        TRY(step_and_count(on, histogram++, half % 2));
    return SOFTBIT_OK;
}

static softbit_status measure(bench *on, exit_point *point, uint32_t frames) {
    for (uint32_t frame = 0; frame < frames; frame++)
        TRY(measure_frame(on, point->db, frame));
    point->trajectory = SIM_BUFFER(&on->worker, double, on->half_iterations);
    for (size_t i = 0; i < 2 * LEVELS + on->half_iterations; i++) {
        *(i < 2 * LEVELS ? &point->transfer[i / LEVELS][i % LEVELS]
                         : &point->trajectory[i - 2 * LEVELS]) =
            histogram_information(&on->histograms[i]);
        on->histograms[i] = (llr_histogram){0};
    }
    return SOFTBIT_OK;
}

static softbit_status set_up(bench *on, const turbo_plan *plan, const invocation *call) {
    on->options = (softbit_turbo_options){.size = sizeof on->options,
                                          .algorithm = call->common.algorithm,
                                          .iterations = call->common.iterations};
    on->half_iterations = 2 * (size_t)call->common.iterations;
    for (size_t level = 0; level < LEVELS; level++)
        on->prior_esn0[level] = esn0_for_information(priors[level]);
    on->llr = SIM_BUFFER(&on->worker, softbit_llr, plan->frame.code_bits);
    on->extrinsic = SIM_BUFFER(&on->worker, softbit_llr, plan->code.k);
    on->histograms = SIM_BUFFER(&on->worker, llr_histogram, 2 * LEVELS + on->half_iterations);
    const softbit_turbo_decoder_config config = {.size = sizeof config,
                                                 .isa = on->worker.link->isa};
    turbo_sender_start(&on->sender, &on->worker, plan, ENCODING_ONLY);
    return softbit_turbo_decoder_create(&on->decoder, &plan->code, &config);
}

/* ---- Reports ---- */

static json_t *numbers_json(const double *numbers, size_t count) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, json_real(numbers[i]));
    return array;
}

static json_t *points_json(const exit_point *points, size_t count, size_t half_iterations) {
    json_t *array = json_array();
    for (const exit_point *point = points; point < points + count; point++)
        json_array_append_new(array,
                              json_pack("{sf so so so so}", "ebn0_db", point->db, "prior",
                                        numbers_json(priors, LEVELS), "first",
                                        numbers_json(point->transfer[0], LEVELS), "second",
                                        numbers_json(point->transfer[1], LEVELS), "trajectory",
                                        numbers_json(point->trajectory, half_iterations)));
    return array;
}

static void write_table(FILE *to, const exit_point *points, size_t count, bool csv) {
    fputs(csv ? "ebn0_db,prior,first,second\n" : "ebn0_db  prior  first second\n", to);
    for (const exit_point *point = points; point < points + count; point++)
        for (size_t level = 0; level < LEVELS; level++)
            fprintf(to, csv ? "%g,%g,%.4f,%.4f\n" : "%7g %6.2f %6.4f %6.4f\n", point->db,
                    priors[level], point->transfer[0][level], point->transfer[1][level]);
}

/* The second decoder's curve is mirrored, so that a decoding is a staircase between the two. */
static void draw_point(chart_curve curves[3], bench *on, const exit_point *point, unsigned colour) {
    const size_t corners = on->half_iterations + 1;
    chart_point *first = SIM_BUFFER(&on->worker, chart_point, 2 * LEVELS + corners);
    chart_point *second = first + LEVELS, *stairs = second + LEVELS;
    for (size_t level = 0; level < LEVELS; level++) {
        first[level] = (chart_point){.x = priors[level], .y = point->transfer[0][level]};
        second[level] = (chart_point){.x = point->transfer[1][level], .y = priors[level]};
    }
    for (size_t half = 0; half < on->half_iterations; half++) {
        stairs[half + 1] = stairs[half];
        *(half % 2 ? &stairs[half + 1].x : &stairs[half + 1].y) = point->trajectory[half];
    }
    phrase *labels = SIM_BUFFER(&on->worker, phrase, 3);
    static const char *const names[] = {"decoder 1", "decoder 2", "trajectory"};
    for (unsigned i = 0; i < 3; i++) {
        phrase_add(&labels[i], "%g dB: %s", point->db, names[i]);
        curves[i] = (chart_curve){labels[i].text, first + i * LEVELS, i < 2 ? LEVELS : corners,
                                  colour, .dashes = i};
    }
}

static void draw(FILE *svg, bench *on, const exit_point *points, size_t count, json_t *parameters) {
    chart_curve *curves = SIM_BUFFER(&on->worker, chart_curve, 3 * count);
    for (unsigned i = 0; i < count; i++)
        draw_point(curves + 3 * i, on, &points[i], i);
    chart_write(svg, &(chart){.title = "EXIT chart",
                              .caption = sim_parameters_text(parameters).text,
                              .x_label = "information from decoder 2 to decoder 1",
                              .y_label = "information from decoder 1 to decoder 2",
                              .square = true,
                              .curves = curves,
                              .count = 3 * count});
}

static int run(invocation *call) {
    controls asked = {.points = "0.5"};
    turbo_plan plan = turbo_plan_defaults;
    call->common.algorithm = SOFTBIT_LOGMAP;
    parse_arguments(call, GROUPS({control_options, &asked}, TURBO_PLAN_GROUPS(plan)));
    sweep dbs;
    sweep_parse(&dbs, asked.points, "ebn0");
    if (!sim_is_first_rank())
        return EXIT_YES;
    sim_link link = sim_link_for(call);
    turbo_plan_prepare(&plan, &link, call, SOFTBIT_STOP_NEVER);
    const uint32_t frames =
        asked.frames ? asked.frames : (uint32_t)divide_up(DEFAULT_BITS, link.bits);
    output *file = call->common.output ? output_open(call, call->common.output) : NULL;
    if (file)
        output_claim(file);
    output *csv = asked.csv ? output_open(call, asked.csv) : NULL;
    output *plot = asked.plot ? output_open(call, asked.plot) : NULL;

    bench on = {.worker.link = &link};
    require_ok(set_up(&on, &plan, call), call->title.text);
    exit_point *points = SIM_BUFFER(&link, exit_point, dbs.count);
    for (size_t i = 0; i < dbs.count; i++) {
        points[i].db = dbs.db[i];
        require_ok(measure(&on, &points[i], frames), call->title.text);
    }

    json_t *parameters = sim_parameters(call, &asked, link.unused_settings);
    json_t *report =
        json_pack("{ss so sI so}", "scenario", "exit", "parameters", parameters, "frames",
                  (json_int_t)frames, "points", points_json(points, dbs.count, on.half_iterations));
    if (file)
        write_json(file, report);
    if (csv)
        write_table(output_stream(csv), points, dbs.count, true);
    if (plot)
        draw(output_stream(plot), &on, points, dbs.count, parameters);
    if (call->common.json)
        print_json(json_incref(report));
    else
        write_table(outputs_use_standard_output() ? stderr : stdout, points, dbs.count, false);
    json_decref(report);
    softbit_turbo_decoder_destroy(on.decoder);
    turbo_coder_close(&on.sender.coder);
    pool_release(&on.worker.buffers);
    pool_release(&link.buffers);
    return EXIT_YES;
}

const command exit_scenario = {
    .name = "exit",
    .summary = "a turbo code's EXIT chart, with the trajectory of its decoder",
    .details = "Each decoder's extrinsic information, in bits, against that of Gaussian priors. "
               "Long blocks decode once the two curves no longer meet.",
    .example = "softbit sim exit --code lte --k 6144 --ebn0 -0.5,0.5 --plot exit.svg",
    .common =
        TAKES_OUTPUT | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_SEED | TAKES_ISA | TAKES_JSON,
    .run = run,
};
