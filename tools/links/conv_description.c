#include "links/conv_description.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"

const choice conv_choices[] = {
    {"lte", CONV_LTE},           {"ccsds", CONV_CCSDS},
    {"wifi", CONV_WIFI},         {"umts-1/2", CONV_UMTS_1_2},
    {"umts-1/3", CONV_UMTS_1_3}, {"custom", CONV_CUSTOM},
    {"802.11", CONV_WIFI},       {0},
};

const choice ends_choices[] = {
    {"terminated", SOFTBIT_TERMINATED},
    {"truncated", SOFTBIT_TRUNCATED},
    {"tail-biting", SOFTBIT_TAIL_BITING},
    {"unknown", SOFTBIT_UNKNOWN_START},
    {0},
};

static const char *const preset_generators[] = {
    [CONV_LTE] = "133,171,165",  [CONV_CCSDS] = "171,133",        [CONV_WIFI] = "133,171",
    [CONV_UMTS_1_2] = "561,753", [CONV_UMTS_1_3] = "557,663,711",
};

const option conv_options[] = {
    OPTION(conv_settings, name, "code", "NAME", "the code, which --generators makes custom",
           .choices = conv_choices),
    OPTION(conv_settings, generators, "generators", "LIST",
           "one polynomial per code bit, in octal with the current bit on top, such as 171,133; a "
           "minus sign inverts that bit"),
    OPTION(conv_settings, feedback, "feedback", "OCTAL",
           "the feedback of a recursive code; a generator equal to it is the systematic bit"),
    OPTION(conv_settings, ends, "ends", "NAME",
           "how a block ends, by default tail-biting for lte and terminated otherwise; unknown is "
           "a piece from the middle of a stream",
           .choices = ends_choices, .no_default = true),
    OPTION(conv_settings, puncturing, "puncturing", "ROWS",
           "which bits are sent: a cycle of 0 and 1 for each generator, such as 101,110"),
    {0},
};

static const choice conv_algorithm_choices[] = {
    {"maxlog", SOFTBIT_MAXLOG}, {"scaled", SOFTBIT_SCALED},      {"logmap", SOFTBIT_LOGMAP},
    {"viterbi", CONV_VITERBI},  {"max-log-map", SOFTBIT_MAXLOG}, {0},
};

typedef struct {
    conv_algorithm algorithm;
} algorithm_setting;

const option conv_algorithm_options[] = {
    OPTION(algorithm_setting, algorithm, "algorithm", "NAME",
           "Max-Log, which scaled is too; Log-MAP; or Viterbi, which is the fastest and gives no "
           "soft output",
           .choices = conv_algorithm_choices),
    {0},
};

/* Returns how many there were. */
static size_t read_polynomials(uint32_t *polynomials, size_t most, const char *text,
                               const char *option_name) {
    const char *next = text;
    for (size_t count = 0; count < most;) {
        const bool inverted = most > 1 && *next == '-';
        if (!isdigit((unsigned char)next[inverted]))
            break;
        char *end;
        const unsigned long value = strtoul(next + inverted, &end, 8);
        if (value == 0 || value >> SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH || (*end && *end != ','))
            break;
        polynomials[count++] = (uint32_t)value | (inverted ? SOFTBIT_CONV_INVERTED : 0);
        if (*end == '\0')
            return count;
        next = end + 1;
    }
    fail("--%s: found '%s', expected %s in octal, from 1 to 777", option_name, text,
         most > 1 ? "up to 8 polynomials with commas between them," : "one polynomial");
}

static void read_code(conv_description *made, conv_settings *settings, const invocation *call) {
    if (settings->generators && !option_given(call, "code"))
        settings->name = CONV_CUSTOM;
    if (settings->name != CONV_CUSTOM && (settings->generators || settings->feedback))
        fail("--code: found %s, which fixes the polynomials; expected custom, with --generators",
             choice_name(conv_choices, (int)settings->name));
    if (settings->name == CONV_CUSTOM && !settings->generators)
        fail("--generators LIST is missing: a custom code needs them, such as 171,133");
    softbit_conv_code *code = &made->code;
    code->size = sizeof *code;
    made->outputs = read_polynomials(code->generators, COUNT_OF(code->generators),
                                     settings->generators ? settings->generators
                                                          : preset_generators[settings->name],
                                     "generators");
    if (settings->feedback)
        read_polynomials(&code->feedback, 1, settings->feedback, "feedback");
    uint32_t taps = code->feedback;
    for (size_t i = 0; i < made->outputs; i++)
        taps |= conv_polynomial(code->generators[i]);
    for (; taps; taps /= 2)
        code->constraint_length++;
}

