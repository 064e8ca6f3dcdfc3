/* The ways in which a binary file stores a number. */
#ifndef SOFTBIT_IO_NUMBERS_TYPE_H
#define SOFTBIT_IO_NUMBERS_TYPE_H

#include <stdint.h>

#include "base/names.h"

typedef enum { NUMBER_SIGNED, NUMBER_UNSIGNED, NUMBER_FLOAT, NUMBER_BOOL } number_kind;

/* A complex value is two numbers, the real part first. */
typedef struct {
    number_kind kind;
    uint8_t bytes; /* of one number */
    bool big_endian, complex;
    bool binary128; /* a float of 16 bytes is this, or else x87's 10 bytes and padding */
} number_type;

#define TYPE_INT8 ((number_type){.kind = NUMBER_SIGNED, .bytes = 1})
#define TYPE_UINT8 ((number_type){.kind = NUMBER_UNSIGNED, .bytes = 1})
#define TYPE_INT16 ((number_type){.kind = NUMBER_SIGNED, .bytes = 2})
#define TYPE_FLOAT32 ((number_type){.kind = NUMBER_FLOAT, .bytes = 4})
#define TYPE_FLOAT64 ((number_type){.kind = NUMBER_FLOAT, .bytes = 8})

bool type_is_known(number_type type);
bool same_type(number_type a, number_type b);
/* As NumPy has it: "int16", "complex64". */
phrase type_name(number_type type);
/* What stands for 0 in offset binary: 128 for uint8, and 0 for a type with a sign. */
double type_midpoint(number_type type);

/* A long double is stored as its writer's CPU has it, and no header says how. This sets `binary128`
 * from some of the numbers; false if they do not show one layout. */
bool find_long_double_layout(number_type *type, const void *stored, size_t count);

/* `stored` needs no alignment. */
void type_to_doubles(double *numbers, const void *stored, size_t count, number_type type);

#endif
