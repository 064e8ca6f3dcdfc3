#include <inttypes.h>

#include "cli/bbdev/operations.h"
#include "io/report.h"

static bool has_passed(const bbdev_outcome *outcome) {
    return outcome->wrong_bits == 0 && !outcome->wrong_status;
}

static json_t *outcome_as_json(const char *path, const bbdev_outcome *outcome) {
    json_t *report =
        json_pack("{so ss sI sI sI sb}", "file", json_path(path), "operation",
                  outcome->decodes ? "decode" : "encode", "code_blocks",
                  (json_int_t)outcome->code_blocks, "bits", (json_int_t)outcome->bits, "wrong_bits",
                  (json_int_t)outcome->wrong_bits, "ok", has_passed(outcome));
    if (outcome->decodes)
        json_object_set_new(report, "iterations", json_integer(outcome->iterations));
    if (outcome->wrong_bits)
        json_object_set_new(report, "first_wrong_bit",
                            json_integer((json_int_t)outcome->first_wrong));
    if (outcome->wrong_status)
        json_object_set_new(report, "wrong_status", json_string(outcome->wrong_status));
    return report;
}

static void print_outcome(const char *path, const bbdev_outcome *outcome) {
    if (outcome->wrong_bits)
        printf("FAILED %s: %zu of %zu bits differ, the first being bit %zu (counting from 0)\n",
               path, outcome->wrong_bits, outcome->bits, outcome->first_wrong);
    else if (outcome->wrong_status)
        printf("FAILED %s: %s\n", path, outcome->wrong_status);
    else if (outcome->decodes)
        printf("ok     %s: %" PRIu32 " iteration%s\n", path, outcome->iterations,
               outcome->iterations == 1 ? "" : "s");
    else
        printf("ok     %s\n", path);
}

static int run(invocation *call) {
    parse_arguments(call, NULL);
    json_t *vectors = json_array();
    size_t failed = 0;
    for (size_t i = 0; i < call->operand_count; i++) {
        bbdev_file file = bbdev_open(call->operands[i]);
        const bbdev_outcome outcome = bbdev_run(&file, call);
        failed += !has_passed(&outcome);
        json_array_append_new(vectors, outcome_as_json(file.name, &outcome));
        if (!call->common.json)
            print_outcome(file.name, &outcome);
        bbdev_close(&file);
    }
    const size_t passed = call->operand_count - failed;
    if (call->common.json)
        print_json(json_pack("{sI sI ss sO}", "passed", (json_int_t)passed, "failed",
                             (json_int_t)failed, "isa", engine_name(call), "vectors", vectors));
    else
        printf("%zu passed, %zu failed\n", passed, failed);
    json_decref(vectors);
    return failed ? EXIT_NO : EXIT_YES;
}

const command bbdev_command = {
    .name = "bbdev",
    .summary = "run DPDK's turbo and LDPC test vectors",
    .details = "Each FILE is a turbo or LDPC vector of DPDK's test-bbdev, as it is. A "
               "decoder gets the file's expected_iter_count unless --iterations is given. The exit "
               "status is 1 if an output differs.",
    .example = "softbit bbdev dpdk/app/test-bbdev/test_vectors/turbo_dec_c1_*.data",
    .operands = "FILE [FILE...]",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .common = TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_ISA | TAKES_JSON,
    .run = run,
};
