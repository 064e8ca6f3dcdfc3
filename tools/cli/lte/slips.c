#include "cli/lte/slips.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/common.h"
#include "cli/lte/chain.h"

enum { MOST_ITERATIONS = 8, MOST_TRIED_SINGLY = 4 };

typedef struct {
    chain_method method;
    capture *all;
    size_t count;
    capture *first, *end; /* the captures to alter */
    uint8_t *payload;
    phrase found;
} search;

static bool crc_holds(const search *at) {
    for (const capture *each = at->first; each < at->end; each++)
        if (softbit_lte_transmission_check(&each->transmission) != SOFTBIT_OK)
            return false;
    return chain_decode(&at->method, at->payload, at->all, at->count).crc_ok;
}

/* ---- The symmetries of the constellation ---- */

/* What was done to the symbols: perhaps I and Q swapped, and then each multiplied by a sign. */
typedef struct {
    bool swapped;
    float re_sign, im_sign;
    const char *words;
} symmetry;

static const symmetry symmetries[] = {
    {true, -1, 1, "rotated by 90 degrees"},
    {false, -1, -1, "rotated by 180 degrees (their sign is inverted)"},
    {true, 1, -1, "rotated by 270 degrees"},
    {true, 1, 1, "stored with I and Q swapped"},
    {false, 1, -1, "conjugated (the sign of Q is inverted)"},
    {false, -1, 1, "conjugated and negated (the sign of I is inverted)"},
    {true, -1, -1, "stored with I and Q swapped, and their sign inverted"},
};

static void transform(const search *at, bool swap, float re_sign, float im_sign) {
    for (const capture *each = at->first; each < at->end; each++)
        for (size_t i = 0; i < each->transmission.symbols; i++) {
            const softbit_cf32 old = each->symbols[i];
            each->symbols[i] = (softbit_cf32){re_sign * (swap ? old.im : old.re),
                                              im_sign * (swap ? old.re : old.im)};
        }
}

static bool try_symmetries(search *at) {
    for (const symmetry *slip = symmetries; slip < symmetries + COUNT_OF(symmetries); slip++) {
        const bool swap = slip->swapped;
        transform(at, swap, swap ? slip->im_sign : slip->re_sign,
                  swap ? slip->re_sign : slip->im_sign);
        const bool holds = crc_holds(at);
        transform(at, swap, slip->re_sign, slip->im_sign);
        if (holds) {
            phrase_add(&at->found,
                       "the symbols are %s; with that rotation or mirroring undone, "
                       "the CRC would hold",
                       slip->words);
            return true;
        }
    }
    return false;
}

/* ---- The fields ---- */

/* Options that might have been meant. The second is for the sidelink. */
static const struct {
    const char *name, *value, *columns;
} other_fields[] = {
    {"rv", "0", NULL},
    {"rv", "1", NULL},
    {"rv", "2", NULL},
    {"rv", "3", NULL},
    {"channel", "dl-sch", NULL},
    {"channel", "sl-sch", "10"},
    {"channel", "sl-sch", "12"},
    {"layers", "1", NULL},
    {"layers", "2", NULL},
    {"modulation", "qpsk", NULL},
    {"modulation", "16qam", NULL},
    {"modulation", "64qam", NULL},
    {"modulation", "256qam", NULL},
    {"modulation", "1024qam", NULL},
};

/* True if that changes it. */
static bool set_field(softbit_lte_transmission *transmission, const char *name, const char *value) {
    const option *field = transmission_options;
    while (!same_name(field->name, name))
        field++;
    const phrase before = option_value(field, transmission);
    option_store(field, transmission, value);
    return !same_name(before.text, value);
}

static bool try_field(search *at, const char *name, const char *value, const char *columns) {
    const size_t count = (size_t)(at->end - at->first);
    softbit_lte_transmission *stated = ALLOCATE(softbit_lte_transmission, count);
    bool differs = false;
    for (size_t i = 0; i < count; i++) {
        softbit_lte_transmission *tried = &at->first[i].transmission;
        stated[i] = *tried;
        differs |= set_field(tried, name, value);
        differs |= columns && set_field(tried, "interleaver-columns", columns);
    }
    const bool holds = differs && crc_holds(at);
    for (size_t i = 0; i < count; i++)
        at->first[i].transmission = stated[i];
    free(stated);
    if (holds)
        phrase_add(&at->found, "the CRC would hold with --%s %s%s%s%s", name, value,
                   columns ? " --interleaver-columns " : "", columns ? columns : "",
                   same_name(name, "rv") ? ", another redundancy version" : "");
    return holds;
}

