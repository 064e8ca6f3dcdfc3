#include "ref/model/keys.h"

#include <math.h>
#include <string.h>

#include "core/common.h"

static bool is_whole(const model_key *key) {
    return key->kind == KEY_WHOLE || key->kind == KEY_WHOLE_LIST;
}

static bool read_number(json_reader *from, double *number, const model_key *key) {
    json_reader ahead = *from;
    if (!softbit_ref_json_number(&ahead, number) || *number < key->min || *number > key->max ||
        (is_whole(key) && *number != floor(*number)))
        return false;
    *from = ahead;
    return true;
}

static bool read_choice(json_reader *from, int32_t *choice, const model_key *key) {
    json_reader ahead = *from;
    json_string word;
    if (!softbit_ref_json_string(&ahead, &word))
        return false;
    for (*choice = 0; key->choices[*choice]; ++*choice)
        if (softbit_ref_json_is(word, key->choices[*choice])) {
            *from = ahead;
            return true;
        }
    return false;
}

static bool read_list(json_reader *from, number_list *list, const model_key *key) {
    list->count = 0;
    if (!softbit_ref_json_mark(from, '['))
        return false;
    if (softbit_ref_json_mark(from, ']'))
        return true;
    do {
        if (list->count == MOST_LISTED || !read_number(from, &list->values[list->count++], key))
            return false;
    } while (softbit_ref_json_mark(from, ','));
    return softbit_ref_json_mark(from, ']');
}

static bool read_value(json_reader *from, void *field, const model_key *key) {
    if (key->kind == KEY_CHOICE)
        return read_choice(from, field, key);
    if (key->kind == KEY_REAL)
        return read_number(from, field, key);
    if (key->kind != KEY_WHOLE)
        return read_list(from, field, key);
    double whole;
    if (!read_number(from, &whole, key))
        return false;
    *(int32_t *)field = (int32_t)whole;
    return true;
}

static softbit_status refuse_value(json_reader *from, const char *section, const model_key *key) {
    char wanted[SOFTBIT_REF_MESSAGE_BYTES] = "";
    if (key->kind == KEY_CHOICE) {
        for (size_t i = 0; key->choices[i]; i++)
            softbit_ref_say(wanted, "%s\"%s\"",
                            i == 0                ? ""
                            : key->choices[i + 1] ? ", "
                                                  : " or ",
                            key->choices[i]);
    } else {
        if (key->kind >= KEY_WHOLE_LIST)
            softbit_ref_say(wanted, "a list of at most %d values, each ", MOST_LISTED);
        softbit_ref_say(wanted, "a %snumber from %.10g to %.10g", is_whole(key) ? "whole " : "",
                        key->min, key->max);
    }
    softbit_ref_say(from->message, "%s.%s: ", section, key->name);
    return softbit_ref_json_expected(from, wanted);
}

static softbit_status read_key(json_reader *from, json_string name, void *context) {
    section_reader *section = context;
    for (size_t i = 0; section->keys[i].name; i++) {
        const model_key *key = &section->keys[i];
        if (!softbit_ref_json_is(name, key->name))
            continue;
        if (section->given >> i & 1)
            return BAD_FILE(from->message, "%s.%s: given twice", section->name, key->name);
        section->given |= UINT64_C(1) << i;
        return read_value(from, (char *)section->fields + key->offset, key)
                   ? SOFTBIT_OK
                   : refuse_value(from, section->name, key);
    }
    return BAD_FILE(from->message, "%s.%.*s: unknown key", section->name, name.length, name.start);
}

softbit_status softbit_ref_read_section(json_reader *from, section_reader *section) {
    section->given = 0;
    return softbit_ref_json_object(from, read_key, section);
}

bool softbit_ref_key_given(const section_reader *section, const char *name) {
    for (size_t i = 0; section->keys[i].name; i++)
        if (strcmp(section->keys[i].name, name) == 0)
            return section->given >> i & 1;
    return false;
}
