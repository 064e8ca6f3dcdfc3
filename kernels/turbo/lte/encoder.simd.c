/* The LTE turbo encoder on packed bits: no step handles one bit at a time.
 *
 * The interleaver. Cut the block into 16 windows of M bits, and call bit r of every window row r.
 * Then P(r + w M) = P(r) + M (w (f1 + 2 f2 r) + w^2 f2 M): row r comes whole from row P(r) mod M,
 * turned by P(r) / M places, and its windows then change places in one of four ways, by r mod 4
 * because f2 is even. So: transpose, fetch and turn rows, transpose back, and mix the windows.
 * Where 16 does not divide K there are 8 windows, and each is present twice. */
#include "turbo/lte/encoder.h"

#include <softbit/lte_turbo.h>

#include "core/common.h"
#include "simd/int16.h"

enum {
    WINDOWS = 16,
    PITCH = 32, /* int16 from one line of a matrix to the next: a window, in whole vectors */
    ADDRESS_BITS = 9,
    VECTOR_BYTES = 2 * V16_LANES,
    MARGIN = 64, /* bytes before a buffer, or twice as many after it, that vectors may touch */
    LONGEST = SOFTBIT_LTE_MAX_K / 8,
};

/* Either line w is window w, or lane l of line j is row 16 l + j with window w in its bit w. */
typedef struct {
    _Alignas(64) int16_t line[WINDOWS][PITCH];
    int16_t margin[PITCH]; /* load_bits() reads a byte more than it uses */
} matrix;

/* The bits that start `skip` bits, 0 to 8, into a byte. */
SIMD_INLINE v16 load_bits(const uint8_t *from, int skip) {
    v16 here, next;
    memcpy(&here, from, sizeof here);
    memcpy(&next, from + 1, sizeof next);
    const v16 from_next = v16_splat((int16_t)(0x101 * ((1 << skip) - 1)));
    here = v16_shift_left(here, skip);
    next = v16_shift_right_unsigned(next, 8 - skip);
    return v16_xor(here, v16_and(v16_xor(here, next), from_next));
}

/* In every lane, bit b of x[w] becomes bit w of x[b]. */
SIMD_INLINE void transpose_bits(v16 x[WINDOWS]) {
    static const int16_t lower_of_pair[] = {0x5555, 0x3333, 0x0F0F, 0x00FF};
    UNROLLED (stage, 4)
        UNROLLED (i, WINDOWS) {
            const int distance = 1 << stage;
            if (i & distance)
                continue;
            const v16 differing =
                v16_and(v16_xor(v16_shift_right_unsigned(x[i], distance), x[i + distance]),
                        v16_splat(lower_of_pair[stage]));
            x[i + distance] = v16_xor(x[i + distance], differing);
            x[i] = v16_xor(x[i], v16_shift_left(differing, distance));
        }
}

/* Where a lane of packed bytes has its j-th bit. */
SIMD_INLINE int place_in_lane(int j) { return j ^ 7; }

static void cut_into_rows(matrix *rows, const uint8_t *bits, size_t k, size_t m) {
    for (size_t lane = 0; 16 * lane < m; lane += V16_LANES) {
        v16 x[WINDOWS];
        UNROLLED (w, WINDOWS) {
            const size_t start = w * m < k ? w * m : w * m - k;
            x[w] = load_bits(bits + start / 8 + 2 * lane, start % 8);
        }
        transpose_bits(x);
        UNROLLED (j, 16)
            v16_store(rows->line[j] + lane, x[place_in_lane(j)]);
    }
}

static uint32_t add_modulo(uint32_t a, uint32_t b, uint32_t k) {
    return a + b < k ? a + b : a + b - k;
}

SIMD_INLINE v16 v16_add_modulo(v16 a, v16 b, v16 k) {
    const v16 sum = v16_add(a, b);
    return v16_select(v16_less(sum, k), sum, v16_sub(sum, k));
}

