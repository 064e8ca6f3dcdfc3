#include <softbit/ldpc.h>

#include "base/common.h"
#include "fuzz/objects.h"
#include "links/stimuli/ldpc_codes.h"

static softbit_ldpc_code pick_table(trial *self) {
    softbit_ldpc_code code = random_ldpc_table(&self->random, &self->buffers, pick(self, 1, 80));
    int16_t *shifts = (int16_t *)code.shifts;
    for (uint32_t changes = pick(self, 0, 1) * pick(self, 0, 40); changes > 0; changes--)
        shifts[pick(self, 0, code.rows * code.columns - 1)] =
            (int16_t)(pick(self, 0, 1) ? UINT32_MAX : pick_rashly(self, 0, 100));
    code.punctured = pick_rashly(self, 0, 2);
    return code;
}

static softbit_ldpc_code pick_code(trial *self) {
    softbit_ldpc_code code = {0};
    if (pick(self, 0, 2) == 0) {
        code = pick_table(self);
    } else {
        code.graph = pick_rashly(self, 1, 2);
        code.lifting = pick_rashly(self, 2, SOFTBIT_LDPC_NR_MAX_LIFTING) >> pick(self, 0, 5);
        if (pick(self, 0, 9) > 0)
            code.lifting = (uint32_t)softbit_ldpc_lifting_at_least(code.lifting);
        code.rows = pick_rashly(self, 4, 46);
    }
    code.size = pick_size(self, sizeof code);
    code.fillers = pick_rashly(self, 0, 1000) >> pick(self, 0, 12);
    return code;
}

static void use(trial *self, softbit_ldpc_encoder *encoder, softbit_ldpc_decoder *decoder,
                const softbit_ldpc_code *code) {
    size_t k, length, soft_bits;
    if (softbit_ldpc_code_sizes(&k, &length, &soft_bits, code) != SOFTBIT_OK)
        return;
    softbit_ldpc_encode(encoder, TRIAL_BUFFER(self, uint8_t, bytes_for_bits(length)),
                        TRIAL_BUFFER(self, uint8_t, bytes_for_bits(k)), code);

    softbit_ldpc_options options = {.size = pick_size(self, sizeof options)};
    options.algorithm = (softbit_algorithm)pick_rashly(self, 0, SOFTBIT_LOGMAP);
    options.iterations = pick(self, 1, 3);
    options.stop = (softbit_stop)pick_rashly(self, 0, SOFTBIT_STOP_CRC16);
    const size_t blocks = pick(self, 0, 1 + 300 / code->lifting);
    uint8_t *bits = TRIAL_BUFFER(self, uint8_t, blocks * bytes_for_bits(k));
    softbit_llr *soft = TRIAL_BUFFER(self, softbit_llr, blocks * soft_bits);
    softbit_ldpc_result *results = TRIAL_BUFFER(self, softbit_ldpc_result, blocks);
    const softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, blocks * length);
    if (softbit_ldpc_decode(decoder, bits, soft, results, llr, code, blocks, &options) !=
        SOFTBIT_OK)
        return;
    for (size_t block = 0; block < blocks; block++)
        MUST(are_signs_of(bits + block * bytes_for_bits(k), soft + block * soft_bits, k, 1));
}

/* The objects serve their own code, then any other, then their own again. */
void ldpc_trial(trial *self) {
    const softbit_ldpc_code largest = pick_code(self), other = pick_code(self);
    softbit_ldpc_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    const softbit_ldpc_code *given = pick(self, 0, 3) ? &largest : NULL;
    softbit_ldpc_encoder *encoder;
    softbit_ldpc_decoder *decoder;
    TRIAL_OBJECT(self, softbit_ldpc_encoder, encoder, given, &config);
    TRIAL_OBJECT(self, softbit_ldpc_decoder, decoder, given, &config);
    use(self, encoder, decoder, &largest);
    use(self, encoder, decoder, &other);
    use(self, encoder, decoder, &largest);
}
