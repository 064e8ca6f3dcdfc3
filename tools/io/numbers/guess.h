/* Guesses the type of headerless soft values from the statistics of their bytes. */
#ifndef SOFTBIT_IO_NUMBERS_GUESS_H
#define SOFTBIT_IO_NUMBERS_GUESS_H

#include "io/numbers/type.h"

/* False unless the bytes have the marks of one type: float32, float64, int16, int8, or offset
 * uint8. */
bool guess_type(number_type *type, const uint8_t *bytes, size_t count);
/* Floats are unmistakable, unless they are so round that they might be a punctured stream. */
bool guess_is_certain(number_type type, const uint8_t *bytes, size_t count);

/* True if the numbers are 0 or 1, with a fair share of each. */
bool look_like_bits(const double *numbers, size_t count);

#endif