/* The source of the row whose first bit comes from `position`: its turn, then its address. */
SIMD_INLINE v16 source_of_row(v16 position, size_t m) {
    /* The rounded quotient is right or one too many: its reciprocal errs by under 0.2 in all. */
    const v16 length = v16_splat((int16_t)m);
    v16 turn = v16_mul_q15(position, v16_splat((int16_t)(32768 / m)));
    v16 row = v16_sub(position, v16_mul(turn, length));
    const v16 one_too_many = v16_shift_right(row, 15);
    turn = v16_add(turn, one_too_many);
    row = v16_add(row, v16_and(one_too_many, length));
    const v16 line = v16_mul(v16_and(row, v16_splat(15)), v16_splat(PITCH));
    return v16_or(v16_shift_left(turn, ADDRESS_BITS), v16_add(line, v16_shift_right(row, 4)));
}

/* P(r) by differences: 16 rows at a time from lane to lane, then row by row in every lane. */
static void find_sources(matrix *sources, qpp p, size_t m) {
    int16_t positions[PITCH] = {0}, slopes[PITCH] = {0};
    const uint32_t leap_growth = 512 * p.f2 % p.k, slope_growth = 32 * p.f2 % p.k;
    uint32_t position = 0, leap = (16 * p.f1 + 256 * p.f2) % p.k, slope = (p.f1 + p.f2) % p.k;
    for (size_t lane = 0; 16 * lane < m; lane++) {
        positions[lane] = (int16_t)position;
        slopes[lane] = (int16_t)slope;
        position = add_modulo(position, leap, p.k);
        leap = add_modulo(leap, leap_growth, p.k);
        slope = add_modulo(slope, slope_growth, p.k);
    }

    const v16 k = v16_splat((int16_t)p.k), curvature = v16_splat((int16_t)(2 * p.f2 % p.k));
    for (size_t lane = 0; 16 * lane < m; lane += V16_LANES) {
        v16 at = v16_load(positions + lane), step = v16_load(slopes + lane);
        for (int j = 0; j < 16; j++) {
            v16_store(sources->line[j] + lane, source_of_row(at, m));
            at = v16_add_modulo(at, step, k);
            step = v16_add_modulo(step, curvature, k);
        }
    }
}

/* Replaces each source by the row that it names. */
static void fetch_rows(matrix *sources, const matrix *rows, size_t m) {
    const uint16_t *all_rows = (const uint16_t *)rows;
    for (size_t lane = 0; 16 * lane < m; lane++)
        UNROLLED (j, 16) {
            const unsigned source = (uint16_t)sources->line[j][lane];
            const uint16_t row = all_rows[source % (1 << ADDRESS_BITS)];
            const unsigned turn = source >> ADDRESS_BITS;
            sources->line[j][lane] = (int16_t)(uint16_t)(row >> (turn & 15) | row << (-turn & 15));
        }
}

/* It overwrites `rows`. */
static void rows_to_windows(matrix *windows, matrix *rows, qpp p, size_t m) {
    for (size_t lane = 0; 16 * lane < m; lane += V16_LANES) {
        v16 x[WINDOWS];
        UNROLLED (j, 16)
            x[place_in_lane(j)] = v16_load(rows->line[j] + lane);
        transpose_bits(x);
        UNROLLED (w, WINDOWS)
            v16_store(rows->line[w] + lane, x[w]);

        for (size_t w = 0; w < WINDOWS; w++) {
            v16 window = v16_zero();
            UNROLLED (r, 4) {
                const size_t from = w * (p.f1 + 2 * p.f2 * r + w * p.f2 * m) % WINDOWS;
                const v16 every_fourth = v16_splat((int16_t)(0x8888 >> r));
                window = v16_or(window, v16_and(v16_load(rows->line[from] + lane), every_fourth));
            }
            v16_store(windows->line[w] + lane, window);
        }
    }
}

static void join_windows(uint8_t *bits, const matrix *windows, size_t k, size_t m) {
    for (size_t start = 0, w = 0; start < k; start += m, w++) {
        const uint8_t *window = (const uint8_t *)windows + w * sizeof windows->line[0];
        uint8_t *to = bits + start / 8;
        const int taken = start % 8;
        if (taken) {
            *to = (uint8_t)((*to & 0xFF00 >> taken) | *window >> taken);
            to++;
        }
        for (size_t byte = 0; 8 * byte < m; byte += VECTOR_BYTES) {
            const v16 x = load_bits(window + byte, -taken & 7);
            memcpy(to + byte, &x, sizeof x);
        }
    }
}

/* Multiplies by a polynomial in D, bit n of `taps` being the tap on a delay of n. Going backwards
 * lets it work in place. */
