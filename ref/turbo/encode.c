/* Any turbo code, one bit at a time. */
#include <softbit/ref/turbo.h>
#include <stdlib.h>
#include <string.h>

#include "spec/turbo/code.h"

/* The sum over the delays d of polynomial_d w(t - d), with w = 0 before the start. */
static uint8_t filter(uint32_t polynomial, uint32_t memory, const uint8_t *w, size_t t) {
    uint8_t sum = 0;
    for (size_t delay = 0; delay <= memory && delay <= t; delay++)
        sum ^= polynomial >> (memory - delay) & w[t - delay];
    return sum;
}

/* `all` is indexed by SOFTBIT_TURBO_BIT(), and has the encoder's first `given` inputs. The later
 * ones cancel the feedback, so that zeros enter the register. */
static void run_encoder(uint8_t *all, uint8_t *w, const turbo_code *code, uint32_t encoder,
                        size_t given) {
    const turbo_constituent *c = &code->constituents[encoder];
    for (size_t t = 0; t < code->block + c->tail; t++) {
        uint8_t *outputs = all + SOFTBIT_TURBO_BIT(t, encoder, 0);
        w[t] = 0;
        const uint8_t feedback = filter(c->feedback, c->memory, w, t);
        if (t >= given)
            outputs[0] = feedback;
        w[t] = outputs[0] ^ feedback;
        for (uint32_t i = 0; i < c->parities; i++)
            outputs[1 + i] = filter(c->parity[i], c->memory, w, t);
    }
}

typedef struct {
    uint32_t *permutation, *inverse, *order;
    uint8_t *all, *w;
} workspace;

static softbit_status encode(const workspace *room, const turbo_code *code, uint8_t *codeword,
                             const uint8_t *bits) {
    if (!room->permutation || !room->inverse || !room->order || !room->all || !room->w)
        return SOFTBIT_ERR_MEMORY;
    TRY(softbit_turbo_code_permutation(room->permutation, room->inverse, code));
    uint8_t *all = room->all;
    for (size_t t = 0; t < code->k; t++)
        all[SOFTBIT_TURBO_BIT(t, 0, 0)] = (uint8_t)get_bit(bits, t);
    run_encoder(all, room->w, code, 0, code->k);
    for (size_t t = 0; t < code->block; t++)
        all[SOFTBIT_TURBO_BIT(t, 1, 0)] = all[SOFTBIT_TURBO_BIT(room->permutation[t], 0, 0)];
    run_encoder(all, room->w, code, 1, code->block);

    softbit_turbo_code_list(room->order, code);
    memset(codeword, 0, bytes_for_bits(code->length));
    for (size_t i = 0; i < code->length; i++)
        set_bit(codeword, i, all[room->order[i]]);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_turbo_encode(uint8_t *codeword, const uint8_t *bits,
                                        const softbit_turbo_code *code) {
    if (!codeword || !bits)
        return SOFTBIT_ERR_NULL;
    turbo_code known;
    TRY(softbit_turbo_code_read(&known, code));
    const size_t steps = known.block + SOFTBIT_TURBO_MAX_MEMORY;
    const workspace room = {.permutation = calloc(known.block, sizeof(uint32_t)),
                            .inverse = calloc(known.block, sizeof(uint32_t)),
                            .order = calloc(known.length, sizeof(uint32_t)),
                            .all = calloc(SOFTBIT_TURBO_BIT(steps, 0, 0), 1),
                            .w = calloc(steps, 1)};
    const softbit_status status = encode(&room, &known, codeword, bits);
    free(room.permutation);
    free(room.inverse);
    free(room.order);
    free(room.all);
    free(room.w);
    return status;
}
