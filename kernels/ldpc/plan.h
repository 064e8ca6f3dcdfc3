/* The decoder's memory for one code, and where each row reads and writes it.
 *
 * The checks of a row lie side by side in the lanes. Several blocks are interleaved, which makes
 * them one block of a wider code, with every shift multiplied by their number:
 *
 *     one column of blocks a and b:     a0 b0 a1 b1 a2 b2 ...          width = 2 Z
 *
 * A column's posteriors lie in a slot, rotated as the last row left them, and followed by a copy of
 * their first vector. So a row rotates a column with unaligned loads, and stores it aligned:
 *
 *     the slot that it reads       2 3 4 5 6 7 0 1 | 2 3 4 5           Z = 8, in vectors of 4
 *     its loads, for shift 7                 [7 0 1   2]
 *                                    [3 4 5 6]
 *     the slot that it writes      7 0 1 2 3 4 5 6 | 7 0 1 2
 *
 * It writes to a slot that was read a moment ago, and so is in the cache. Between iterations, every
 * column is back in its home slot, and the spare slots are free for other uses.
 *
 * A row's own column has no slot and no messages: nothing else can change what it tells the row. */
#ifndef SOFTBIT_LDPC_PLAN_H
#define SOFTBIT_LDPC_PLAN_H

#include "core/arena.h"
#include "spec/ldpc/code.h"

enum { LDPC_NONE = UINT16_MAX };

/* Shifts and rotations are in bytes, below `width`. */
typedef struct {
    uint16_t home, shift;
} ldpc_edge;

typedef struct {
    uint16_t first, degree; /* its edges; a column of fillers alone has none */
    uint16_t own;           /* its own column, or LDPC_NONE */
    uint16_t filler_edge;   /* to the column in which the fillers start, or LDPC_NONE */
    bool received;          /* if not, it is skipped */
} ldpc_row;

typedef struct {
    uint16_t column;
    uint16_t rotation;        /* between iterations: the slot starts with this byte of the column */
    uint16_t last_turn;       /* the last row to meet it, or 0 */
    uint16_t slot, next_turn; /* these two serve only the planning */
} ldpc_home;

typedef struct {
    ldpc_shape shape;
    size_t blocks, width;  /* blocks side by side, a power of two; and Z times that */
    size_t lanes, vectors; /* bytes in a vector; and vectors in a column */
    size_t slot_bytes, home_count, spare_count;

    ldpc_row *rows; /* in the order of decoding */
    ldpc_edge *edges;
    ldpc_home *homes;
    uint32_t *reads;  /* [row][vector][edge] offsets into `slots` */
    uint32_t *writes; /* [row][edge] */

    int8_t *channel;  /* [column][width] */
    int8_t *slots;    /* the homes, then the spares */
    int8_t *messages; /* [row][vector][edge][lanes]; or, before a block, as large as `channel` */
    int8_t *prefixes; /* [edge][lanes] for one check of sum-product */

    int16_t *table; /* a copy of the caller's */
    uint16_t *free_slots;
    uint8_t *order;
    ldpc_entry *entries;
} ldpc_plan;

static inline int8_t *ldpc_slot(const ldpc_plan *plan, size_t slot) {
    return plan->slots + slot * plan->slot_bytes;
}

/* Either half of the spare slots. It holds the message columns, and two vectors more. */
static inline int8_t *ldpc_spare(const ldpc_plan *plan, size_t half) {
    return ldpc_slot(plan, plan->home_count + half * (plan->spare_count / 2));
}

/* (a - b) mod width, for both below it. */
static inline size_t ldpc_turn(size_t a, size_t b, size_t width) {
    return a >= b ? a - b : a + width - b;
}

/* Sets the sizes, and takes the buffers. What it takes does not depend on the fillers. */
void softbit_ldpc_lay_out(ldpc_plan *plan, arena *memory, const ldpc_shape *shape, size_t blocks,
                          size_t lanes);
/* Lists the rows and their edges. No row is received yet. */
void softbit_ldpc_list_rows(ldpc_plan *plan);
/* Chooses the slots and the offsets, for the rows that are received. */
void softbit_ldpc_route(ldpc_plan *plan);

#endif
