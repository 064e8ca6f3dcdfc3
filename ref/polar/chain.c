#include "ref/polar/chain.h"

#include <math.h>
#include <softbit/ref/crc.h>
#include <stdlib.h>

#include "core/common.h"
#include "ref/core/levels.h"
#include "ref/polar/list.h"
#include "spec/polar/arithmetic.h"

enum { MOST_N = SOFTBIT_POLAR_MAX_LENGTH };

static uint32_t crc_of(const uint8_t *payload, const ref_polar_chain *chain) {
    const size_t ones = chain->prefix_ones, count = ones + chain->layout.payload_bits;
    uint8_t packed[MOST_N / 8] = {0};
    uint32_t crc = 0;
    for (size_t i = 0; i < count; i++)
        set_bit(packed, i, i < ones ? 1 : payload[i - ones]);
    softbit_ref_crc(&crc, packed, count, chain->layout.crc);
    return crc ^ chain->crc_mask;
}

/* From u to d, or back: the transform is its own inverse. */
static void transform(uint8_t *bits, size_t n) {
    for (size_t half = 1; half < n; half *= 2)
        for (size_t start = 0; start < n; start += 2 * half)
            for (size_t i = start; i < start + half; i++)
                bits[i] ^= bits[i + half];
}

static size_t position_of_y(const polar_layout *layout, size_t i) {
    const size_t size = layout->length / POLAR_SUB_BLOCKS;
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): the length is at least 32. */
    return layout->sub_blocks ? softbit_polar_sub_blocks[i / size] * size + i % size : i;
}

/* The position in d of each sent bit. */
static void list_sources(uint16_t *sources, const polar_layout *layout) {
    const size_t count = layout->sent_bits;
    size_t side = 0, sent = 0;
    while (side * (side + 1) / 2 < count)
        side++;
    for (size_t column = 0; layout->triangle && column < side; column++)
        for (size_t row = 0, row_start = 0; column < side - row; row_start += side - row++)
            if (row_start + column < count)
                sources[sent++] = (uint16_t)(row_start + column);
    for (size_t i = 0; i < count; i++) {
        const size_t in_e = i < sent ? sources[i] : i;
        sources[i] = (uint16_t)position_of_y(layout, (in_e + layout->punctured) % layout->length);
    }
}

void softbit_ref_polar_send(uint8_t *sent, const uint8_t *payload, const ref_polar_chain *chain) {
    const polar_layout *layout = &chain->layout;
    const uint32_t crc = crc_of(payload, chain);
    const size_t k = polar_k(layout);
    uint8_t u[MOST_N + 1] = {0};
    for (size_t i = 0; i < k; i++)
        u[layout->positions[i]] = i < layout->payload_bits ? payload[i] : crc >> (k - 1 - i) & 1;
    for (size_t i = 0; i < layout->length; i++)
        if (polar_bit(&layout->checks, i))
            for (size_t j = i % POLAR_PARITY_PERIOD; j < i; j += POLAR_PARITY_PERIOD)
                u[i] ^= u[j] & polar_bit(&layout->data, j);
    transform(u, layout->length);

    uint16_t sources[POLAR_MOST_SENT];
    list_sources(sources, layout);
    for (size_t i = 0; i < layout->sent_bits; i++)
        sent[i] = u[sources[i]];
}

/* The LLRs of d. Returns how many of the sent ones are not 0. */
static size_t recover_rate(double *d, const double *llr, const uint8_t *flips,
                           const polar_layout *layout, bool bit_true) {
    const double step =
        bit_true ? softbit_ref_survey(llr, layout->sent_bits, polar_k(layout)).step : 0;
    uint16_t sources[POLAR_MOST_SENT];
    list_sources(sources, layout);
    memset(d, 0, layout->length * sizeof *d);
    size_t heard = 0;
    for (size_t i = 0; i < layout->sent_bits; i++) {
        const double x =
            bit_true ? fmax(fmin(floor(llr[i] / step + 0.5), POLAR_LLR_LIMIT), -POLAR_LLR_LIMIT)
                     : llr[i];
        d[sources[i]] += flips && flips[i] ? -x : x;
        heard += x != 0;
    }
    for (size_t i = 0; bit_true && i < layout->length; i++)
        d[i] = floor(ldexp(d[i], -polar_repeat_shift(layout)) + 0.5);
    for (size_t i = layout->punctured + layout->sent_bits; i < layout->length; i++)
        d[position_of_y(layout, i)] = bit_true ? INT16_MAX : 1e100; /* shortened */
    return heard;
}

