#include "links/turbo_description.h"

#include <softbit/lte_turbo.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/table_file.h"

const choice code_choices[] = {
    {"lte", CODE_LTE}, {"umts", CODE_UMTS}, {"ccsds", CODE_CCSDS}, {"custom", CODE_CUSTOM}, {0},
};

const choice ccsds_rate_choices[] = {
    {"1/2", SOFTBIT_TURBO_CCSDS_1_2},
    {"1/3", SOFTBIT_TURBO_CCSDS_1_3},
    {"1/4", SOFTBIT_TURBO_CCSDS_1_4},
    {"1/6", SOFTBIT_TURBO_CCSDS_1_6},
    {"0.5", SOFTBIT_TURBO_CCSDS_1_2},
    {"0.25", SOFTBIT_TURBO_CCSDS_1_4},
    {0},
};

static const choice tail_choices[] = {
    {"both", TAILS_BOTH},
    {"first", TAILS_FIRST},
    {"none", TAILS_NONE},
    {"interleaved", TAILS_INTERLEAVED},
    {0},
};

static const char *parse_polynomials(void *field, const char *text) {
    uint32_t taps[1 + SOFTBIT_TURBO_MAX_PARITIES] = {0};
    for (size_t i = 0; i < COUNT_OF(taps); i++) {
        char *end;
        const unsigned long value = strtoul(text, &end, 8);
        if (value == 0 || value >> (SOFTBIT_TURBO_MAX_MEMORY + 1) || (*end != ',' && *end != '\0'))
            break;
        taps[i] = (uint32_t)value;
        text = end + 1;
        if (*end == '\0' && i > 0) {
            *(softbit_turbo_constituent *)field = (softbit_turbo_constituent){
                .feedback = taps[0], .parity = {taps[1], taps[2], taps[3]}};
            return NULL;
        }
        if (*end == '\0')
            break;
    }
    return "the feedback and 1 to 3 parities, in octal up to 777, such as 13,15";
}

const option code_options[] = {
    OPTION(code_settings, name, "code", "NAME", "the turbo code", .choices = code_choices),
    OPTION(code_settings, k, "k", "K", "the information bits in a block, any CRC included",
           .required = true),
    OPTION(code_settings, ccsds_rate, "rate", "R", "the rate of the ccsds code (default 1/3)",
           .choices = ccsds_rate_choices),
    OPTION(code_settings, puncturing, "puncturing", "ROWS",
           "which bits are sent: a cycle of 0 and 1 for each bit of a step, such as 1,10,01"),
    {0},
};

const option custom_code_options[] = {
    OPTION(code_settings, constituents[0], "polynomials", "LIST",
           "custom code: the feedback, then the parities, in octal, such as 7,5",
           .parse = parse_polynomials),
    OPTION(code_settings, constituents[1], "second-polynomials", "LIST",
           "custom code: the second encoder's, if they differ", .parse = parse_polynomials),
    OPTION(code_settings, tails, "tails", "NAME",
           "custom code: the encoders that end in state 0; 'interleaved' is the first, with its "
           "tail joining the block",
           .choices = tail_choices),
    OPTION(code_settings, interleaver, "interleaver", "NAME",
           "custom code: random (the default), s-random:SPREAD, lte, umts, ccsds, or a file that "
           "lists the bit which the second encoder reads at each step"),
    COLUMNS_OPTION,
    OPTION(code_settings, interleaver_seed, "interleaver-seed", "N",
           "custom code: the seed of a random interleaver"),
    {0},
};

#define LEAST_RATE 0.001

double rate_of(const char *text) {
    char *end;
    double rate = strtod(text, &end), divisor = 1;
    if (end == text || (*end && (*end != '/' || !parse_real(&divisor, end + 1))))
        rate = 0;
    if (!(divisor > 0 && rate / divisor >= LEAST_RATE && rate / divisor <= 1))
        fail("--rate: found '%s', expected a code rate from %g to 1, such as 2/3 or 0.93", text,
             LEAST_RATE);
    return rate / divisor;
}

