#include "sim/rate.h"

#include <softbit/ref/lte.h>
#include <stdlib.h>

#include "base/common.h"
#include "base/error.h"
#include "sim/link.h"

int16_t *rate_match_lte(pool *buffers, size_t k, size_t sent_bits) {
    const size_t length = SOFTBIT_LTE_CODE_BITS(k);
    const softbit_lte_code_block block = {.k = (uint32_t)k, .sent_bits = (uint32_t)sent_bits};
    double *ones = ALLOCATE(double, sent_bits), *sums = ALLOCATE(double, length);
    for (size_t i = 0; i < sent_bits; i++)
        ones[i] = 1;
    require_ok(softbit_ref_lte_combine(sums, ones, &block), "--rate");
    int16_t *copies = sim_buffer(buffers, length * sizeof *copies);
    for (size_t i = 0; i < length; i++)
        copies[i] = (int16_t)sums[i];
    free(ones);
    free(sums);
    return copies;
}

/* The share of item i, when `total` is spread over `count` of them. `phase` is below `count`. */
static int16_t even_share(uint64_t i, uint64_t count, uint64_t total, uint64_t phase) {
    return (int16_t)(((i + 1) * total + phase) / count - (i * total + phase) / count);
}

enum { KINDS = SOFTBIT_TURBO_BIT(1, 0, 0) };

/* A bit's encoder and output; but 0 for a tail's bits too, which are not punctured. */
static size_t kind_of(uint32_t bit, size_t k) { return bit / KINDS < k ? bit % KINDS : 0; }

int16_t *rate_match_evenly(pool *buffers, const softbit_turbo_code *code, size_t sent_bits) {
    size_t length, of_kind[KINDS] = {0}, seen[KINDS] = {0}, kept[KINDS], kinds = 0;
    require_ok(softbit_turbo_code_length(&length, code), "--code");
    uint32_t *order = ALLOCATE(uint32_t, length);
    require_ok(softbit_turbo_code_order(order, code), "--code");
    for (size_t i = 0; i < length; i++)
        of_kind[kind_of(order[i], code->k)]++;
    /* Each kind gets its proportion of the bits, and takes its turn at other steps. */
    const bool punctures = sent_bits < length;
    size_t left = length, wanted = sent_bits, turn[KINDS];
    for (size_t kind = 0; kind < KINDS; kind++) {
        kept[kind] = left == 0 ? 0 : (size_t)((uint64_t)wanted * of_kind[kind] / left);
        if (kind == 0 && punctures)
            kept[kind] = min_size(of_kind[kind], wanted);
        left -= of_kind[kind];
        wanted -= kept[kind];
        turn[kind] = kinds;
        kinds += kind > 0 && of_kind[kind] > 0;
    }
    int16_t *copies = sim_buffer(buffers, length * sizeof *copies);
    for (size_t i = 0; i < length; i++) {
        const size_t kind = kind_of(order[i], code->k);
        copies[i] =
            even_share(seen[kind]++, of_kind[kind], kept[kind], of_kind[kind] * turn[kind] / kinds);
    }
    free(order);
    return copies;
}
