#include "cli/turbo_code.h"

#include "cli/error.h"

/* Each file in codes/ defines one. */
extern const turbo_code lte_code;

static const turbo_code *const codes[] = {
    [CODE_LTE] = &lte_code,
};

static const choice code_choices[] = {
    {"lte", CODE_LTE},
    {0},
};

static const choice layout_choices[] = {
    {"sequential", LAYOUT_SEQUENTIAL},
    {"interleaved", LAYOUT_INTERLEAVED},
    {"planar", LAYOUT_SEQUENTIAL},
    {0},
};

const option code_options[] = {
    OPTION(code_settings, name, "code", "NAME", "the turbo code", .choices = code_choices),
    OPTION(code_settings, k, "k", "K", "the information bits in a block, any CRC included",
           .required = true),
    OPTION(code_settings, layout, "layout", "NAME",
           "an LTE codeword as d0, d1 and d2 of K + 4 values each, or as K + 4 triples",
           .choices = layout_choices),
    {0},
};

const turbo_code *turbo_code_of(const code_settings *settings) { return codes[settings->name]; }

const char *turbo_code_name(const code_settings *settings) {
    return choice_name(code_choices, (int)settings->name);
}

void require_block_size(const code_settings *settings, size_t at_most, size_t at_least) {
    const size_t k = settings->k;
    if (k > 0 && at_most == k)
        return;
    if (at_most && at_least)
        fail("--k: found %zu, expected a block size of the %s code; the nearest are %zu and %zu", k,
             turbo_code_name(settings), at_most, at_least);
    fail("--k: found %zu, expected a block size of the %s code; the %s is %zu", k,
         turbo_code_name(settings), at_most ? "largest" : "smallest", at_most ? at_most : at_least);
}
