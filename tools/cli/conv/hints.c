#include "cli/conv/hints.h"

#include <stdlib.h>
#include <string.h>

#include "base/common.h"

/* Any of four changes, each with one output's inversion changed or with none. */
enum { OTHER_CRC = 1, OTHER_LAYOUT = 2, OTHER_ORDER = 4, OTHER_END_FIRST = 8, CHANGES = 16 };
enum { MOST_FORMS = CHANGES * (SOFTBIT_TRELLIS_MAX_BITS + 1) };

/* Some programs write the tap on the current bit lowest. */
static uint32_t mirrored(uint32_t generator, unsigned length) {
    uint32_t taps = generator & SOFTBIT_CONV_INVERTED;
    for (unsigned d = 0; d < length; d++)
        taps |= (generator >> d & 1) << (length - 1 - d);
    return taps;
}

/* Changes `form`; false if it cannot be changed so. `inverted` counts the outputs from 1. */
static bool change_form(conv_form *form, unsigned changes, size_t inverted) {
    const softbit_conv_code given = form->code.code;
    const size_t outputs = form->code.outputs;
    if ((changes & OTHER_CRC && form->check == CHECK_NONE) ||
        (changes & OTHER_END_FIRST && given.feedback) ||
        (form->matched_bits && (changes > OTHER_CRC || inverted)))
        return false;
    form->algorithm = form->algorithm == CONV_VITERBI ? CONV_VITERBI : SOFTBIT_MAXLOG;
    form->check = changes & OTHER_CRC ? other_crc16(form->check) : form->check;
    form->sequential ^= (changes & OTHER_LAYOUT) != 0;
    for (size_t i = 0; i < outputs; i++) {
        uint32_t generator = given.generators[changes & OTHER_ORDER ? outputs - 1 - i : i];
        if (changes & OTHER_END_FIRST)
            generator = mirrored(generator, given.constraint_length);
        form->code.code.generators[i] = generator ^ (i + 1 == inverted ? SOFTBIT_CONV_INVERTED : 0);
    }
    return true;
}

static phrase describe(const conv_form *form, const conv_form *given, const invocation *call) {
    const uint32_t *generators = form->code.code.generators;
    phrase options = {""};
    if (memcmp(generators, given->code.code.generators, sizeof form->code.code.generators) != 0) {
        phrase_add(&options, "%s --generators", option_given(call, "code") ? " --code custom" : "");
        for (size_t i = 0; i < form->code.outputs; i++)
            phrase_add(&options, "%c%s%o", i == 0 ? '=' : ',',
                       generators[i] & SOFTBIT_CONV_INVERTED ? "-" : "",
                       (unsigned)conv_polynomial(generators[i]));
        if (form->code.ends != SOFTBIT_TERMINATED && !option_given(call, "ends"))
            phrase_add(&options, " --ends %s", choice_name(ends_choices, (int)form->code.ends));
    }
    if (form->sequential != given->sequential)
        phrase_add(&options, " --layout %s", form->sequential ? "sequential" : "interleaved");
    if (form->check != given->check)
        phrase_add(&options, " --crc %s", form->check == CHECK_CCSDS ? "ccsds" : "crc16");
    return options;
}

phrase find_conv_slip(const stream_start *start, const conv_form *given, const invocation *call) {
    conv_form *forms = ALLOCATE(conv_form, MOST_FORMS);
    block_reading *readings = ALLOCATE(block_reading, MOST_FORMS);
    size_t count = 0;
    for (unsigned changes = 0; changes < CHANGES; changes++)
        for (size_t inverted = 0; inverted <= given->code.outputs; inverted++) {
            conv_form *form = &forms[count];
            *form = *given;
            if (change_form(form, changes, inverted))
                readings[count++] = (block_reading){conv_codec(form), describe(form, given, call)};
        }
    const phrase slip = find_slip(start, readings, count, true, call);
    free(forms);
    free(readings);
    return slip;
}
