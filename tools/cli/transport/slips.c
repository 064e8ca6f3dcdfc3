#include "cli/transport/slips.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/common.h"
#include "cli/transport/chain.h"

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
        if (codec_of(&each->transmission)->check(&(phrase){""}, &each->transmission) != SOFTBIT_OK)
            return false;
    for (const capture *each = at->all + 1; each < at->all + at->count; each++)
        if (codec_of(&each->transmission)->sizes(&each->transmission).graph !=
            codec_of(&at->all->transmission)->sizes(&at->all->transmission).graph)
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

typedef enum { EITHER, LTE_ONLY, NR_ONLY, LTE_GUARD, NPUSCH_ONLY } slip_scope;

/* Options of a shared channel that might have been meant. `columns` is for the interleaver. */
static const struct {
    slip_scope scope;
    const char *name, *value, *columns;
} other_fields[] = {
    {EITHER, "rv", "0", NULL},
    {EITHER, "rv", "1", NULL},
    {EITHER, "rv", "2", NULL},
    {EITHER, "rv", "3", NULL},
    {LTE_ONLY, "channel", "dl-sch", NULL},
    {LTE_ONLY, "channel", "sl-sch", "10"}, /* far commoner than an uplink of 10 columns */
    {LTE_GUARD, "channel", "sl-sch", "12"},
    {LTE_ONLY, "channel", "ul-sch", "12"},
    {LTE_ONLY, "channel", "ul-sch", "11"},
    {LTE_ONLY, "channel", "ul-sch", "10"},
    {NPUSCH_ONLY, "tones", "1", NULL},
    {NPUSCH_ONLY, "tones", "3", NULL},
    {NPUSCH_ONLY, "tones", "6", NULL},
    {NPUSCH_ONLY, "tones", "12", NULL},
    {EITHER, "layers", "1", NULL},
    {EITHER, "layers", "2", NULL},
    {NR_ONLY, "layers", "3", NULL},
    {NR_ONLY, "layers", "4", NULL},
    {NR_ONLY, "modulation", "pi2bpsk", NULL},
    {LTE_ONLY, "modulation", "bpsk", NULL},
    {EITHER, "modulation", "qpsk", NULL},
    {EITHER, "modulation", "16qam", NULL},
    {EITHER, "modulation", "64qam", NULL},
    {EITHER, "modulation", "256qam", NULL},
    {EITHER, "modulation", "1024qam", NULL},
    {NR_ONLY, "code-rate", "0.25", NULL},
    {NR_ONLY, "code-rate", "0.9", NULL},
};

static bool applies(slip_scope scope, const capture *to) {
    const transmission_fields *stated = &to->transmission;
    const softbit_cf32 last = to->symbols[stated->symbols - 1];
    if (scope == EITHER || stated->standard == STANDARD_NR)
        return scope == EITHER || scope == NR_ONLY;
    if (scope == LTE_GUARD) /* which is all that tells the sidelink from the uplink */
        return stated->channel == SL_SCH || (last.re == 0 && last.im == 0);
    return scope == LTE_ONLY || (scope == NPUSCH_ONLY && stated->channel == NPUSCH);
}

/* True if that changes it. */
static bool set_field(transmission_fields *transmission, const char *name, const char *value) {
    const option *field = transmission_options;
    while (!same_name(field->name, name))
        field++;
    const phrase before = option_value(field, transmission);
    option_store(field, transmission, value);
    return !same_name(before.text, value);
}

static bool try_field(search *at, const char *name, const char *value, const char *columns) {
    const size_t count = (size_t)(at->end - at->first);
    transmission_fields *stated = ALLOCATE(transmission_fields, count);
    bool differs = false;
    for (size_t i = 0; i < count; i++) {
        transmission_fields *tried = &at->first[i].transmission;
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
                   same_name(name, "rv")          ? ", another redundancy version"
                   : same_name(name, "code-rate") ? ", which picks the other base graph"
                                                  : "");
    return holds;
}

static bool try_control_fields(search *at) {
    const radio_channel channel = at->first->transmission.channel;
    for (char index[] = "0"; channel == BCH && index[0] < '8'; index[0]++)
        if (try_field(at, "ssb-index", index, NULL))
            return true;
    const phrase rnti = channel == DCI ? implied_rnti(&at->method, at->first) : (phrase){""};
    return rnti.text[0] && try_field(at, "rnti", rnti.text, NULL);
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

static bool try_lte_sizes(search *at, uint32_t stated) {
    enum { CRC_BITS = 24, MOST_FILLERS = 56 };
    const uint32_t most_added = CRC_BITS * (SOFTBIT_LTE_MAX_CODE_BLOCKS + 1) + MOST_FILLERS;
    for (uint32_t added = CRC_BITS; added <= most_added && added < stated; added += 8) {
        softbit_lte_segmentation sizes;
        require_ok(softbit_lte_segmentation_get(&sizes, stated - added), "tbs");
        if ((added == CRC_BITS || sizes.bits == stated) &&
            try_tbs(at, stated - added, "K, or the size with CRCs, and tbs is the payload alone"))
            return true;
    }
    return false;
}

static bool try_sizes(search *at) {
    const transmission_fields *sent = &at->all->transmission;
    const uint32_t stated = sent->tbs;
    at->found = (phrase){""};
    if (is_control(sent))
        return false;
    const uint32_t nr_crc_bits = stated > 3824 + 16 ? 24 : 16;
    if (sent->standard == STANDARD_LTE
            ? try_lte_sizes(at, stated)
            : try_tbs(at, stated - nr_crc_bits,
                      "the size with its CRC, and tbs is the payload alone"))
        return true;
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
    if (is_control(&first->transmission))
        return try_control_fields(at);
    for (size_t i = 0; i < COUNT_OF(other_fields); i++)
        if (applies(other_fields[i].scope, first) &&
            try_field(at, other_fields[i].name, other_fields[i].value, other_fields[i].columns))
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
    if (passes_by_chance(&captures->transmission))
        return (phrase){""};
    search at = {.method = chain_method_of(call),
                 .all = captures,
                 .count = count,
                 .payload = ALLOCATE(uint8_t, MOST_PAYLOAD_BITS / 8)};
    /* There are many tries, so each is a quick one. */
    at.method.engine = ENGINE_FIXED;
    at.method.algorithm = SOFTBIT_SCALED;
    at.method.iterations = (uint32_t)min_size(at.method.iterations, MOST_ITERATIONS);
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
