#include <softbit/ref/convolutional.h>
#include <stdlib.h>
#include <string.h>

#include "core/config.h"
#include "spec/trellis/conv_code.h"

/* The sum, modulo 2, of tap d times w(t - d). Bit d of `history` is w(t - d). */
static unsigned filtered(unsigned taps, unsigned history) {
    unsigned sum = 0;
    for (unsigned d = 0; d < SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH; d++)
        sum ^= taps >> d & history >> d & 1;
    return sum;
}

/* Runs the register from `state`, and returns where it ends. `codeword` may be NULL. */
static unsigned run(uint8_t *codeword, const uint8_t *bits, const conv_taps *taps, unsigned state,
                    size_t k, size_t steps) {
    for (size_t t = 0; t < steps; t++) {
        unsigned history = state << 1;
        if (t < k) /* the tail shifts zeros in */
            history |= get_bit(bits, t) ^ filtered(taps->feedback, history);
        for (size_t i = 0; codeword && i < taps->outputs; i++)
            set_bit(codeword, t * taps->outputs + i,
                    filtered(taps->generators[i], history) ^ (taps->inverted >> i & 1));
        state = history % (1U << taps->memory);
    }
    return state;
}

softbit_status softbit_ref_conv_encode(uint8_t *codeword, const uint8_t *bits,
                                       const softbit_conv_code *code, size_t k, softbit_ends ends) {
    if (!codeword || !bits)
        return SOFTBIT_ERR_NULL;
    conv_taps taps;
    size_t steps;
    TRY(softbit_conv_read_code(&taps, code));
    TRY(softbit_conv_steps(&steps, &taps, k, ends));
    unsigned start = 0;
    if (ends == SOFTBIT_TAIL_BITING) {
        unsigned circles = 0;
        for (unsigned state = 0; state < 1U << taps.memory; state++)
            if (run(NULL, bits, &taps, state, k, steps) == state) {
                start = state;
                circles++;
            }
        if (circles != 1)
            return SOFTBIT_ERR_NO_TAIL_BITING;
    }
    memset(codeword, 0, bytes_for_bits(steps * taps.outputs));
    run(codeword, bits, &taps, start, k, steps);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_conv_decode(uint8_t *bits, double *soft, const double *llr,
                                       const softbit_conv_code *code, size_t k,
                                       const softbit_conv_options *options) {
    if (!bits || !llr)
        return SOFTBIT_ERR_NULL;
    softbit_conv_options known;
    conv_taps taps;
    size_t steps;
    softbit_trellis trellis;
    softbit_branch branches[SOFTBIT_CONV_BRANCHES(SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH)];
    TRY(READ_CONFIG(known, options));
    TRY(softbit_conv_read_code(&taps, code));
    TRY(softbit_conv_steps(&steps, &taps, k, known.ends));
    TRY(softbit_conv_trellis(&trellis, branches, code));

    double *posterior = calloc(steps, sizeof *posterior);
    if (!posterior)
        return SOFTBIT_ERR_MEMORY;
    const softbit_ref_siso_input input = {
        .size = sizeof input, .ends = known.ends, .code_llr = llr};
    const softbit_siso_options how = {
        .size = sizeof how, .algorithm = known.algorithm, .output = SOFTBIT_POSTERIOR};
    const softbit_status status =
        softbit_ref_siso_decode(posterior, NULL, &trellis, &input, steps, &how, NULL);
    if (status == SOFTBIT_OK) {
        memset(bits, 0, bytes_for_bits(k));
        for (size_t i = 0; i < k; i++)
            set_bit(bits, i, posterior[i] < 0);
        if (soft)
            memcpy(soft, posterior, k * sizeof *soft);
    }
    free(posterior);
    return status;
}
