/* The files of Verilog's $readmemh and $writememh, and those of $writememb: a word for each number,
 * in two's complement or as a float's bits. */
#ifndef SOFTBIT_CLI_GOLDEN_HEX_H
#define SOFTBIT_CLI_GOLDEN_HEX_H

#include "io/input.h"
#include "io/numbers/type.h"
#include "io/output.h"

/* One a line. `count` counts numbers, of which a complex value has two. */
void hex_write(output *to, const void *numbers, size_t count, number_type type, int bits);

typedef struct {
    input *file;
    number_type type;
    int bits; /* in a word, up to 64; for binary words, 0 to take that of the first */
    bool binary;
    bool same_width; /* `bits` came from the first word, so the others must be as long */
    bool may_be_cut; /* a last word that is the shortest, with nothing after it, is undefined */
    size_t shortest; /* of the words so far, in characters */
    uint64_t words, line;
} hex_reader;

/* True if the file starts with words of one length, in 0, 1, x and z alone, that are not of
 * `hex_digits` digits. With 0 for that, they must be unlike decimal numbers. It consumes nothing.
 */
bool seems_binary_words(input *file, size_t hex_digits);

/* Fewer than `most` only at the end. A word with an x or a z in it is NaN. */
size_t hex_read(hex_reader *from, double *numbers, size_t most);

#endif