/* Whether some data bit has an LLR of 0 whatever the values of those LLRs that are not 0. */
static bool leaves_data_unknown(const double *d, const polar_layout *layout) {
    bool known[MOST_N], unknown = false;
    for (size_t i = 0; i < layout->length; i++)
        known[i] = d[i] != 0;
    for (size_t half = layout->length / 2; half > 0; half /= 2)
        for (size_t i = 0; i < layout->length; i++)
            if ((i & half) == 0) {
                const bool both = known[i] && known[i + half];
                known[i + half] = known[i] || known[i + half];
                known[i] = both;
            }
    for (size_t i = 0; i < layout->length; i++)
        unknown |= polar_bit(&layout->data, i) && !known[i];
    return unknown;
}

/* Turns a word into its K bits, and says whether their CRC holds. */
static bool read_word(uint8_t *bits, const uint8_t *word, const ref_polar_chain *chain) {
    const polar_layout *layout = &chain->layout;
    uint8_t u[MOST_N + 1] = {0};
    memcpy(u, word, layout->length);
    transform(u, layout->length);
    uint32_t crc = 0;
    for (size_t i = 0; i < polar_k(layout); i++) {
        bits[i] = u[layout->positions[i]];
        crc = i < layout->payload_bits ? 0 : crc << 1 | bits[i];
    }
    return layout->crc_bits == 0 || crc == crc_of(bits, chain);
}

/* The K bits of the best path whose CRC holds, or else of the best path. It uses up the metrics. */
static bool choose_path(uint8_t *bits, ref_list *list, const ref_polar_chain *chain) {
    size_t first = 0;
    for (size_t tried = 0; tried < list->paths; tried++) {
        size_t best = 0;
        for (size_t p = 1; p < list->paths; p++)
            best = list->metrics[p] < list->metrics[best] ? p : best;
        if (read_word(bits, list->words + best * chain->layout.length, chain))
            return true;
        first = tried == 0 ? best : first;
        list->metrics[best] = INFINITY;
    }
    read_word(bits, list->words + first * chain->layout.length, chain);
    return false;
}

softbit_status softbit_ref_polar_receive(uint8_t *payload, bool *passed, const double *llr,
                                         const uint8_t *flips, const ref_polar_chain *chain,
                                         size_t list, softbit_ref_polar_arithmetic arithmetic) {
    const polar_layout *layout = &chain->layout;
    const bool bit_true = arithmetic == SOFTBIT_REF_POLAR_BIT_TRUE;
    double d[MOST_N];
    const size_t heard = recover_rate(d, llr, flips, layout, bit_true);

    ref_list found = {.most = list,
                      .words = malloc(list * layout->length),
                      .metrics = calloc(list, sizeof *found.metrics)};
    const softbit_status status = !found.words || !found.metrics ? SOFTBIT_ERR_MEMORY
                                  : bit_true ? softbit_ref_polar_list_bit_true(&found, d, layout)
                                             : softbit_ref_polar_list(&found, d, layout);
    if (status == SOFTBIT_OK) {
        uint8_t bits[MOST_N] = {0};
        *passed = choose_path(bits, &found, chain) && heard >= layout->payload_bits &&
                  (memchr(bits, 1, polar_k(layout)) || !leaves_data_unknown(d, layout));
        memcpy(payload, bits, layout->payload_bits);
    }
    free(found.words);
    free(found.metrics);
    return status;
}

softbit_status softbit_ref_polar_read_options(softbit_polar_options *known,
                                              const softbit_polar_options *given,
                                              softbit_ref_polar_arithmetic arithmetic) {
    if (arithmetic != SOFTBIT_REF_POLAR_IDEAL && arithmetic != SOFTBIT_REF_POLAR_BIT_TRUE)
        return SOFTBIT_ERR_RANGE;
    return softbit_polar_read_options(known, given,
                                      arithmetic == SOFTBIT_REF_POLAR_IDEAL
                                          ? SOFTBIT_REF_POLAR_MAX_LIST
                                          : SOFTBIT_POLAR_MAX_LIST);
}

float softbit_ref_polar_detection(const double *llr, const uint8_t *sent, size_t count) {
    double correlation = 0, energy = 0;
    for (size_t i = 0; i < count; i++) {
        correlation += get_bit(sent, i) ? -llr[i] : llr[i];
        energy += llr[i] * llr[i];
    }
    return ref_detection(correlation, energy);
}
