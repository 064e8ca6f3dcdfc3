/* This file is also built into softbit-conform, so it prints its JSON with the C library alone. */
#include <math.h>
#include <stdio.h>

#include "base/selection.h"
#include "conform/check.h"
#include "conform/vector.h"

static bool name_of_check(phrase *name, size_t index) {
    *name = (phrase){""};
    if (check_at(index))
        phrase_add(name, "%s", check_at(index)->kernel);
    return check_at(index) != NULL;
}

static void print_json_string(const char *text) {
    putchar('"');
    for (; *text; text++)
        printf(*text == '"' || *text == '\\' ? "\\%c" : "%c", *text);
    putchar('"');
}

static void print_as_json(const check *which, const check_run *result, bool ok) {
    printf("{\"kernel\": \"%s\", \"isa\": \"%s\", \"cases\": %zu, \"max_error\": ", which->kernel,
           softbit_isa_name(result->isa), result->cases);
    if (isfinite(result->max_error))
        printf("%.9g", result->max_error);
    else
        printf("null");
    printf(", \"tolerance\": %.9g, \"ok\": %s", which->tolerance, ok ? "true" : "false");
    if (result->failure) {
        printf(", \"failure\": ");
        print_json_string(result->failure);
    }
    putchar('}');
}

static void print_as_row(const check *which, const check_run *result, bool ok) {
    printf("%-28s %-9s %7zu %11.4g %10.4g  %s%s%s\n", which->kernel, softbit_isa_name(result->isa),
           result->cases, result->max_error, which->tolerance, ok ? "ok" : "FAILED",
           result->failure ? ": " : "", result->failure ? result->failure : "");
    flush_standard_output();
}

static int run_checks(const common_settings *common, const selection *chosen, bool quick) {
    if (common->json)
        printf("{\"checks\": [");
    else
        printf("%-28s %-9s %7s %11s %10s\n", "kernel", "isa", "cases", "max error", "tolerance");

    size_t passed = 0, failed = 0;
    for (size_t i = 0; check_at(i); i++) {
        if (!is_selected(chosen, i))
            continue;
        for (const softbit_backend *each = NULL; (each = backend_after(each, common->isa));) {
            check_run result;
            const bool ok = quick ? check_execute_quickly(&result, check_at(i), each)
                                  : check_execute(&result, check_at(i), each, common->seed);
            if (common->json && passed + failed > 0)
                printf(", ");
            (common->json ? print_as_json : print_as_row)(check_at(i), &result, ok);
            passed += ok;
            failed += !ok;
        }
    }
    printf(common->json ? "], \"passed\": %zu, \"failed\": %zu}\n" : "%zu passed, %zu failed\n",
           passed, failed);
    return failed ? EXIT_NO : EXIT_YES;
}

static void print_check_digest(const invocation *call, const check *which) {
    check_run first, other;
    check_measure(&first, which, call->backend, DIGEST_SEED);
    if (first.digest == 0)
        return;
    for (const softbit_backend *each = NULL; (each = backend_after(each, call->common.isa));)
        if (!check_measure(&other, which, each, DIGEST_SEED) || other.digest != first.digest)
            fail("%s: fails, or differs between %s and %s", which->kernel, backend_name(each),
                 backend_name(call->backend));
    printf("CHECK_DIGEST(\"%s\", 0x%016llX)\n", which->kernel, (unsigned long long)first.digest);
}

static int print_digests(const invocation *call) {
    if (call->common.json || call->operand_count)
        fail("--digests: prints C for every kernel, so it takes neither --json nor KERNEL");
    printf("/* Written by 'softbit conform --digests'. */\n");
    for (size_t i = 0; vector_recipe_at(i); i++) {
        const vector_recipe *recipe = vector_recipe_at(i);
        const uint64_t digest = vector_digest(recipe, call->backend, false);
        for (const softbit_backend *each = NULL; (each = backend_after(each, call->common.isa));)
            if (digest == 0 || vector_digest(recipe, each, false) != digest)
                fail("%s: fails, or differs between %s and %s", recipe->kernel, backend_name(each),
                     backend_name(call->backend));
        printf("DIGEST(\"%s\", 0x%016llX)\n", recipe->kernel, (unsigned long long)digest);
    }
    for (size_t i = 0; check_at(i); i++)
        print_check_digest(call, check_at(i));
    return EXIT_YES;
}

typedef struct {
    bool list, digests, quick;
} conform_settings;

static const option options[] = {
    OPTION(conform_settings, list, "list", NULL, "print the kernels' names, and run nothing"),
    OPTION(conform_settings, quick, "quick", NULL,
           "for a slow CPU: let stored digests stand in for the slowest references"),
    OPTION(conform_settings, digests, "digests", NULL,
           "print the digests of the kernels' outputs, as the source stores them"),
    {0},
};

static int run(invocation *call) {
    conform_settings settings = {0};
    parse_arguments(call, GROUPS({options, &settings}));
    if (settings.digests)
        return print_digests(call);
    if (settings.quick && option_given(call, "seed"))
        fail("--quick: the digests are of one seed, so it takes no --seed");
    const selection chosen = select_by_operand(call, name_of_check);
    if (!settings.list)
        return run_checks(&call->common, &chosen, settings.quick);
    print_selection(&chosen, call->common.json ? "kernels" : NULL);
    return EXIT_YES;
}

const command conform_command = {
    .name = "conform",
    .summary = "check the kernels against their references",
    .details = "It checks every kernel on every instruction set that this CPU runs, unless KERNEL "
               "(a name, or a part of several) or --isa picks some.",
    .example = "softbit conform\nsoftbit conform llr --seed 7 --json",
    .operands = "[KERNEL]",
    .max_operands = 1,
    .common = TAKES_SEED | TAKES_ISA | TAKES_JSON,
    .run = run,
};
