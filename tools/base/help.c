#include "base/help.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { PAGE_WIDTH = 80, SECOND_COLUMN = 24 };

/* Continues a line that is at `indent`, and breaks it between words. */
static void print_wrapped(const char *text, int indent) {
    for (int column = indent; *text;) {
        const int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > PAGE_WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length;
        if (*text && *text++ == '\n')
            column = printf("\n%*s", indent, "") - 1;
    }
    putchar('\n');
}

static void print_row(const char *term, const char *meaning) {
    if (printf("  %-*s", SECOND_COLUMN - 4, term) > SECOND_COLUMN - 2)
        printf("\n%*s", SECOND_COLUMN - 2, "");
    printf("  ");
    print_wrapped(meaning, SECOND_COLUMN);
}

phrase option_usage(const option *which) {
    phrase form = {""};
    if (which->letter)
        phrase_add(&form, "-%c", which->letter);
    else
        phrase_add(&form, "--%s", which->name);
    if (which->value_name)
        phrase_add(&form, " %s", which->value_name);
    return form;
}

static void print_option(const bound_option *bound) {
    const option *which = bound->option;
    phrase term = {""}, meaning = {""};
    if (which->letter)
        phrase_add(&term, "-%c, ", which->letter);
    phrase_add(&term, "--%s %s", which->name, which->value_name ? which->value_name : "");

    const phrase expected = option_expectation(which), value = option_value(which, bound->settings);
    phrase_add(&meaning, "%s", which->help);
    if (expected.text[0] && (which->choices || which->max != 0))
        phrase_add(&meaning, ": %s", expected.text);
    if (value.text[0] && !which->required && !which->no_default)
        phrase_add(&meaning, " (default %s)", value.text);
    print_row(term.text, meaning.text);
}

static void print_usage(const invocation *call) {
    printf("Usage: %s", call->title.text);
    if (call->command->operands)
        printf(" %s", call->command->operands);
    for (size_t i = 0; i < call->option_count; i++)
        if (call->options[i].option->required) {
            const phrase form = option_usage(call->options[i].option);
            printf(" %s", form.text);
        }
    printf(" [OPTION...]\n\n");
}

static void print_examples(const char *lines) {
    printf("\nExample:\n");
    while (*lines) {
        const int length = (int)strcspn(lines, "\n");
        printf("  %.*s\n", length, lines);
        lines += length + (lines[length] == '\n');
    }
}

void print_help(const invocation *call) {
    const command *self = call->command;
    print_usage(call);
    phrase summary = {""};
    phrase_add(&summary, "%c%s.", toupper((unsigned char)self->summary[0]), self->summary + 1);
    print_wrapped(summary.text, 0);
    if (self->details)
        print_wrapped(self->details, 0);

    if (self->subcommands) {
        printf("\n%s is one of these, each with its own --help:\n", self->operands);
        for (const command *const *entry = self->subcommands; *entry; entry++)
            print_row((*entry)->name, (*entry)->summary);
    }
    printf("\nOptions:\n");
    for (size_t i = 0; i < call->option_count; i++)
        print_option(&call->options[i]);
    print_row("-h, --help", "print this help");
    print_row("--version", "print the version");
    if (self->example)
        print_examples(self->example);
}
