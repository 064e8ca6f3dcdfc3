/* The encoder's plan. Every step makes one column, as the XOR of other columns, each rotated.
 *
 * Bits lie in 16-bit words, the first on top. A column that later steps read is stored twice in a
 * row, so any rotation of it is Z bits in a row, from some position in `store`. */
#ifndef SOFTBIT_LDPC_ENCODER_H
#define SOFTBIT_LDPC_ENCODER_H

#include "simd/dispatch.h"
#include "spec/ldpc/code.h"

/* Words that a loop may touch past the last that matters: a vector's, on any instruction set. */
enum { LDPC_SPARE_WORDS = SOFTBIT_FAMILY_LANES_ + 1 };

/* A position in `store`. */
typedef struct {
    uint32_t word;
    /* The bit in that word, from the top; and 15 less that. At this width they load straight into
     * a vector's shift count. */
    int32_t left, right;
} ldpc_term;

typedef struct {
    uint16_t terms; /* how many of the next terms it sums */
    uint16_t place; /* where in `store` its column goes, in units of `place_words` */
} ldpc_step;

typedef struct {
    ldpc_shape shape;
    size_t place_words;
    /* Steps that fill `store`; and after those, one for each parity column in turn. */
    size_t inner_steps;
    ldpc_step *steps;
    ldpc_term *terms;
    int16_t *store; /* message column c has place c */
    int16_t *word;  /* the whole codeword */
    int16_t *sum;   /* one column */
} ldpc_encoding;

typedef struct {
    void (*encode)(const ldpc_encoding *plan, uint8_t *codeword, const uint8_t *bits);
} ldpc_encoder_kernels;

SIMD_DECLARE(ldpc_encoder_kernels);

#endif
