#include "base/selection.h"

#include <stdio.h>

selection select_by_operand(const invocation *call, name_source *name_at) {
    selection chosen = {name_at, call->operand_count ? call->operands[0] : "", false};
    bool in_a_name = false;
    phrase name;
    for (size_t i = 0; name_at(&name, i); i++) {
        chosen.whole_name |= same_name(name.text, chosen.pattern);
        in_a_name |= name_contains(name.text, chosen.pattern);
    }
    if (!chosen.whole_name && !in_a_name)
        fail("found '%s', expected a name that '%s --list' prints, or a part of one",
             chosen.pattern, call->title.text);
    return chosen;
}

bool is_selected(const selection *chosen, size_t index) {
    phrase name;
    return chosen->name_at(&name, index) &&
           (chosen->whole_name ? same_name : name_contains)(name.text, chosen->pattern);
}

void print_selection(const selection *chosen, const char *json_key) {
    if (json_key)
        printf("{\"%s\": [", json_key);
    phrase name;
    for (size_t i = 0, printed = 0; chosen->name_at(&name, i); i++) {
        if (!is_selected(chosen, i))
            continue;
        if (json_key)
            printf("%s\"%s\"", printed++ ? ", " : "", name.text);
        else
            puts(name.text);
    }
    if (json_key)
        puts("]}");
}
