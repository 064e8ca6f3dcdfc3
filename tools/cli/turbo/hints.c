#include "cli/turbo/hints.h"

enum { MOST_FORMS = 3, MOST_ITERATIONS = 10 };

static turbo_settings for_trials(turbo_settings settings) {
    settings.judged = settings.single = true;
    settings.options.algorithm = SOFTBIT_SCALED;
    settings.options.iterations = MOST_ITERATIONS;
    if (settings.options.stop == SOFTBIT_STOP_NEVER)
        settings.options.stop = SOFTBIT_STOP_AGREEMENT;
    return settings;
}

/* The forms that the code has, from the given one on. Returns their number. */
static size_t list_forms(turbo_settings forms[MOST_FORMS], const turbo_settings *given) {
    forms[0] = forms[1] = forms[2] = for_trials(*given);
    if (has_layouts(&given->code)) {
        forms[1].layout =
            given->layout == LAYOUT_INTERLEAVED ? LAYOUT_SEQUENTIAL : LAYOUT_INTERLEAVED;
        return 2;
    }
    if (!is_ccsds(&given->code))
        return 1;
    forms[1].randomised = !given->randomised;
    forms[2].randomised = true;
    forms[2].randomiser = given->randomiser == RANDOMISER_LONG ? RANDOMISER_SHORT : RANDOMISER_LONG;
    return 3;
}

static phrase describe(const turbo_settings *form, const turbo_settings *given) {
    phrase options = {""};
    if (form->layout != given->layout)
        phrase_add(&options, " --layout %s", choice_name(layout_choices, (int)form->layout));
    if (form->randomised && !given->randomised)
        phrase_add(&options, " --derandomise");
    if (!form->randomised && given->randomised)
        phrase_add(&options, " no --derandomise%s",
                   given->randomiser == RANDOMISER_LONG ? " or --randomiser" : "");
    if (form->randomiser != given->randomiser)
        phrase_add(&options, " --randomiser %s",
                   choice_name(randomiser_choices, (int)form->randomiser));
    if (form->check != given->check)
        phrase_add(&options, " --crc %s", form->check == CHECK_CCSDS ? "ccsds" : "crc16-lte");
    return options;
}

phrase find_turbo_slip(const stream_start *start, const turbo_settings *given,
                       const invocation *call) {
    turbo_settings forms[2 * MOST_FORMS];
    block_reading readings[2 * MOST_FORMS];
    size_t count = list_forms(forms, given);
    if (other_crc16(given->check) != CHECK_NONE) {
        for (size_t i = 0; i < count; i++) {
            forms[count + i] = forms[i];
            forms[count + i].check = other_crc16(given->check);
        }
        count *= 2;
    }
    for (size_t i = 0; i < count; i++)
        readings[i] = (block_reading){turbo_codec(&forms[i]), describe(&forms[i], given)};
    return find_slip(start, readings, count, false, call);
}
