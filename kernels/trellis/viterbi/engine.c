#include "trellis/viterbi/engine.h"

static void fill_labels(const viterbi_engine *engine) {
    const conv_taps *taps = &engine->taps;
    const size_t memory = taps->memory, row = engine->row, mask = engine->states - 1;
    const unsigned oldest_taps = conv_label(taps, 1U << memory);
    for (size_t phase = 0; phase < memory; phase++)
        for (size_t lane = 0; lane < row; lane++) {
            const size_t ring = lane & mask, newest = memory - 1 - phase;
            const size_t state = (ring >> newest | ring << (memory - newest)) & mask;
            /* On a lane's own path, the bit that left the register equals the one that came. */
            const unsigned own =
                conv_label(taps, (unsigned)((state & 1) << memory | state)) ^ taps->inverted;
            for (size_t table = 0; table < engine->tables; table++) {
                uint8_t *labels = engine->labels + (table * memory + phase) * 2 * row;
                labels[lane] = (own >> table * TABLE_BITS) % TABLE_BYTES;
                labels[row + lane] = ((own ^ oldest_taps) >> table * TABLE_BITS) % TABLE_BYTES;
            }
        }
}

static void fill_spreads(const viterbi_engine *engine) {
    const size_t n = engine->taps.outputs;
    for (size_t i = 0; i < n; i++)
        for (size_t entry = 0; entry < TABLE_BYTES; entry++) {
            const size_t value = entry / engine->table_bytes * n + i;
            engine->spreads[i * TABLE_BYTES + entry] =
                (uint8_t)(2 * value + (entry >> i % TABLE_BITS & 1));
        }
}

void softbit_viterbi_lay_out(viterbi_engine *engine, arena *memory, size_t steps,
                             size_t forward_rounds, size_t backward_rounds) {
    const size_t n = engine->taps.outputs, rounds = forward_rounds + backward_rounds;
    engine->states = (size_t)1 << engine->taps.memory;
    engine->row = max_size(engine->states, WIDEST_VECTOR);
    engine->tables = divide_up(n, TABLE_BITS);
    engine->table_bytes = (size_t)1 << min_size(n, TABLE_BITS);
    engine->survey_shift = USUAL_SHIFT;

    engine->labels = arena_take(memory, engine->tables * engine->taps.memory * 2, engine->row);
    engine->lane_states = ARENA_TAKE(memory, uint8_t, engine->row);
    engine->spreads = arena_take(memory, n, TABLE_BYTES);
    for (size_t table = 0; table < engine->tables; table++)
        engine->costs[table] = arena_take_padded(memory, steps, engine->table_bytes, WIDEST_VECTOR);
    for (direction way = FORWARD; way <= BACKWARD; way++) {
        engine->metrics[way] = ARENA_TAKE(memory, uint8_t, engine->row);
        engine->history[way] =
            arena_take_padded(memory, way == FORWARD ? forward_rounds : backward_rounds,
                              2 * engine->states, engine->row - engine->states);
    }
    engine->states_passed = ARENA_TAKE(memory, uint8_t, rounds + 1);
    engine->path = arena_take_padded(memory, 1 + bytes_for_bits(rounds * engine->taps.memory), 1,
                                     sizeof(uint64_t));
    engine->codeword = arena_take_padded(memory, bytes_for_bits(steps), n, sizeof(uint64_t));
    engine->encoding = ARENA_TAKE(memory, code_tables, 1);
    if (!engine->encoding)
        return;
    for (size_t lane = 0; lane < engine->row; lane++)
        engine->lane_states[lane] = (uint8_t)(lane & (engine->states - 1));
    fill_labels(engine);
    fill_spreads(engine);
    fill_code_tables(engine->encoding, &engine->taps);
}

/* Each state is its round's bits, so the path is the states in a row. */
static void pack_path(const viterbi_engine *engine, size_t steps, size_t rounds) {
    const int memory = (int)engine->taps.memory;
    const uint8_t *states = engine->states_passed;
    uint8_t *to = engine->path;
    uint64_t bits = 0;
    int held = 8 - memory - (int)(rounds * (size_t)memory - steps); /* not yet written */
    for (size_t round = 0; round <= rounds; round++) {
        bits = bits << memory | states[round];
        held += memory;
        if (held < 48)
            continue;
        put_top_bytes(to, bits << (64 - held), 8);
        to += 6;
        held -= 48;
    }
    put_top_bytes(to, bits << 1 << (63 - held), 8);
}

/* The two directions share a loop, as each load waits for the last. */
bool softbit_viterbi_trace(const viterbi_engine *engine, size_t state, size_t steps,
                           size_t backward_rounds) {
    const size_t states = engine->states, rounds = divide_up(steps, engine->taps.memory);
    const size_t forward_rounds = rounds - backward_rounds;
    const uint8_t *first = engine->history[FORWARD], *before = first + 2 * states * forward_rounds;
    const uint8_t *last = engine->history[BACKWARD], *after = last + 2 * states * backward_rounds;
    uint8_t *earlier = engine->states_passed + forward_rounds, *later = earlier;
    unsigned carries = engine->metrics[FORWARD][state] + 1U; /* 256 from a metric of 255 */
    *earlier = (uint8_t)state;
    for (size_t later_state = state; before != first;) {
        before -= 2 * states;
        carries |= before[states + state] + 1U;
        state = *--earlier = before[state];
        if (after == last)
            continue;
        after -= 2 * states;
        carries |= after[states + later_state] + 1U;
        later_state = *++later = after[later_state];
    }
    pack_path(engine, steps, rounds);
    return carries > UNREACHED;
}

void softbit_viterbi_read_bits(const viterbi_engine *engine, uint8_t *bits, size_t first,
                               size_t k) {
    const size_t bytes = bytes_for_bits(k);
    const uint8_t *path = engine->path + first / 8;
    memcpy(bits, path + 1, bytes);
    for (unsigned age = 1; engine->taps.feedback >> age; age++)
        if (engine->taps.feedback >> age & 1)
            for (size_t i = 0; i < bytes; i++)
                bits[i] ^= (uint8_t)((path[i] << 8 | path[i + 1]) >> age);
    if (k % 8)
        bits[bytes - 1] &= (uint8_t)(0xFF00 >> k % 8);
}

void softbit_viterbi_encode_path(const viterbi_engine *engine, size_t first, size_t steps) {
    const uint8_t *path = engine->path + first / 8;
    const code_tables *encoding = engine->encoding;
    uint8_t *codeword = engine->codeword;
    const size_t n = engine->taps.outputs;
    for (size_t i = 0; 8 * i < steps; i++) /* whole words, which overlap */
        put_top_bytes(codeword + i * n, code_of(encoding, path[i], path[i + 1]), 8);
}
