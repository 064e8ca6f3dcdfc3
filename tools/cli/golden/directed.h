/* Inputs that drive a decoder or a demapper to its corners. docs/hardware.md lists the blocks. */
#ifndef SOFTBIT_CLI_GOLDEN_DIRECTED_H
#define SOFTBIT_CLI_GOLDEN_DIRECTED_H

#include "base/names.h"
#include "base/rng.h"

/* The last is a block of noise for each size of the code. */
typedef enum { DIRECTED_NONE, DIRECTED_SATURATION, DIRECTED_TIES, DIRECTED_SIZES } directed_set;

extern const choice directed_choices[];

/* Each set starts again after this many blocks, on new random bits. */
enum { DIRECTED_BLOCKS = 6 };

/* One value of a block, in steps and positive for 0. `bit` is what the codeword has at `index`. */
double directed_value(directed_set set, uint64_t block, size_t index, bool bit, rng *random);

#endif