/* ---- The size, which all the captures share ---- */

static bool try_tbs(search *at, uint32_t tbs, const char *stated_as) {
    const uint32_t stated = at->all->transmission.tbs;
    for (size_t i = 0; i < at->count; i++)
        at->all[i].transmission.tbs = tbs;
    const bool holds = crc_holds(at);
    for (size_t i = 0; i < at->count; i++)
        at->all[i].transmission.tbs = stated;
    if (holds)
        phrase_add(&at->found, "the CRC would hold with --tbs %" PRIu32 "; %" PRIu32 " is %s", tbs,
                   stated, stated_as);
    return holds;
}

static bool try_sizes(search *at) {
    enum { CRC_BITS = 24, MOST_FILLERS = 56 };
    const uint32_t stated = at->all->transmission.tbs;
    at->found = (phrase){""};
    const uint32_t most_added = CRC_BITS * (SOFTBIT_LTE_MAX_CODE_BLOCKS + 1) + MOST_FILLERS;
    for (uint32_t added = CRC_BITS; added <= most_added && added < stated; added += 8) {
        softbit_lte_segmentation sizes;
        require_ok(softbit_lte_segmentation_get(&sizes, stated - added), "tbs");
        if ((added == CRC_BITS || sizes.bits == stated) &&
            try_tbs(at, stated - added, "K, or the size with CRCs, and tbs is the payload alone"))
            return true;
    }
    return try_tbs(at, 8 * stated, "the size in bytes");
}

static bool try_slips(search *at, capture *first, size_t count) {
    at->first = first;
    at->end = first + count;
    at->found = (phrase){""};
    if (count < at->count)
        phrase_add(&at->found, "for %.200s, ", first->name);
    if (try_symmetries(at))
        return true;
    for (size_t i = 0; i < COUNT_OF(other_fields); i++)
        if (try_field(at, other_fields[i].name, other_fields[i].value, other_fields[i].columns))
            return true;
    return false;
}

static bool try_alone(search *at, const capture *one) {
    at->found = (phrase){""};
    phrase_add(&at->found, "%.200s decodes alone, so the others may be of another block",
               one->name);
    return chain_decode(&at->method, at->payload, one, 1).crc_ok;
}

phrase find_capture_slip(const invocation *call, capture *captures, size_t count) {
    search at = {.method = chain_method_of(call),
                 .all = captures,
                 .count = count,
                 .payload = ALLOCATE(uint8_t, SOFTBIT_LTE_MAX_TBS / 8)};
    /* There are many tries, so each is a quick one. */
    at.method.engine = ENGINE_FIXED;
    at.method.options.algorithm = SOFTBIT_SCALED;
    at.method.options.iterations =
        (uint32_t)min_size(at.method.options.iterations, MOST_ITERATIONS);
    const size_t singly = count > 1 && count <= MOST_TRIED_SINGLY ? count : 0;

    /* If the quick decoder succeeds with no change, a success with one would prove nothing. */
    const bool same_way = call->common.engine == ENGINE_FIXED &&
                          call->common.algorithm == SOFTBIT_SCALED &&
                          call->common.iterations <= MOST_ITERATIONS;
    bool found = !same_way && crc_holds(&at);
    if (found)
        phrase_add(&at.found, "the CRC would hold with --engine fixed --algorithm scaled");
    found = found || try_slips(&at, captures, count) || try_sizes(&at);
    for (size_t i = 0; i < singly && !found; i++)
        found = try_slips(&at, &captures[i], 1);
    for (size_t i = 0; i < singly && !found; i++)
        found = try_alone(&at, &captures[i]);
    free(at.payload);
    return found ? at.found : (phrase){""};
}
