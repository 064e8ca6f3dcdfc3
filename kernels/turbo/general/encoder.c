/* Any turbo code. The recursions take eight steps at a time, from tables. Their outputs are spread
 * to a byte a bit, from which the interleaver and the codeword's order each pick with one load. */
#include "spec/turbo/code.h"
#include "turbo/general/kernels.h"

/* What eight steps give: the next state in the low byte, and above it a byte for each parity. The
 * code is linear, so the shares of the state and of the input add. */
typedef struct {
    uint32_t from_state[1 << SOFTBIT_TURBO_MAX_MEMORY], from_input[256];
} byte_table;

struct softbit_turbo_encoder {
    turbo_code code;
    byte_table tables[2];
    uint32_t *permutation; /* [block] */
    union {
        uint32_t *sources; /* [length] where each bit of a codeword is in `spread` */
        uint32_t *inverse; /* [block] before that, while the permutation is checked */
    };
    uint8_t *packed; /* the interleaved block */
    uint8_t *spread; /* a line for each output of each encoder */
    size_t pitch;
};

static size_t line_of(const softbit_turbo_encoder *e, uint32_t encoder, uint32_t output) {
    return (encoder * (1 + e->code.constituents[0].parities) + output) * e->pitch;
}

static unsigned sum_of_taps(uint32_t taps) { return (unsigned)__builtin_parity(taps); }

/* A state is the register, its newest bit on top. Returns the parities, the first in bit 0 and the
 * others a byte apart. */
static uint32_t step(const turbo_constituent *c, uint32_t *state, unsigned input) {
    const uint32_t cells = (input ^ sum_of_taps(*state & c->feedback)) << c->memory | *state;
    uint32_t parities = 0;
    for (uint32_t i = 0; i < c->parities; i++)
        parities |= sum_of_taps(cells & c->parity[i]) << 8 * i;
    *state = cells >> 1;
    return parities;
}

static uint32_t eight_steps(const turbo_constituent *c, uint32_t state, uint8_t inputs) {
    uint32_t parities = 0;
    for (size_t i = 0; i < 8; i++)
        parities = parities << 1 | step(c, &state, get_bit(&inputs, i));
    return parities << 8 | state;
}

/* A byte for each bit, the top one first. The product is a little-endian word. */
static void spread_byte(uint8_t *to, uint8_t byte) {
    uint64_t bytes = (byte * 0x8040201008040201 & 0x8080808080808080) >> 7;
    if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
        bytes = __builtin_bswap64(bytes);
    memcpy(to, &bytes, sizeof bytes);
}

/* Packs from[sources[i]]. */
static void pick_bits(uint8_t *packed, const uint8_t *from, const uint32_t *sources, size_t count) {
    for (; count >= 8; count -= 8, sources += 8) {
        const unsigned high = 8 * from[sources[0]] + 4 * from[sources[1]] + 2 * from[sources[2]];
        const unsigned low = 8 * from[sources[4]] + 4 * from[sources[5]] + 2 * from[sources[6]];
        *packed++ = (uint8_t)(16 * (high + from[sources[3]]) + low + from[sources[7]]);
    }
    if (count > 0)
        *packed = 0;
    for (size_t i = 0; i < count; i++)
        set_bit(packed, i, from[sources[i]]);
}

/* Reads `count` bits, and goes on to `steps` with the inputs that lead to state 0. */
static void run(softbit_turbo_encoder *e, uint32_t encoder, const uint8_t *bits, size_t count,
                size_t steps) {
    const turbo_constituent c = e->code.constituents[encoder];
    const byte_table *table = &e->tables[encoder];
    const size_t pitch = e->pitch;
    uint8_t *lines = e->spread + line_of(e, encoder, 0);
    uint32_t state = 0;
    size_t t = 0;
    for (; t + 8 <= count; t += 8) {
        const uint32_t outcome = table->from_state[state] ^ table->from_input[bits[t / 8]];
        state = outcome & 0xFF;
        spread_byte(lines + t, bits[t / 8]);
        for (uint32_t output = 1; output <= c.parities; output++)
            spread_byte(lines + output * pitch + t, (uint8_t)(outcome >> 8 * output));
    }
    for (; t < steps; t++) {
        lines[t] = (uint8_t)(t < count ? get_bit(bits, t) : sum_of_taps(state & c.feedback));
        const uint32_t parities = step(&c, &state, lines[t]);
        for (uint32_t i = 0; i < c.parities; i++)
            lines[(1 + i) * pitch + t] = (uint8_t)(parities >> 8 * i);
    }
}

softbit_status softbit_turbo_encode(softbit_turbo_encoder *encoder, uint8_t *codeword,
                                    const uint8_t *bits) {
    if (!encoder || !codeword || !bits)
        return SOFTBIT_ERR_NULL;
    const turbo_code *code = &encoder->code;
    run(encoder, 0, bits, code->k, code->block + code->constituents[0].tail);
    pick_bits(encoder->packed, encoder->spread, encoder->permutation, code->block);
    run(encoder, 1, encoder->packed, code->block, code->block + code->constituents[1].tail);
    pick_bits(codeword, encoder->spread, encoder->sources, code->length);
    return SOFTBIT_OK;
}

static softbit_status make_tables(softbit_turbo_encoder *e) {
    const turbo_code *code = &e->code;
    TRY(softbit_turbo_code_permutation(e->permutation, e->inverse, code));
    softbit_turbo_code_list(e->sources, code);
    for (size_t i = 0; i < code->length; i++) {
        const code_bit bit = code_bit_of(e->sources[i]);
        e->sources[i] = (uint32_t)line_of(e, bit.encoder, bit.output) + bit.step;
    }
    for (int i = 0; i < 2; i++) {
        const turbo_constituent *c = &code->constituents[i];
        for (uint32_t state = 0; state < 1U << c->memory; state++)
            e->tables[i].from_state[state] = eight_steps(c, state, 0);
        for (uint32_t inputs = 0; inputs < 256; inputs++)
            e->tables[i].from_input[inputs] = eight_steps(c, 0, (uint8_t)inputs);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_turbo_encoder_build(arena *memory, const void *given, const void *config) {
    (void)config;
    turbo_code code;
    TRY(softbit_turbo_code_read(&code, given));
    const size_t pitch = code.block + SOFTBIT_TURBO_MAX_MEMORY;
    const size_t lines = 2 + code.constituents[0].parities + code.constituents[1].parities;
    softbit_turbo_encoder *e = ARENA_TAKE(memory, softbit_turbo_encoder, 1);
    uint32_t *permutation = ARENA_TAKE(memory, uint32_t, code.block);
    uint32_t *sources = ARENA_TAKE(memory, uint32_t, max_size(code.length, code.block));
    uint8_t *packed = ARENA_TAKE(memory, uint8_t, bytes_for_bits(code.block));
    uint8_t *spread = ARENA_TAKE(memory, uint8_t, lines * pitch);
    if (!e)
        return SOFTBIT_OK;
    e->code = code;
    e->permutation = permutation;
    e->sources = sources;
    e->packed = packed;
    e->spread = spread;
    e->pitch = pitch;
    return make_tables(e);
}

softbit_status softbit_turbo_encoder_size(size_t *bytes, const softbit_turbo_code *code) {
    return object_size(softbit_turbo_encoder_build, bytes, code, NULL);
}

softbit_status softbit_turbo_encoder_init(softbit_turbo_encoder **encoder, void *memory,
                                          size_t bytes, const softbit_turbo_code *code) {
    return object_init(softbit_turbo_encoder_build, encoder, memory, bytes, code, NULL);
}
