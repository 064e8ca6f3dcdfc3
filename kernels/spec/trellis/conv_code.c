#include "spec/trellis/conv_code.h"

#include "core/config.h"
#include "spec/trellis/plan.h"

static unsigned mirrored(unsigned polynomial, unsigned length) {
    unsigned taps = 0;
    for (unsigned d = 0; d < length; d++)
        taps |= (polynomial >> (length - 1 - d) & 1) << d;
    return taps;
}

softbit_status softbit_conv_read_code(conv_taps *taps, const softbit_conv_code *code) {
    if (!code)
        return SOFTBIT_ERR_NULL;
    softbit_conv_code known;
    TRY(READ_CONFIG(known, code));
    const unsigned length = known.constraint_length;
    if (length < 2 || length > SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH)
        return SOFTBIT_ERR_CONSTRAINT_LENGTH;
    if (known.feedback && known.feedback >> (length - 1) != 1)
        return SOFTBIT_ERR_FEEDBACK;
    *taps = (conv_taps){.memory = length - 1,
                        .feedback = known.feedback ? mirrored(known.feedback, length) : 1};
    for (unsigned i = 0; i < SOFTBIT_TRELLIS_MAX_BITS; i++) {
        if (known.generators[i] == 0)
            continue;
        if (known.generators[i] >> length || i != taps->outputs)
            return SOFTBIT_ERR_GENERATOR;
        taps->generators[taps->outputs++] = mirrored(known.generators[i], length);
    }
    return taps->outputs > 0 ? SOFTBIT_OK : SOFTBIT_ERR_GENERATOR;
}

softbit_status softbit_conv_steps(size_t *steps, const conv_taps *taps, size_t k,
                                  softbit_ends ends) {
    TRY(softbit_check_ends(ends, false));
    if (k == 0)
        return SOFTBIT_ERR_BLOCK_SIZE;
    if (k > SOFTBIT_CONV_MAX_K)
        return SOFTBIT_ERR_TOO_LARGE;
    *steps = k + (ends == SOFTBIT_TERMINATED ? taps->memory : 0);
    return SOFTBIT_OK;
}