/* ---- Standard codes ---- */

/* The nearest size on each side of k, or 0. */
typedef struct {
    size_t at_most, at_least;
} nearest_sizes;

static nearest_sizes sizes_around(code_name name, size_t k) {
    static const size_t ccsds[] = {1784, 3568, 7136, 8920};
    if (name == CODE_LTE)
        return (nearest_sizes){softbit_lte_k_at_most(k), softbit_lte_k_at_least(k)};
    if (name == CODE_CCSDS) {
        nearest_sizes near = {0};
        for (size_t i = 0; i < COUNT_OF(ccsds); i++) {
            near.at_most = ccsds[i] <= k ? ccsds[i] : near.at_most;
            near.at_least = ccsds[i] >= k && !near.at_least ? ccsds[i] : near.at_least;
        }
        return near;
    }
    const size_t smallest = name == CODE_UMTS ? SOFTBIT_UMTS_MIN_K : 1;
    const size_t largest = name == CODE_UMTS ? SOFTBIT_UMTS_MAX_K : SOFTBIT_TURBO_MAX_K;
    return (nearest_sizes){k < smallest ? 0 : min_size(k, largest),
                           k > largest ? 0 : max_size(k, smallest)};
}

static void require_block_size(code_name name, size_t k, const char *subject) {
    const nearest_sizes near = sizes_around(name, k);
    const char *title = choice_name(code_choices, (int)name);
    if (k > 0 && near.at_most == k)
        return;
    if (near.at_most && near.at_least)
        fail("%s: found %zu, expected a block size of the %s code; the nearest are %zu and %zu",
             subject, k, title, near.at_most, near.at_least);
    fail("%s: found %zu, expected a block size of the %s code; the %s is %zu", subject, k, title,
         near.at_most ? "largest" : "smallest", near.at_most ? near.at_most : near.at_least);
}

static softbit_turbo_standard standard_of(const code_settings *settings) {
    if (settings->constituents[0].feedback || settings->constituents[1].feedback ||
        settings->tails || settings->interleaver || settings->interleaver_seed)
        fail("--code: found %s, which fixes the polynomials, the tails and the interleaver; "
             "expected custom",
             choice_name(code_choices, (int)settings->name));
    if (settings->name == CODE_CCSDS)
        return settings->ccsds_rate ? settings->ccsds_rate : SOFTBIT_TURBO_CCSDS_1_3;
    return settings->name == CODE_LTE ? SOFTBIT_TURBO_LTE : SOFTBIT_TURBO_UMTS;
}

/* ---- Custom codes ---- */

static uint32_t *interleaver_from_file(const char *path, size_t block) {
    size_t count;
    uint32_t *permutation = read_permutation(
        &count, max_size(block, SOFTBIT_TURBO_MAX_K + SOFTBIT_TURBO_MAX_MEMORY), path);
    if (count != block)
        fail("%s: found an interleaver of %zu bits, expected %zu", path, count, block);
    return permutation;
}

static uint32_t *no_interleaver(size_t block) {
    uint32_t *permutation = ALLOCATE(uint32_t, block);
    for (uint32_t i = 0; i < block; i++)
        permutation[i] = i;
    return permutation;
}

uint32_t *make_interleaver(const char *subject, const char *name, size_t block, uint64_t seed) {
    static const char spread_prefix[] = "s-random:";
    if (same_name(name, "none"))
        return no_interleaver(block);
    const choice *standard = choice_named(code_choices, name);
    const bool spread_given = strncmp(name, spread_prefix, strlen(spread_prefix)) == 0;
    uint64_t spread = 0;
    if (same_name(name, "s-random") ||
        (spread_given && !parse_integer(&spread, name + strlen(spread_prefix))))
        fail("%s: found '%s', expected a spread, as in s-random:16", subject, name);
    if (!spread_given && !same_name(name, "random") &&
        (!standard || standard->value == CODE_CUSTOM))
        return interleaver_from_file(name, block);

    uint32_t *permutation = ALLOCATE(uint32_t, block);
    if (standard)
        require_block_size((code_name)standard->value, block, subject);
    require_ok(spread_given
                   ? softbit_interleaver_s_random(permutation, block,
                                                  (size_t)(spread < block ? spread : block), seed)
               : !standard                    ? softbit_interleaver_random(permutation, block, seed)
               : standard->value == CODE_LTE  ? softbit_interleaver_lte(permutation, block)
               : standard->value == CODE_UMTS ? softbit_interleaver_umts(permutation, block)
                                              : softbit_interleaver_ccsds(permutation, block),
               subject);
    return permutation;
}