static void read_puncturing(conv_description *made, const char *rows) {
    made->puncturing = rows;
    made->cycle = strspn(rows, "01");
    bool legal = made->cycle > 0 && strlen(rows) + 1 == made->outputs * (made->cycle + 1);
    for (size_t i = 0; legal && i < made->outputs; i++) {
        const char *row = rows + i * (made->cycle + 1);
        legal = strspn(row, "01") == made->cycle && (i == 0 || row[-1] == ',');
    }
    if (!legal)
        fail("--puncturing: found '%s', expected %zu rows of 0 and 1, all of one length", rows,
             made->outputs);
    made->sent_bits = 0;
    for (size_t bit = 0; bit < made->code_bits; bit++)
        made->sent_bits += conv_sends(made, bit);
    if (made->sent_bits == 0)
        fail("--puncturing: found '%s', expected rows that send some bit", rows);
}

/* Only encoding shows whether a recursive code can bite its tail. */
static void require_ends(const conv_description *made) {
    if (!made->code.feedback || made->ends != SOFTBIT_TAIL_BITING)
        return;
    uint8_t *zeros = ALLOCATE(uint8_t, bytes_for_bits(made->k));
    uint8_t *codeword = ALLOCATE(uint8_t, bytes_for_bits(made->code_bits));
    const softbit_status status =
        softbit_conv_encode(codeword, zeros, &made->code, made->k, made->ends);
    free(zeros);
    free(codeword);
    require_ok(status, "--k");
}

conv_description describe_conv_code(conv_settings *settings, size_t k, const invocation *call) {
    conv_description made = {.k = k};
    read_code(&made, settings, call);
    if (!option_given(call, "ends"))
        settings->ends = settings->name == CONV_LTE ? SOFTBIT_TAIL_BITING : SOFTBIT_TERMINATED;
    made.ends = settings->ends;
    const softbit_status status =
        softbit_conv_code_length(&made.code_bits, &made.code, k, made.ends);
    require_ok(status, status == SOFTBIT_ERR_FEEDBACK            ? "--feedback"
                       : status == SOFTBIT_ERR_CONSTRAINT_LENGTH ? "--generators"
                                                                 : "--k");
    require_ends(&made);
    made.sent_bits = made.code_bits;
    if (settings->puncturing)
        read_puncturing(&made, settings->puncturing);
    return made;
}

softbit_viterbi_stream_config conv_stream_config(const conv_description *code, softbit_isa isa) {
    softbit_viterbi_stream_config config = {sizeof config, isa, (uint32_t)code->cycle, {0}};
    for (size_t bit = 0; bit < code->cycle * code->outputs; bit++) {
        uint32_t *row = &config.puncturing[bit % code->outputs];
        *row = *row << 1 | conv_sends(code, bit);
    }
    return config;
}

void require_decodable(const conv_description *code, conv_algorithm algorithm) {
    if (algorithm != CONV_VITERBI) {
        if (code->ends == SOFTBIT_UNKNOWN_START)
            fail("--ends: found unknown, which needs --algorithm viterbi");
        return;
    }
    size_t bytes;
    require_ok(softbit_viterbi_size(&bytes, &code->code, NULL), "--generators");
    const softbit_viterbi_stream_config config = conv_stream_config(code, SOFTBIT_ISA_AUTO);
    const softbit_status status = softbit_viterbi_stream_size(&bytes, &code->code, &config);
    if (status == SOFTBIT_ERR_CATASTROPHIC)
        require_ok(status, "--puncturing");
}

bool conv_sends(const conv_description *code, size_t bit) {
    const size_t row = bit % code->outputs, step = bit / code->outputs;
    return !code->puncturing ||
           code->puncturing[row * (code->cycle + 1) + step % code->cycle] == '1';
}

/* At rate R, paths take some memory / (1 - R) steps to merge: allow four times that. */
uint32_t conv_warm_up(const conv_description *code, size_t sent_bits) {
    enum { LONGEST = 1024 };
    const uint64_t steps = code->code_bits / code->outputs, sent = sent_bits;
    if (2 * sent >= 3 * steps + 3)
        return 0;
    const uint64_t memory = code->code.constraint_length - 1;
    const uint64_t warm_up = sent > steps ? 16 + 4 * memory * sent / (sent - steps) : LONGEST;
    return (uint32_t)(warm_up < LONGEST ? warm_up : LONGEST);
}