SIMD_INLINE void filter(uint8_t *bits, size_t vectors, uint32_t taps) {
    for (uint8_t *at = bits + vectors * VECTOR_BYTES; at > bits;) {
        at -= VECTOR_BYTES;
        v16 sum = v16_zero();
        UNROLLED (delay, 29)
            if (taps >> delay & 1)
                sum = v16_xor(sum, load_bits(at - (delay + 7) / 8, -delay & 7));
        memcpy(at, &sum, sizeof sum);
    }
}

/* The parity of `bytes` of input, followed by zeros, `delay` bits late. It needs a margin.
 *
 * The feedback divides 1 + D^7, so parity / input = (1 + D + D^2 + D^3 + D^6 + D^7) / (1 + D^7).
 * And 1 + D^56 is (1 + D^7) (1 + D^7) (1 + D^14) (1 + D^28). So the only recursion left is a
 * running sum of every seventh byte. */
SIMD_INLINE void divide(uint8_t *parity, const uint8_t *bits, size_t bytes, int delay) {
    uint64_t sum = 0, next;
    memcpy(parity - sizeof sum, &sum, sizeof sum);
    for (size_t i = 0; i <= bytes; i += 7) {
        memcpy(&next, bits + i, sizeof next);
        sum ^= next;
        memcpy(parity + i, &sum, sizeof sum); /* the next store replaces the eighth byte */
    }
    const size_t vectors = bytes / VECTOR_BYTES + 1;
    filter(parity, vectors, 1 | 1 << 28);
    filter(parity, vectors, (1 | 1 << 7 | 1 << 14 | 1 << 21) << delay);
    filter(parity, vectors, 1 | 1 << 1 | 1 << 2 | 1 << 3 | 1 << 6 | 1 << 7);
}

/* x0 z0 x1 z1 x2 z2, from the three parity bits that the encoder would give with no input. */
static unsigned tail_of(unsigned ringing) {
    const unsigned p0 = ringing >> 2 & 1, p1 = ringing >> 1 & 1, p2 = ringing & 1;
    const unsigned s1 = p0 ^ p1 ^ p2, s2 = p1 ^ p2, s3 = p0 ^ p1;
    return (s2 ^ s3) << 5 | (s1 ^ s3) << 4 | (s1 ^ s2) << 3 | s2 << 2 | s1 << 1 | s1;
}

/* The twelve tail bits are dealt to the three streams in turn. */
static unsigned tail_of_stream(unsigned tails, int stream) {
    const unsigned dealt = tails >> (2 - stream);
    return (dealt >> 6 & 8) | (dealt >> 4 & 4) | (dealt >> 2 & 2) | (dealt & 1);
}

static void encode(uint8_t *code, const uint8_t *bits, qpp p) {
    const size_t k = p.k, bytes = k / 8, m = k % WINDOWS ? k / 8 : k / WINDOWS;
    _Alignas(64) uint8_t block[LONGEST + 2 * MARGIN];
    matrix a;
    union {
        matrix rows;                                   /* while interleaving */
        uint8_t parity[MARGIN + LONGEST + 2 * MARGIN]; /* before and after */
    } b;
    uint8_t *parity = b.parity + MARGIN;

    memcpy(block, bits, bytes);
    memset(block + bytes, 0, 2 * MARGIN);
    memcpy(code, bits, bytes);
    divide(parity, block, bytes, 4); /* d1 starts in the middle of a byte */
    memcpy(code + bytes, parity, bytes + 1);

    cut_into_rows(&a, block, k, m);
    find_sources(&b.rows, p, m);
    fetch_rows(&b.rows, &a, m);
    rows_to_windows(&a, &b.rows, p, m);
    join_windows(block, &a, k, m);
    memset(block + bytes, 0, 2 * sizeof(uint64_t));
    divide(parity, block, bytes, 0);
    memcpy(code + 2 * bytes + 1, parity, bytes);

    const unsigned tails = tail_of(code[2 * bytes] >> 1) << 6 | tail_of(parity[bytes] >> 5);
    code[bytes] |= tail_of_stream(tails, 0) << 4;
    code[2 * bytes] = (uint8_t)((code[2 * bytes] & 0xF0) | tail_of_stream(tails, 1));
    code[3 * bytes + 1] = (uint8_t)(tail_of_stream(tails, 2) << 4);
}

SIMD_DEFINE(lte_encoder) = {.encode = encode};
