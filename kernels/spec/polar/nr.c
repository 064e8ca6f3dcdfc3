/* NR's choice of a code's length and positions: 3GPP TS 38.212 5.3.1 and 5.4.1.1. */
#include "core/common.h"
#include "spec/polar/layout.h"

static size_t power_of_two_from(size_t x) {
    size_t power = 1;
    while (power < x)
        power *= 2;
    return power;
}

size_t softbit_polar_nr_length(polar_shape shape) {
    const size_t k = (size_t)shape.payload_bits + shape.crc_bits, e = shape.sent_bits;
    size_t length = power_of_two_from(e);
    if (16 * e <= 9 * length && 16 * k < 9 * e) /* a few repeats beat much puncturing */
        length /= 2;
    length = min_size(min_size(length, power_of_two_from(8 * k)), polar_most_nr_length(shape));
    return max_size(length, POLAR_LEAST_LENGTH);
}

/* Bars the positions of y[from] to y[to - 1]. A sub-block lies within one word. */
static void bar_unsent(polar_bits *barred, size_t length, size_t from, size_t to) {
    const size_t size = length / POLAR_SUB_BLOCKS;
    for (size_t block = from / size; from < to; block++) {
        const size_t count = min_size(to, (block + 1) * size) - from;
        const size_t at = softbit_polar_sub_blocks[block] * size + from - block * size;
        barred->words[at / POLAR_WORD] |= UINT32_MAX << (POLAR_WORD - count) >> at % POLAR_WORD;
        from += count;
    }
}

/* Chooses between puncturing and shortening, and bars the positions that either would spoil. */
static polar_bits bar_positions(polar_layout *layout) {
    const size_t n = layout->length, e = layout->sent_bits;
    polar_bits barred = {{0}};
    if (e < n && 16 * polar_k(layout) <= 7 * e) {
        const size_t below = 4 * e >= 3 * n ? 3 * n / 4 - e / 2 : 9 * n / 16 - e / 4;
        memset(barred.words, 0xFF, below / POLAR_WORD * sizeof *barred.words);
        barred.words[below / POLAR_WORD] = ~(UINT32_MAX >> below % POLAR_WORD);
        layout->punctured = n - e;
        bar_unsent(&barred, n, 0, n - e);
    } else if (e < n) {
        bar_unsent(&barred, n, e, n);
    }
    memset(barred.words + n / POLAR_WORD, 0xFF, sizeof barred.words - n / 8);
    return barred;
}

static size_t ones_in(unsigned x) {
    size_t count = 0;
    for (; x != 0; x &= x - 1)
        count++;
    return count;
}

/* `best` has the K + 3 positions in use, the most reliable first. */
static void place_checks(polar_layout *layout, const uint16_t *best) {
    const size_t k = polar_k(layout);
    size_t third = k;
    if (layout->sent_bits - k + POLAR_PARITY_CHECKS > 192) {
        third = 0;
        for (size_t i = 1; i < k; i++)
            third = ones_in(best[i]) < ones_in(best[third]) ? i : third;
    }
    const size_t checks[POLAR_PARITY_CHECKS] = {best[k + 2], best[k + 1], best[third]};
    for (size_t i = 0; i < POLAR_PARITY_CHECKS; i++) {
        polar_flip(&layout->data, checks[i], 1);
        polar_flip(&layout->checks, checks[i], 1);
    }
}

static void interleave_input(polar_layout *layout) {
    uint16_t rising[POLAR_INPUT_PATTERN];
    const size_t unused = POLAR_INPUT_PATTERN - polar_list_positions(rising, layout);
    /* Unused entries land past the K positions, which spares a branch that cannot be predicted. */
    for (size_t m = 0, next = 0; next + unused < POLAR_INPUT_PATTERN; m++) {
        const size_t source = softbit_polar_input_pattern[m];
        layout->positions[(source - unused) % SOFTBIT_POLAR_MAX_LENGTH] = rising[next];
        next += source >= unused;
    }
}

void softbit_polar_nr_layout(polar_layout *layout, polar_shape shape) {
    polar_layout_start(layout, softbit_polar_nr_length(shape), shape.sent_bits, shape.crc_bits);
    layout->payload_bits = shape.payload_bits;
    layout->sub_blocks = true;
    layout->triangle = shape.uplink;
    layout->has_checks = layout->crc == SOFTBIT_CRC6;

    const polar_bits barred = bar_positions(layout);
    const size_t used = polar_k(layout) + (layout->has_checks ? POLAR_PARITY_CHECKS : 0);
    uint16_t *best = layout->positions;
    for (size_t rank = SOFTBIT_POLAR_MAX_LENGTH, found = 0; found < used && rank-- > 0;) {
        best[found] = softbit_polar_sequence[rank];
        found += !polar_bit(&barred, softbit_polar_sequence[rank]);
    }
    for (size_t i = 0; i < used; i++)
        polar_flip(&layout->data, best[i], 1);
    if (layout->has_checks)
        place_checks(layout, best);

    if (shape.uplink)
        polar_list_positions(layout->positions, layout);
    else
        interleave_input(layout);
    for (size_t i = shape.payload_bits - shape.padding; i < shape.payload_bits; i++) {
        polar_flip(&layout->data, layout->positions[i], 1);
        layout->positions[i] = (uint16_t)layout->length;
    }
}
