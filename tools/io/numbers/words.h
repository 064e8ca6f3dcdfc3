/* A heading as words, in any letter case: rx_i, "Rx I" and rxI are all "rx i". */
#ifndef SOFTBIT_IO_NUMBERS_WORDS_H
#define SOFTBIT_IO_NUMBERS_WORDS_H

#include "base/names.h"

typedef struct {
    size_t count; /* of the names that the heading has in it */
    size_t rank;  /* of the best, from 0 */
    size_t place; /* of that one, in words */
    bool whole;   /* it is all of the heading, but for what follows in brackets: "x (m)" */
    phrase rest;  /* the other words, each followed by a space */
} word_match;

/* `names` are written as form.h has it, or are NULL. One may span words, as "inphase" does. */
word_match match_words(const char *heading, const char *names);
bool has_word(const char *heading, const char *names);

/* Those before any bracket. */
size_t count_words(const char *heading);

/* True if the texts differ only in a number, which is one more in the second. */
bool is_next_in_series(const char *first, const char *second);

#endif
