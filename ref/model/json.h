/* Reads as much of JSON as an arithmetic file has, since this library depends on no other. Each
 * function skips white space first, and moves on only if it finds what it is asked for. */
#ifndef SOFTBIT_REF_MODEL_JSON_H
#define SOFTBIT_REF_MODEL_JSON_H

#include "ref/model/message.h"

typedef struct {
    const char *text, *next;
    char *message;
} json_reader;

/* As it is spelt between the quotes. */
typedef struct {
    const char *start;
    int length;
} json_string;

/* A mark of 0 is the end of the text. */
bool softbit_ref_json_mark(json_reader *from, char mark);
bool softbit_ref_json_string(json_reader *from, json_string *string);
bool softbit_ref_json_number(json_reader *from, double *number);

bool softbit_ref_json_is(json_string string, const char *text);

/* Fails with the line, what stands there, and what was expected. */
softbit_status softbit_ref_json_expected(json_reader *from, const char *what);

/* Reads an object. `member` gets each key, and reads its value. */
typedef softbit_status json_member(json_reader *from, json_string key, void *context);
softbit_status softbit_ref_json_object(json_reader *from, json_member *member, void *context);

#endif
