/* Where a polar code's bits go, on their way from the payload to the channel:
 *
 *     payload, CRC  --positions-->  u  --transform-->  d  --sub-blocks-->  y  --selection-->  e
 *     K bits                        N                  N                   N                  E
 *
 * and in NR's uplink, e then goes through a triangular interleaver. */
#ifndef SOFTBIT_SPEC_POLAR_LAYOUT_H
#define SOFTBIT_SPEC_POLAR_LAYOUT_H

#include <softbit/crc.h>
#include <string.h>

#include "spec/polar/tables.h"

enum { POLAR_LEAST_LENGTH = 32, POLAR_MOST_SENT = 8192, POLAR_WORD = 32 };
enum { POLAR_WORDS = SOFTBIT_POLAR_MAX_LENGTH / POLAR_WORD };
enum { POLAR_PARITY_CHECKS = 3, POLAR_PARITY_PERIOD = 5, POLAR_USUAL_LIST = 8 };

static inline bool is_polar_length(size_t length) {
    return length >= 8 && length <= SOFTBIT_POLAR_MAX_LENGTH && (length & (length - 1)) == 0;
}

/* One bit for each position, the first in the top of the first word. */
typedef struct {
    uint32_t words[POLAR_WORDS];
} polar_bits;

static inline unsigned polar_bit(const polar_bits *bits, size_t i) {
    return bits->words[i / POLAR_WORD] >> (POLAR_WORD - 1 - i % POLAR_WORD) & 1U;
}
static inline void polar_flip(polar_bits *bits, size_t i, unsigned flip) {
    bits->words[i / POLAR_WORD] ^= (uint32_t)flip << (POLAR_WORD - 1 - i % POLAR_WORD);
}

/* A code shorter than POLAR_LEAST_LENGTH is the end of one of that length, with the rest frozen and
 * punctured. */
typedef struct {
    size_t length, sent_bits; /* N and E */
    size_t punctured;         /* e starts this far into y; if it ends early, the rest are zeros */
    bool sub_blocks, triangle;
    size_t payload_bits, crc_bits; /* K in all */
    softbit_crc_type crc;
    polar_bits data, checks; /* the positions that are free, and those of parity checks */
    bool has_checks;
    /* The position of each of the K bits; or N, for a bit of padding, which is frozen. */
    uint16_t positions[SOFTBIT_POLAR_MAX_LENGTH];
} polar_layout;

static inline size_t polar_k(const polar_layout *layout) {
    return layout->payload_bits + layout->crc_bits;
}

/* Everything frozen, and nothing interleaved. */
static inline void polar_layout_start(polar_layout *layout, size_t length, size_t sent_bits,
                                      size_t crc_bits) {
    memset(layout, 0, offsetof(polar_layout, positions));
    layout->length = length;
    layout->sent_bits = sent_bits;
    layout->crc_bits = crc_bits;
    layout->crc = crc_bits == 6    ? SOFTBIT_CRC6
                  : crc_bits == 11 ? SOFTBIT_CRC11
                  : crc_bits == 16 ? SOFTBIT_CRC16
                                   : SOFTBIT_CRC24C;
}

/* Lists the data positions in rising order, and returns their count. */
static inline size_t polar_list_positions(uint16_t *positions, const polar_layout *layout) {
    size_t count = 0;
    for (size_t at = 0; at < layout->length; at += POLAR_WORD)
        for (uint32_t left = layout->data.words[at / POLAR_WORD]; left != 0;) {
            const unsigned first = (unsigned)__builtin_clz(left);
            positions[count++] = (uint16_t)(at + first);
            left ^= 0x80000000U >> first;
        }
    return count;
}

/* An NR code, whose sizes the caller has checked. */
typedef struct {
    uint16_t payload_bits, padding; /* the last `padding` bits of the payload are zeros */
    uint16_t crc_bits, sent_bits;
    bool uplink;
} polar_shape;

static inline size_t polar_most_nr_length(polar_shape shape) { return shape.uplink ? 1024 : 512; }
size_t softbit_polar_nr_length(polar_shape shape);
void softbit_polar_nr_layout(polar_layout *layout, polar_shape shape);

/* Checks a user's code, and copies it. */
softbit_status softbit_polar_read_code(softbit_polar_code *known, size_t *payload_bits,
                                       const softbit_polar_code *given);
void softbit_polar_plain_layout(polar_layout *layout, const softbit_polar_code *known);

/* A list of 0 becomes the default, or `most` if that is less. */
softbit_status softbit_polar_read_options(softbit_polar_options *known,
                                          const softbit_polar_options *given, size_t most);

#endif
