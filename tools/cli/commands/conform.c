/* This file is also built into softbit-conform, so it prints its JSON with the C library alone. */
#include <math.h>
#include <stdio.h>

#include "base/selection.h"
#include "base/user_library.h"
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

/* `functions` are those of the user's library that it ran on, or NULL. */
typedef struct {
    const check *which;
    const char *isa, *functions;
    check_run result;
    bool ok;
} outcome;

static void print_as_json(const outcome *of) {
    printf("{\"kernel\": \"%s\", \"isa\": \"%s\", \"cases\": %zu, \"max_error\": ",
           of->which->kernel, of->isa, of->result.cases);
    if (isfinite(of->result.max_error))
        printf("%.9g", of->result.max_error);
    else
        printf("null");
    printf(", \"tolerance\": %.9g, \"ok\": %s", of->which->tolerance, of->ok ? "true" : "false");
    if (of->result.failure) {
        printf(", \"failure\": ");
        print_json_string(of->result.failure);
    }
    if (of->functions) {
        printf(", \"functions\": [\"");
        for (const char *c = of->functions; *c; c++)
            printf(*c == ' ' ? "\", \"" : "%c", *c);
        printf("\"]");
    }
    putchar('}');
}

static void print_as_row(const outcome *of) {
    printf("%-28s %-9s %7zu %11.4g %10.4g  %s", of->which->kernel, of->isa, of->result.cases,
           of->result.max_error, of->which->tolerance, of->ok ? "ok" : "FAILED");
    if (of->functions)
        printf(" (%s)", of->functions);
    if (of->result.failure)
        printf(": %s", of->result.failure);
    putchar('\n');
    flush_standard_output();
}

typedef struct {
    const common_settings *common;
    bool quick;
    size_t passed, failed;
} tally;

static void run_check(tally *sum, const check *which, const softbit_backend *backend,
                      const char *functions) {
    const bool json = sum->common->json;
    if (sum->passed + sum->failed == 0 && json)
        printf("{\"checks\": [");
    else if (sum->passed + sum->failed == 0)
        printf("%-28s %-9s %7s %11s %10s\n", "kernel", "isa", "cases", "max error", "tolerance");
    else if (json)
        printf(", ");
    outcome done = {.which = which,
                    .isa = functions ? USER_LIBRARY_NAME : backend_name(backend),
                    .functions = functions};
    user_library_use(functions != NULL);
    done.ok = sum->quick ? check_execute_quickly(&done.result, which, backend)
                         : check_execute(&done.result, which, backend, sum->common->seed);
    user_library_use(false);
    (json ? print_as_json : print_as_row)(&done);
    sum->passed += done.ok;
    sum->failed += !done.ok;
}

static phrase functions_reached(const invocation *call, const check *which) {
    check_run trial;
    user_library_watch();
    check_measure(&trial, which, call->backend, call->common.seed);
    return user_library_verdict(which->kernel);
}

static int run_checks(const invocation *call, const selection *chosen, bool with_library,
                      bool quick) {
    tally sum = {.common = &call->common, .quick = quick};
    for (size_t i = 0; check_at(i); i++) {
        if (!is_selected(chosen, i))
            continue;
        const phrase functions = with_library ? functions_reached(call, check_at(i)) : (phrase){""};
        if (with_library && !functions.text[0])
            continue;
        for (const softbit_backend *each = NULL; (each = backend_after(each, call->common.isa));)
            run_check(&sum, check_at(i), each, NULL);
        if (with_library)
            run_check(&sum, check_at(i), call->backend, functions.text);
    }
    if (with_library)
        user_library_require_use("check", call->operand_count == 0);
    printf(call->common.json ? "], \"passed\": %zu, \"failed\": %zu}\n"
                             : "%zu passed, %zu failed\n",
           sum.passed, sum.failed);
    return sum.failed ? EXIT_NO : EXIT_YES;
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
    const char *library;
} conform_settings;

static const option options[] = {
    OPTION(conform_settings, list, "list", NULL, "print the kernels' names, and run nothing"),
    OPTION(conform_settings, quick, "quick", NULL,
           "for a slow CPU: let stored digests stand in for the slowest references"),
    OPTION(conform_settings, digests, "digests", NULL,
           "print the digests of the kernels' outputs, as the source stores them"),
    OPTION(conform_settings, library, "library", "FILE",
           "a shared library of your own kernels, with softbit's names and signatures: run the "
           "checks that call them"),
    {0},
};

static int run(invocation *call) {
    conform_settings settings = {0};
    parse_arguments(call, GROUPS({options, &settings}));
    if (settings.library && (settings.list || settings.digests || settings.quick))
        fail("--library: does not apply to --%s", settings.list      ? "list"
                                                  : settings.digests ? "digests"
                                                                     : "quick");
    if (settings.library)
        user_library_load(settings.library);
    if (settings.digests)
        return print_digests(call);
    if (settings.quick && option_given(call, "seed"))
        fail("--quick: the digests are of one seed, so it takes no --seed");
    const selection chosen = select_by_operand(call, name_of_check);
    if (!settings.list)
        return run_checks(call, &chosen, settings.library != NULL, settings.quick);
    print_selection(&chosen, call->common.json ? "kernels" : NULL);
    return EXIT_YES;
}

const command conform_command = {
    .name = "conform",
    .summary = "check the kernels against their references",
    .details = "It checks every kernel on every instruction set that this CPU runs, unless KERNEL "
               "(a name, or a part of several) or --isa picks some.",
    .example = "softbit conform\nsoftbit conform llr --seed 7 --json\n"
               "softbit conform --library ./my_kernels.so",
    .operands = "[KERNEL]",
    .max_operands = 1,
    .common = TAKES_SEED | TAKES_ISA | TAKES_JSON,
    .run = run,
};