static void describe_constituents(softbit_turbo_code *code, const code_settings *settings) {
    static const softbit_turbo_tail tails[][2] = {
        [TAILS_BOTH] = {SOFTBIT_TAIL_OWN, SOFTBIT_TAIL_OWN},
        [TAILS_FIRST] = {SOFTBIT_TAIL_OWN, SOFTBIT_TAIL_NONE},
        [TAILS_NONE] = {SOFTBIT_TAIL_NONE, SOFTBIT_TAIL_NONE},
        [TAILS_INTERLEAVED] = {SOFTBIT_TAIL_INTERLEAVED, SOFTBIT_TAIL_NONE},
    };
    if (!settings->constituents[0].feedback)
        fail("--polynomials LIST is missing: a custom code needs them, such as 7,5");
    for (int i = 0; i < 2; i++) {
        code->constituents[i] = settings->constituents[settings->constituents[i].feedback ? i : 0];
        code->constituents[i].tail = tails[settings->tails][i];
    }
}

static size_t interleaved_bits(const softbit_turbo_code *code) {
    size_t bits = code->k;
    if (code->constituents[0].tail == SOFTBIT_TAIL_INTERLEAVED)
        for (uint32_t taps = code->constituents[0].feedback; taps > 1; taps /= 2)
            bits++;
    return bits;
}

softbit_turbo_code describe_code(const code_settings *settings) {
    softbit_turbo_code code = {
        .size = sizeof code, .k = settings->k, .puncturing = settings->puncturing};
    require_block_size(settings->name, settings->k, "--k");
    if (settings->name != CODE_CCSDS && settings->ccsds_rate &&
        (settings->ccsds_rate != SOFTBIT_TURBO_CCSDS_1_3 || settings->name == CODE_CUSTOM))
        fail("--rate: found %s, which is for the ccsds code; another code takes --puncturing",
             choice_name(ccsds_rate_choices, (int)settings->ccsds_rate));
    if (settings->name == CODE_CUSTOM)
        describe_constituents(&code, settings);
    else
        code.standard = standard_of(settings);

    size_t length;
    const softbit_status status = softbit_turbo_code_length(&length, &code);
    require_ok(status, status == SOFTBIT_ERR_PUNCTURING ? "--puncturing" : "--polynomials");
    if (settings->name == CODE_CUSTOM)
        code.interleaver = make_interleaver(
            "--interleaver", settings->interleaver ? settings->interleaver : "random",
            interleaved_bits(&code), settings->interleaver_seed);
    return code;
}

void release_code(softbit_turbo_code *code) {
    free((void *)code->interleaver);
    code->interleaver = NULL;
}

void notice_wide_metrics(const invocation *call, const softbit_turbo_code *code) {
    if (call->common.metric_bits != 8)
        return;
    size_t bytes[2]; /* the two widths lay a block out differently */
    for (uint32_t i = 0; i < 2; i++) {
        const softbit_turbo_decoder_config config = {.size = sizeof config, .metric_bits = 8U << i};
        require_ok(softbit_turbo_decoder_size(&bytes[i], code, &config), "--metric-bits");
    }
    if (bytes[0] == bytes[1])
        notice("--metric-bits: a block of %u bits is too short for 8, so it is decoded with 16",
               (unsigned)code->k);
}
