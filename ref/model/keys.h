/* Reads a section of an arithmetic file into a struct, by a table of its keys. */
#ifndef SOFTBIT_REF_MODEL_KEYS_H
#define SOFTBIT_REF_MODEL_KEYS_H

#include "ref/model/json.h"

enum { MOST_LISTED = 256 };

typedef struct {
    size_t count;
    double values[MOST_LISTED];
} number_list;

/* The field is an int32_t for the first two, then a double, then a number_list. */
typedef enum { KEY_CHOICE, KEY_WHOLE, KEY_REAL, KEY_WHOLE_LIST, KEY_REAL_LIST } key_kind;

typedef struct {
    const char *name; /* NULL ends the table */
    size_t offset;
    key_kind kind;
    double min, max;
    const char *const *choices; /* ended by NULL; the field gets the index */
} model_key;

typedef struct {
    const char *name;
    const model_key *keys;
    void *fields;
    uint64_t given; /* a bit for each key that was read */
} section_reader;

/* The fields of other keys keep their values. */
softbit_status softbit_ref_read_section(json_reader *from, section_reader *section);
bool softbit_ref_key_given(const section_reader *section, const char *name);

#endif
