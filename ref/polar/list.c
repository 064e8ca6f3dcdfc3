/* Successive-cancellation list decoding, position by position, with min-sum nodes. */
#include "ref/polar/list.h"

#include <math.h>
#include <stdlib.h>

/* A path, and what it has decided in the node that has just ended. */
typedef struct {
    double metric;
    unsigned parities; /* bit r is the XOR of the data at positions r modulo 5 */
    size_t origin;     /* the path that it was when the node began */
    uint8_t bit;       /* at a single position */
} path;

typedef struct {
    const polar_layout *layout;
    size_t most, paths;
    path *list; /* [2 most] */
    /* For the one node of each size that is under way, from [size * most] or [log2 size * most] */
    double *llr;
    uint8_t *first_bits, *second_bits;
    size_t *first_origins;
} decoder;

static path extended(path from, size_t origin, double llr, unsigned bit) {
    const double penalty = (llr < 0) != bit ? fabs(llr) : 0;
    return (path){from.metric + penalty, from.parities, origin, (uint8_t)bit};
}

/* Each path splits, and the best survive. */
static void split_paths(decoder *d, const double *llr, size_t at) {
    for (size_t p = d->paths; p-- > 0;)
        for (unsigned bit = 2; bit-- > 0;) {
            d->list[2 * p + bit] = extended(d->list[p], p, llr[p], bit);
            d->list[2 * p + bit].parities ^= bit << at % POLAR_PARITY_PERIOD;
        }
    d->paths *= 2;
    if (d->paths <= d->most)
        return;
    for (size_t i = 1; i < d->paths; i++) {
        const path next = d->list[i];
        size_t place = i;
        for (; place > 0 && d->list[place - 1].metric > next.metric; place--)
            d->list[place] = d->list[place - 1];
        d->list[place] = next;
    }
    d->paths = d->most;
}

static void decide_position(decoder *d, uint8_t *bits, const double *llr, size_t at) {
    const unsigned is_check = polar_bit(&d->layout->checks, at);
    if (polar_bit(&d->layout->data, at))
        split_paths(d, llr, at);
    else
        for (size_t p = 0; p < d->paths; p++)
            d->list[p] = extended(d->list[p], p, llr[p],
                                  d->list[p].parities >> at % POLAR_PARITY_PERIOD & is_check);
    for (size_t p = 0; p < d->paths; p++)
        bits[p] = d->list[p].bit;
}

/* Decides 2^stage positions from `at` on. `llr` and `bits` are [path][2^stage]. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void decide_node(decoder *d, uint8_t *bits, const double *llr, size_t at, unsigned stage) {
    if (stage == 0) {
        decide_position(d, bits, llr, at);
        return;
    }
    const size_t size = (size_t)1 << stage, half = size / 2;
    double *child = d->llr + half * d->most;
    uint8_t *v = d->first_bits + half * d->most, *w = d->second_bits + half * d->most;
    size_t *origins = d->first_origins + stage * d->most;

    for (size_t p = 0; p < d->paths; p++)
        for (size_t i = 0; i < half; i++) {
            const double a = llr[p * size + i], b = llr[p * size + half + i];
            child[p * half + i] = copysign(fabs(a) < fabs(b) ? a : b, a * b);
        }
    decide_node(d, v, child, at, stage - 1);

    for (size_t p = 0; p < d->paths; p++) {
        origins[p] = d->list[p].origin;
        const double *own = llr + origins[p] * size;
        for (size_t i = 0; i < half; i++)
            child[p * half + i] = own[half + i] + (1 - 2 * v[p * half + i]) * own[i];
    }
    decide_node(d, w, child, at + half, stage - 1);

    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): `d` still holds `child`. */
    for (size_t p = 0; p < d->paths; p++) {
        const size_t before = d->list[p].origin;
        for (size_t i = 0; i < half; i++) {
            bits[p * size + i] = v[before * half + i] ^ w[p * half + i];
            bits[p * size + half + i] = w[p * half + i];
        }
        d->list[p].origin = origins[before];
    }
}

softbit_status softbit_ref_polar_list(ref_list *list, const double *llr,
                                      const polar_layout *layout) {
    const size_t n = layout->length, most = list->most;
    const unsigned stages = (unsigned)ilogb((double)n);
    decoder d = {.layout = layout,
                 .most = most,
                 .paths = 1,
                 .list = calloc(2 * most, sizeof *d.list),
                 .llr = malloc(n * most * sizeof *d.llr),
                 .first_bits = malloc(n * most),
                 .second_bits = malloc(n * most),
                 .first_origins = calloc((stages + 1) * most, sizeof *d.first_origins)};
    const bool has_memory = d.list && d.llr && d.first_bits && d.second_bits && d.first_origins;
    if (has_memory) {
        decide_node(&d, list->words, llr, 0, stages);
        list->paths = d.paths;
        for (size_t p = 0; p < d.paths; p++)
            list->metrics[p] = d.list[p].metric;
    }
    free(d.list);
    free(d.llr);
    free(d.first_bits);
    free(d.second_bits);
    free(d.first_origins);
    return has_memory ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}
