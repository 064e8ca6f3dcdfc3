#include <softbit/turbo.h>

#include "base/common.h"
#include "fuzz/objects.h"

enum { MOST_K = 9000, MOST_ORDER = 200, MOST_PATTERN = 24 };

static softbit_turbo_constituent pick_constituent(trial *self) {
    static const softbit_turbo_constituent usual[] = {
        {07, {05}, 0}, {013, {015}, 0}, {023, {033, 025, 037}, 0}};
    softbit_turbo_constituent chosen = usual[pick(self, 0, COUNT_OF(usual) - 1)];
    if (pick(self, 0, 1)) {
        const uint32_t top = 1U << pick(self, 1, SOFTBIT_TURBO_MAX_MEMORY);
        chosen.feedback = pick_rashly(self, top, 2 * top - 1) | pick(self, 0, 1);
        for (uint32_t i = 0, count = pick(self, 1, 3); i < SOFTBIT_TURBO_MAX_PARITIES; i++)
            chosen.parity[i] = i < count ? pick_rashly(self, 1, 2 * top - 1) : 0;
    }
    chosen.tail = (softbit_turbo_tail)pick_rashly(self, 0, SOFTBIT_TAIL_INTERLEAVED);
    return chosen;
}

static const uint32_t *pick_interleaver(trial *self, const softbit_turbo_code *code) {
    size_t count = code->k;
    if (code->constituents[0].tail == SOFTBIT_TAIL_INTERLEAVED)
        for (uint32_t feedback = code->constituents[0].feedback; feedback > 1; feedback /= 2)
            count++;
    uint32_t *permutation = TRIAL_BUFFER(self, uint32_t, count);
    if (softbit_interleaver_random(permutation, count, pick(self, 0, 255)) == SOFTBIT_OK &&
        count > 0 && pick(self, 0, 15) == 15)
        permutation[rng_below(&self->random, (uint32_t)count)] =
            pick_rashly(self, 0, (uint32_t)count);
    return permutation;
}

static void pick_sent_bits(trial *self, softbit_turbo_code *code) {
    const uint32_t way = pick(self, 0, 7);
    if (way == 5 || way == 7) {
        const size_t length = pick(self, 0, MOST_PATTERN);
        char *pattern = TRIAL_BUFFER(self, char, length + 1);
        for (size_t i = 0; i < length; i++)
            pattern[i] = "1101,1,0,1, x"[pick(self, 0, 12)];
        pattern[length] = '\0';
        code->puncturing = pattern;
    }
    if (way >= 6) {
        code->order_length = pick(self, 0, MOST_ORDER) >> pick(self, 0, 3);
        uint32_t *order = TRIAL_BUFFER(self, uint32_t, code->order_length);
        const uint32_t steps = code->k + pick(self, 0, 9), outputs = pick(self, 1, 4);
        for (size_t i = 0; i < code->order_length; i++)
            order[i] =
                SOFTBIT_TURBO_BIT(rng_below(&self->random, steps), rng_below(&self->random, 2),
                                  rng_below(&self->random, outputs));
        code->order = order;
    }
}

static softbit_turbo_code pick_code(trial *self) {
    softbit_turbo_code code = {.size = pick_size(self, sizeof code)};
    if (pick(self, 0, 2) == 2) {
        code.standard = (softbit_turbo_standard)pick_rashly(self, 1, SOFTBIT_TURBO_CCSDS_1_6);
        code.k = pick(self, 0, 3) == 3 ? 1784 : pick_rashly(self, 40, 600);
    } else {
        code.k = pick(self, 0, 2000) >> pick(self, 0, 7);
        code.constituents[0] = pick_constituent(self);
        code.constituents[1] = pick(self, 0, 1) ? pick_constituent(self) : code.constituents[0];
        code.interleaver = pick_interleaver(self, &code);
    }
    pick_sent_bits(self, &code);
    return code;
}

void turbo_trial(trial *self) {
    const softbit_turbo_code code = pick_code(self);
    softbit_turbo_decoder_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.metric_bits = 8 * pick_rashly(self, 0, 2);
    softbit_turbo_encoder *encoder;
    softbit_turbo_decoder *decoder;
    TRIAL_OBJECT(self, softbit_turbo_encoder, encoder, &code);
    TRIAL_OBJECT(self, softbit_turbo_decoder, decoder, &code, &config);
    size_t length;
    MUST(softbit_turbo_code_length(&length, &code) == SOFTBIT_OK && code.k <= MOST_K);

    uint8_t *bits = TRIAL_BUFFER(self, uint8_t, bytes_for_bits(code.k));
    uint8_t *codeword = TRIAL_BUFFER(self, uint8_t, bytes_for_bits(length));
    MUST(softbit_turbo_encode(encoder, codeword, bits) == SOFTBIT_OK);
    const softbit_turbo_options options = pick_turbo_options(self);
    softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, length),
                *soft = TRIAL_BUFFER(self, softbit_llr, code.k);
    if (softbit_turbo_decode(decoder, bits, soft, NULL, llr, &options) != SOFTBIT_OK)
        return;
    MUST(are_signs_of(bits, soft, code.k, 1));
    softbit_turbo_write_extrinsic(decoder, TRIAL_BUFFER(self, softbit_llr, code.k),
                                  pick_rashly(self, 0, 1));
    softbit_turbo_step(decoder, pick_rashly(self, 0, 1));
    MUST(softbit_turbo_read_codeword(decoder, llr, TRIAL_BUFFER(self, softbit_llr, length)) ==
         SOFTBIT_OK);
}
