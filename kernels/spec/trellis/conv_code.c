#include "spec/trellis/conv_code.h"

#include "core/config.h"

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
        const uint32_t polynomial = known.generators[i] & ~(uint32_t)SOFTBIT_CONV_INVERTED;
        if (polynomial == 0 || polynomial >> length || i != taps->outputs)
            return SOFTBIT_ERR_GENERATOR;
        taps->inverted |= (unsigned)(polynomial != known.generators[i]) << i;
        taps->generators[taps->outputs++] = mirrored(polynomial, length);
    }
    return taps->outputs > 0 ? SOFTBIT_OK : SOFTBIT_ERR_GENERATOR;
}

softbit_status softbit_conv_steps(size_t *steps, const conv_taps *taps, size_t k,
                                  softbit_ends ends) {
    if ((unsigned)ends > SOFTBIT_UNKNOWN_START)
        return SOFTBIT_ERR_ENDS;
    if (k == 0)
        return SOFTBIT_ERR_BLOCK_SIZE;
    if (k > SOFTBIT_CONV_MAX_K)
        return SOFTBIT_ERR_TOO_LARGE;
    *steps = k + (ends == SOFTBIT_TERMINATED ? taps->memory : 0);
    return SOFTBIT_OK;
}

softbit_status softbit_conv_trellis(softbit_trellis *trellis, softbit_branch *branches,
                                    const softbit_conv_code *code) {
    if (!trellis || !branches)
        return SOFTBIT_ERR_NULL;
    conv_taps taps;
    TRY(softbit_conv_read_code(&taps, code));
    const unsigned states = 1U << taps.memory;
    for (unsigned w = 0; w < 2 * states; w++)
        branches[w] = (softbit_branch){.from = (uint16_t)(w / 2),
                                       .to = (uint16_t)(w % states),
                                       .input = (uint8_t)__builtin_parity(w & taps.feedback),
                                       .code = (uint8_t)(conv_label(&taps, w) ^ taps.inverted)};
    *trellis = (softbit_trellis){.size = sizeof *trellis,
                                 .states = states,
                                 .branch_count = 2 * states,
                                 .input_bits = 1,
                                 .code_bits = taps.outputs,
                                 .branches = branches};
    return SOFTBIT_OK;
}

softbit_status softbit_conv_code_length(size_t *length, const softbit_conv_code *code, size_t k,
                                        softbit_ends ends) {
    if (!length)
        return SOFTBIT_ERR_NULL;
    conv_taps taps;
    size_t steps;
    TRY(softbit_conv_read_code(&taps, code));
    TRY(softbit_conv_steps(&steps, &taps, k, ends));
    *length = steps * taps.outputs;
    return SOFTBIT_OK;
}
