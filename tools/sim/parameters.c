#include "sim/parameters.h"

#include <string.h>

#include "base/common.h"

const char *sim_typed(const invocation *call, const char *option_name) {
    const char *value = NULL;
    for (char *const *argument = call->arguments; *argument; argument++) {
        const size_t dashes = strspn(*argument, "-"), length = strcspn(*argument, "=");
        phrase name = {""};
        phrase_add(&name, "%.*s", (int)(length - dashes), *argument + dashes);
        if (dashes > 0 && same_name(name.text, option_name))
            value = (*argument)[length] ? *argument + length + 1 : argument[1] ? argument[1] : "";
    }
    return value;
}

static json_t *value_of(const invocation *call, const bound_option *bound) {
    const option *which = bound->option;
    const void *field = (const char *)bound->settings + which->offset;
    if (which->parse) { /* it cannot print its value */
        const char *typed = sim_typed(call, which->name);
        return typed ? json_string(typed) : json_null();
    }
    if (which->kind == OPTION_FLAG)
        return json_boolean(*(const bool *)field);
    const phrase text = option_value(which, bound->settings);
    uint64_t integer;
    if (!text.text[0] || (which->no_default && !bound->given && strcmp(text.text, "0") == 0))
        return json_null();
    if (which->kind == OPTION_REAL)
        return json_real(*(const double *)field);
    if (which->kind == OPTION_TEXT)
        return json_string(*(const char *const *)field);
    if (parse_integer(&integer, text.text) && integer <= INT64_MAX)
        return json_integer((json_int_t)integer);
    return json_string(text.text);
}

static bool changes_counts(const bound_option *bound, const void *controls) {
    static const char *const neutral[] = {"output", "threads", "isa", "json"};
    for (size_t i = 0; i < COUNT_OF(neutral); i++)
        if (strcmp(bound->option->name, neutral[i]) == 0)
            return false;
    return bound->settings != controls;
}

json_t *sim_parameters(const invocation *call, const void *controls, const void *unused) {
    json_t *parameters = json_object();
    for (const bound_option *bound = call->options; bound < call->options + call->option_count;
         bound++) {
        phrase key = {""};
        for (const char *c = bound->option->name; *c; c++)
            phrase_add(&key, "%c", *c == '-' ? '_' : *c);
        if (changes_counts(bound, controls) && bound->settings != unused &&
            json_object_set_new(parameters, key.text, value_of(call, bound)) != 0)
            fail("--%s: expected text in UTF-8", bound->option->name);
    }
    if (call->arithmetic) { /* its file replaces these */
        json_object_set_new(parameters, "engine", json_string("model"));
        json_object_set_new(parameters, "metric_bits", json_null());
    }
    return parameters;
}

phrase sim_value_text(const json_t *value) {
    phrase text = {""};
    if (json_is_string(value))
        phrase_add(&text, "%s", json_string_value(value));
    else if (json_is_integer(value))
        phrase_add(&text, "%lld", (long long)json_integer_value(value));
    else if (json_is_real(value))
        phrase_add(&text, "%.15g", json_real_value(value));
    else
        phrase_add(&text, "%s",
                   json_is_true(value)    ? "on"
                   : json_is_false(value) ? "off"
                                          : "unset");
    return text;
}

phrase sim_parameters_text(json_t *parameters) {
    phrase text = {""};
    const char *key;
    json_t *value;
    json_object_foreach(parameters, key, value) {
        if (!json_is_null(value) && !json_is_false(value))
            phrase_add(&text, "%s%s=%s", text.text[0] ? " " : "", key, sim_value_text(value).text);
    }
    return text;
}
