#include "base/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/help.h"

static bool is_help(const char *argument) {
    return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static bool is_option(const char *argument) { return argument[0] == '-' && argument[1]; }

static _Noreturn void exit_after_printing(void) {
    flush_standard_output();
    _Exit(EXIT_YES);
}

static void answer_help_or_version(const invocation *call, const char *argument) {
    if (is_help(argument)) {
        print_help(call);
        exit_after_printing();
    }
    if (strcmp(argument, "--version") == 0) {
        printf("softbit %s\n", softbit_version());
        exit_after_printing();
    }
}

/* The option's index, or the count if there is none. */
static size_t find_option(const invocation *call, const char *name) {
    for (size_t i = 0; i < call->option_count; i++) {
        const option *candidate = call->options[i].option;
        if (same_name(candidate->name, name) ||
            (name[0] && !name[1] && name[0] == candidate->letter))
            return i;
    }
    return call->option_count;
}

bool option_given(const invocation *call, const char *name) {
    const size_t index = find_option(call, name);
    return index < call->option_count && call->options[index].given;
}

static void bind_option(invocation *call, const option *which, void *settings) {
    if (find_option(call, which->name) < call->option_count)
        return;
    if (call->option_count == MOST_OPTIONS)
        fail("%s has more than %d options", call->title.text, MOST_OPTIONS);
    call->options[call->option_count++] = (bound_option){which, settings, false};
}

/* Takes one option, and returns how many arguments that used. */
static size_t take_option(invocation *call, char *const *arguments) {
    const char *typed = arguments[0];
    const int dashes = typed[1] == '-' ? 2 : 1, length = (int)strcspn(typed, "=");
    phrase name = {""};
    phrase_add(&name, "%.*s", length - dashes, typed + dashes);
    const size_t index = find_option(call, name.text);
    if (index == call->option_count)
        fail("%.*s: unknown option; '%s --help' lists the options", length, typed,
             call->title.text);

    bound_option *bound = &call->options[index];
    const option *which = bound->option;
    const char *value = typed[length] ? typed + length + 1 : NULL;
    const bool value_follows = which->kind != OPTION_FLAG && !value;
    if (which->kind == OPTION_FLAG && value)
        fail("--%s: found '%s', expected no value", which->name, value);
    if (value_follows) /* a value may start with one dash, as -1.5 does, but not with two */
        value = arguments[1] && strncmp(arguments[1], "--", 2) != 0 ? arguments[1] : "";
    option_store(which, bound->settings, value);
    bound->given = true;
    return value_follows ? 2 : 1;
}

static void check_complete(const invocation *call) {
    const command *self = call->command;
    if (call->operand_count > self->max_operands)
        fail("'%s': one argument too many; '%s --help' shows the usage",
             call->operands[self->max_operands], call->title.text);
    if (call->operand_count < self->min_operands)
        fail("%s is missing; '%s --help' shows the usage", self->operands, call->title.text);
    for (size_t i = 0; i < call->option_count; i++) {
        const option *which = call->options[i].option;
        if (which->required && !call->options[i].given) {
            const phrase form = option_usage(which), expected = option_expectation(which);
            fail("%s is missing: %s%s%s", form.text, which->help, expected.text[0] ? "; " : "",
                 expected.text);
        }
    }
}

void parse_arguments(invocation *call, const option_group *groups) {
    for (; groups && groups->options; groups++)
        for (const option *which = groups->options; which->name; which++)
            bind_option(call, which, groups->settings);
    for (const common_option *common = common_options; common->flag; common++)
        if (call->command->common & common->flag)
            bind_option(call, &common->option, &call->common);

    char **next = call->arguments;
    for (size_t i = 0; next[i] && strcmp(next[i], "--") != 0; i++)
        answer_help_or_version(call, next[i]);

    call->operands = call->arguments; /* gathered in place */
    for (bool options_ended = false; *next;) {
        if (options_ended || !is_option(*next)) {
            call->operands[call->operand_count++] = *next++;
        } else if (strcmp(*next, "--") == 0) {
            options_ended = true;
            next++;
        } else {
            next += take_option(call, next);
        }
    }
    check_complete(call);
    require_consistent(&call->common);
    call->backend = require_backend(call->common.isa);
}

static const command *pick_subcommand(const invocation *call) {
    const char *typed = call->arguments[0];
    if (typed)
        answer_help_or_version(call, typed);
    phrase names = {""};
    for (const command *const *entry = call->command->subcommands; *entry; entry++) {
        if (typed && same_name((*entry)->name, typed))
            return *entry;
        phrase_add(&names, "%s%s", !names.text[0] ? "" : entry[1] ? ", " : " or ", (*entry)->name);
    }
    if (!typed)
        fail("%s is missing: expected %s; see '%s --help'", call->command->operands, names.text,
             call->title.text);
    fail("%s: found '%s', expected %s", call->command->operands, typed, names.text);
}

/* "softbit help sim turbo" becomes "softbit sim turbo --help". */
static void move_help_to_end(char **arguments) {
    static char help[] = "--help";
    if (!arguments[0] || !same_name(arguments[0], "help"))
        return;
    for (; arguments[1]; arguments++)
        arguments[0] = arguments[1];
    arguments[0] = help;
}

int run_program(const command *top, char **argv) {
    invocation call = {
        .command = top, .arguments = argv[0] ? argv + 1 : argv, .common = common_defaults};
    phrase_add(&call.title, "%s", top->name);
    move_help_to_end(call.arguments);
    while (call.command->subcommands) {
        call.command = pick_subcommand(&call);
        call.arguments++;
        phrase_add(&call.title, " %s", call.command->name);
    }
    const int status = call.command->run(&call);
    flush_standard_output();
    return status;
}
