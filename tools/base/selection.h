/* Picks entries of a registry by name. A whole name picks that entry alone; any other text picks
 * the entries whose names hold it. */
#ifndef SOFTBIT_BASE_SELECTION_H
#define SOFTBIT_BASE_SELECTION_H

#include "base/command.h"

/* Gives an entry's name, or false past the last. */
typedef bool name_source(phrase *name, size_t index);

typedef struct {
    name_source *name_at;
    const char *pattern;
    bool whole_name;
} selection;

/* By the call's operand, or all without one. Fails if that picks nothing. */
selection select_by_operand(const invocation *call, name_source *name_at);
bool is_selected(const selection *chosen, size_t index);

/* The names, one a line; or with a key, as a JSON object that holds their array. */
void print_selection(const selection *chosen, const char *json_key);

#endif
