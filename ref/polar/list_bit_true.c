/* The list decoder with the kernels' limits, shortcuts and order of paths: docs/polar.md has the
 * rules. The list is full from the start, of copies of the first path with the worst metric. */
#include <math.h>
#include <stdlib.h>

#include "ref/polar/list.h"
#include "spec/polar/arithmetic.h"

enum { MOST = SOFTBIT_POLAR_MAX_LIST };

typedef struct {
    size_t of[MOST];
} origins;

typedef struct {
    const polar_layout *layout;
    size_t paths;
    double *metrics;
    unsigned parities[MOST];
    bool forked;
    double *llr; /* these three as in list.c */
    uint8_t *first_bits, *second_bits;
} decoder;

static double limited(double x) {
    return x > INT16_MAX ? INT16_MAX : x < -INT16_MAX ? -INT16_MAX : x;
}

static void pay(decoder *d, size_t path, double llr, unsigned bit) {
    if ((llr < 0) != bit)
        d->metrics[path] = limited(d->metrics[path] + fabs(llr));
}

/* Puts a key among `count` that are in rising order. */
static void insert_key(unsigned *keys, size_t count, unsigned key) {
    for (; count > 0 && keys[count - 1] > key; count--)
        keys[count] = keys[count - 1];
    keys[count] = key;
}

static origins fork_paths(decoder *d, uint8_t *bits, const double *llr, size_t at) {
    const unsigned names = 2 * (unsigned)polar_span(d->paths), per_step = 1U << POLAR_NAME_BITS;
    unsigned keys[2][MOST], parities[MOST]; /* of following each LLR's sign, and of not */
    double best = INFINITY;
    for (size_t p = 0; p < d->paths; p++)
        best = d->metrics[p] < best ? d->metrics[p] : best;
    for (unsigned p = 0; p < d->paths; p++) {
        parities[p] = d->parities[p];
        for (unsigned flip = 0; flip < 2; flip++) {
            const double metric = d->metrics[p] - best + flip * fabs(llr[p]);
            const unsigned capped =
                metric < POLAR_METRIC_LIMIT ? (unsigned)metric : POLAR_METRIC_LIMIT;
            insert_key(keys[flip], p, capped * per_step / names * names + 2 * p + flip);
        }
    }
    origins from = {{0}};
    for (size_t p = 0; p < d->paths; p++) {
        const unsigned kept = keys[0][p], flipped = keys[1][d->paths - 1 - p];
        const unsigned key = kept < flipped ? kept : flipped, name = key % names;
        from.of[p] = name / 2;
        bits[p] = (uint8_t)((llr[name / 2] < 0) ^ name % 2);
        d->metrics[p] = (double)(key - name) / per_step;
        d->parities[p] = parities[name / 2] ^ (unsigned)bits[p] << at % POLAR_PARITY_PERIOD;
    }
    d->forked = true;
    return from;
}

static size_t count_ones(const polar_bits *bits, size_t at, size_t size) {
    size_t count = 0;
    for (size_t i = at; i < at + size; i++)
        count += polar_bit(bits, i);
    return count;
}

/* A node that is decided at once, with no change of paths; or false. */
static bool decide_whole(decoder *d, uint8_t *bits, const double *llr, size_t at, size_t size) {
    const size_t data = count_ones(&d->layout->data, at, size);
    const size_t checks = count_ones(&d->layout->checks, at, size);
    if (data == size && d->paths == 1 && !d->layout->has_checks) {
        for (size_t i = 0; i < size; i++)
            bits[i] = llr[i] < 0;
        return true;
    }
    if (data > 0 || (checks > 0 && size > 1))
        return false;
    d->forked |= size < POLAR_OCTET; /* before that, every path would pay the same */
    for (size_t p = 0; p < d->paths; p++)
        for (size_t i = p * size; i < (p + 1) * size; i++) {
            bits[i] = (uint8_t)(d->parities[p] >> at % POLAR_PARITY_PERIOD & checks);
            if (d->forked)
                pay(d, p, llr[i], bits[i]);
        }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static origins decide_node(decoder *d, uint8_t *bits, const double *llr, size_t at, size_t size) {
    origins from = {{0}};
    if (decide_whole(d, bits, llr, at, size)) {
        for (size_t p = 0; p < d->paths; p++)
            from.of[p] = p;
        return from;
    }
    if (size == 1)
        return fork_paths(d, bits, llr, at);

    const size_t half = size / 2;
    double *child = d->llr + half * d->paths;
    uint8_t *v = d->first_bits + half * d->paths, *w = d->second_bits + half * d->paths;
    for (size_t p = 0; p < d->paths; p++)
        for (size_t i = 0; i < half; i++) {
            const double a = llr[p * size + i], b = llr[p * size + half + i];
            child[p * half + i] = copysign(fabs(a) < fabs(b) ? a : b, a * b);
        }
    const origins first = decide_node(d, v, child, at, half);
    for (size_t p = 0; p < d->paths; p++)
        for (size_t i = 0; i < half; i++) {
            const double *own = llr + first.of[p] * size;
            child[p * half + i] = limited(own[half + i] + (1 - 2 * v[p * half + i]) * own[i]);
        }
    const origins second = decide_node(d, w, child, at + half, half);
    for (size_t p = 0; p < d->paths; p++) {
        from.of[p] = first.of[second.of[p]];
        for (size_t i = 0; i < half; i++) {
            bits[p * size + i] = v[second.of[p] * half + i] ^ w[p * half + i];
            bits[p * size + half + i] = w[p * half + i];
        }
    }
    return from;
}

softbit_status softbit_ref_polar_list_bit_true(ref_list *list, const double *llr,
                                               const polar_layout *layout) {
    const size_t n = layout->length, values = n * list->most;
    decoder d = {.layout = layout,
                 .paths = list->most,
                 .metrics = list->metrics,
                 .llr = calloc(2 * values, sizeof *d.llr),
                 .first_bits = calloc(values, 1),
                 .second_bits = calloc(values, 1)};
    const bool has_memory = d.llr && d.first_bits && d.second_bits;
    if (has_memory) {
        for (size_t p = 0; p < d.paths; p++) {
            memcpy(d.llr + values + p * n, llr, n * sizeof *llr);
            d.metrics[p] = p == 0 ? 0 : INT16_MAX;
        }
        decide_node(&d, list->words, d.llr + values, 0, n);
        list->paths = d.paths; /* NOLINT(clang-analyzer-unix.Malloc): `d` still holds `llr`. */
    }
    free(d.llr);
    free(d.first_bits);
    free(d.second_bits);
    return has_memory ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}
