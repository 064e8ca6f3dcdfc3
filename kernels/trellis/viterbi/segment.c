#include "trellis/viterbi/segment.h"

enum { LEAST_STEPS = 512 };  /* enough to tell the right alignment at any useful SNR */
enum { CLEARLY_BETTER = 8 }; /* bits of evidence */
/* More of those for a stream's last, shorter segment, where noise comes close to its bound. */
enum { SHORT_SEGMENT_DOUBT = 20 };

#define STREAM_KERNELS(decoder) SIMD_PICK(viterbi_stream_kernels, (decoder)->engine.backend)

void softbit_segments_lay_out(segment_decoder *decoder, arena *memory, const puncturing *pattern) {
    const conv_taps *taps = &decoder->engine.taps;
    const size_t n = taps->outputs, unit = 8 * (size_t)taps->memory;
    decoder->period = pattern->period;
    decoder->slots = pattern->period * n;
    for (size_t slot = 0; slot < decoder->slots; slot++)
        decoder->sent_slots += pattern->sent[slot / n] >> slot % n & 1;
    decoder->steps = round_up(LEAST_STEPS, unit);
    decoder->depth = round_up(
        merging_steps(8, taps->memory, pattern->period, decoder->sent_slots, decoder->steps), unit);
    const unsigned label_of_ones = conv_label(taps, (2U << taps->memory) - 1);
    decoder->transparent = label_of_ones == (1U << n) - 1;
    decoder->state.delay = (uint32_t)(decoder->depth + decoder->steps + 2 * pattern->period);

    softbit_viterbi_lay_out(&decoder->engine, memory, decoder->steps,
                            (decoder->depth + decoder->steps) / taps->memory, 0);
    decoder->gaps = arena_take_padded(memory, decoder->slots, 1, 0);
    decoder->unturned =
        arena_take_padded(memory, values_per_segment(decoder), sizeof(softbit_llr), WIDEST_VECTOR);
    decoder->llr = ARENA_TAKE(memory, softbit_llr, decoder->steps * n);
    decoder->kept_metrics = ARENA_TAKE(memory, uint8_t, decoder->engine.row);
    for (size_t slot = 0; decoder->gaps && slot < decoder->slots; slot++)
        for (size_t at = slot; !(pattern->sent[at / n % pattern->period] >> at % n & 1); at++)
            decoder->gaps[slot]++;
}

static size_t history_bytes(const viterbi_engine *engine, size_t steps) {
    return steps / engine->taps.memory * 2 * engine->states;
}

void softbit_segments_restart(segment_decoder *decoder) {
    const viterbi_engine *engine = &decoder->engine;
    decoder->reading = (alignment){0};
    decoder->exponent = 0;
    decoder->best_margin = INT32_MAX;
    decoder->state = (softbit_viterbi_stream_state){.delay = decoder->state.delay};
    memset(decoder->kept_metrics, 0, engine->row);
    memset(engine->history[FORWARD], 0, history_bytes(engine, decoder->depth));
}

/* ---- One reading of a segment ---- */

typedef struct {
    alignment reading;
    const softbit_llr *llr; /* n for each step */
    size_t taken, steps;    /* values, and the steps that they reach into */
    int shift;              /* from LLRs to costs */
    bool saturated;
    int32_t margin; /* in bits of evidence: the stream is in lock above 0 */
} trial;

static void place_values(const segment_decoder *decoder, trial *read, segment_values values) {
    const size_t n = decoder->engine.taps.outputs, length = decoder->steps * n;
    const size_t count = min_size(values.count, values_per_segment(decoder));
    STREAM_KERNELS(decoder)->unturn(decoder->unturned, values.llr, count, read->reading.phase);
    if (decoder->sent_slots == decoder->slots && read->reading.slot % n == 0 && count >= length) {
        read->llr = decoder->unturned;
        read->taken = length;
        read->steps = decoder->steps;
        return;
    }
    softbit_llr *llr = memset(decoder->llr, 0, length * sizeof *llr);
    size_t slot = read->reading.slot, at = slot % n, taken = 0;
    for (; taken < count && at + decoder->gaps[slot] < length; taken++) {
        const size_t advance = decoder->gaps[slot] + 1U;
        at += advance;
        llr[at - 1] = decoder->unturned[taken];
        slot += advance;
        slot -= slot >= decoder->slots ? decoder->slots : 0;
    }
    read->llr = llr;
    read->taken = taken;
    read->steps = taken < values.count ? decoder->steps : divide_up(at, n);
}

/* Runs the engine on from its metrics. Steps past the values cost nothing. Noise has
 * 2^(steps + memory) paths to choose from, which the margin allows for. */
static trial try_reading(const segment_decoder *decoder, alignment reading, segment_values values,
                         int shift) {
    const viterbi_engine *engine = &decoder->engine;
    const size_t memory = engine->taps.memory;
    trial read = {.reading = reading, .shift = shift};
    place_values(decoder, &read, values);
    const size_t steps = round_up(read.steps, memory);
    COSTS(engine)->write_costs(engine, read.llr, steps, shift);
    PASSES(engine)->advance(engine, steps, decoder->depth / memory);
    const size_t best = COSTS(engine)->best_state(engine, engine->metrics[FORWARD]);
    read.saturated = softbit_viterbi_trace(engine, best, decoder->depth + steps, 0);
    softbit_viterbi_encode_path(engine, decoder->depth, steps);
    read.margin = STREAM_KERNELS(decoder)->evidence(read.llr, engine->codeword,
                                                    steps * engine->taps.outputs, shift) -
                  (int32_t)(read.steps + 2 * memory);
    if (read.steps < decoder->steps)
        read.margin -= SHORT_SEGMENT_DOUBT;
    return read;
}

static int32_t margin_alone(const segment_decoder *decoder, alignment reading,
                            segment_values values, int shift) {
    memset(decoder->engine.metrics[FORWARD], 0, decoder->engine.row);
    return try_reading(decoder, reading, values, shift).margin;
}

/* Gives the engine the last segment's metrics, at the gain 2^exponent. */
static void restore_metrics(const segment_decoder *decoder, int exponent) {
    const viterbi_engine *engine = &decoder->engine;
    uint8_t *metrics = memcpy(engine->metrics[FORWARD], decoder->kept_metrics, engine->row);
    const int change = exponent - decoder->exponent;
    if (change == 0)
        return;
    const size_t least = metrics[COSTS(engine)->best_state(engine, metrics)];
    const size_t by = min_size((size_t)(change < 0 ? -change : change), 8);
    for (size_t i = 0; i < engine->row; i++)
        metrics[i] = (uint8_t)(change < 0 ? (metrics[i] - least) >> by
                                          : min_size((metrics[i] - least) << by, UNREACHED));
}

/* Goes on from the last segment, at the first gain that does not saturate. */
static trial read_on(const segment_decoder *decoder, alignment reading, segment_values values,
                     int shift) {
    for (int halvings = 0;; halvings++) {
        restore_metrics(decoder, values.exponent + shift - halvings);
        const trial read = try_reading(decoder, reading, values, shift - halvings);
        if (!read.saturated || halvings == VITERBI_MOST_HALVINGS)
            return read;
    }
}

/* ---- Lock ---- */

enum { PHASES = 4 * SWAPS };

/* The turns come first, and then their mirrors. A turn by 90 degrees swaps I and Q, and negates
 * one of them. */
static qpsk_phase nth_phase(unsigned i) {
    const unsigned swap = i / 2 % SWAPS;
    const bool inverted = i % 2, mirrored = i >= PHASES / 2;
    const bool signs_differ = (swap != UNSWAPPED) != mirrored;
    return (qpsk_phase){swap, {inverted, inverted != signs_differ}};
}

/* Some readings fit alike and give different bits: at rate 5/6, negating every other value gives
 * another codeword. So the present reading is preferred, and then the earliest phase. */
static alignment search(const segment_decoder *decoder, segment_values values, int shift) {
    alignment best = decoder->reading;
    int32_t to_beat = margin_alone(decoder, best, values, shift) + CLEARLY_BETTER;
    for (unsigned i = 0; i < PHASES; i++)
        for (size_t slot = 0; slot < decoder->slots; slot++) {
            const alignment reading = {slot, nth_phase(i)};
            if (decoder->gaps[slot] > 0 || (decoder->transparent && reading.phase.negated[0]))
                continue;
            const int32_t margin = margin_alone(decoder, reading, values, shift);
            if (margin > 0 && margin > to_beat) {
                best = reading;
                to_beat = margin + CLEARLY_BETTER;
            }
        }
    return best;
}

static bool same_alignment(alignment a, alignment b) {
    return a.slot == b.slot && a.phase.swap == b.phase.swap &&
           a.phase.negated[0] == b.phase.negated[0] && a.phase.negated[1] == b.phase.negated[1];
}

/* At a low rate even a wrong reading may beat noise, so a falling margin starts a search too. */
static trial follow(segment_decoder *decoder, segment_values values, int shift) {
    trial read = read_on(decoder, decoder->reading, values, shift);
    const bool ending_in_lock = read.steps < decoder->steps / 2 && decoder->state.locked;
    if (ending_in_lock || (read.margin > 0 && read.margin >= decoder->best_margin / 2)) {
        decoder->best_margin =
            read.margin > decoder->best_margin ? read.margin : decoder->best_margin;
        decoder->state.locked = true;
        return read;
    }
    const alignment found = search(decoder, values, read.shift);
    decoder->state.realignments +=
        !same_alignment(found, decoder->reading) && decoder->state.locked_bits > 0;
    read = read_on(decoder, found, values, shift);
    decoder->best_margin = read.margin;
    decoder->state.locked = read.margin > 0;
    return read;
}

/* ---- From one segment to the next ---- */

/* The metrics in the kept history stay 0, so that only a segment's own can count as saturated. */
static void keep_survivors(segment_decoder *decoder, int exponent) {
    const viterbi_engine *engine = &decoder->engine;
    memcpy(decoder->kept_metrics, engine->metrics[FORWARD], engine->row);
    decoder->exponent = exponent;
    uint8_t *history = engine->history[FORWARD];
    const size_t passed = history_bytes(engine, decoder->steps);
    const size_t kept = history_bytes(engine, decoder->depth);
    for (size_t at = 0; at < kept; at += 2 * engine->states)
        memcpy(history + at, history + passed + at, engine->states);
}

static alignment alignment_after(const segment_decoder *decoder, const trial *read) {
    const size_t n = decoder->engine.taps.outputs;
    alignment next = read->reading;
    next.slot = (next.slot / n + read->steps) * n % decoder->slots;
    if (read->taken % 2) {
        next.phase.swap = next.phase.swap == UNSWAPPED ? UNSWAPPED : SWAPS - next.phase.swap;
        next.phase.negated[0] = read->reading.phase.negated[1];
        next.phase.negated[1] = read->reading.phase.negated[0];
    }
    return next;
}

static void add_to_state(segment_decoder *decoder, const trial *read) {
    const viterbi_engine *engine = &decoder->engine;
    const size_t count = read->steps * engine->taps.outputs;
    decoder->state.bits += read->steps;
    if (!decoder->state.locked)
        return;
    decoder->state.locked_bits += read->steps;
    const sign_counts signs = COSTS(engine)->count_signs(read->llr, engine->codeword, count);
    decoder->state.received += signs.received;
    decoder->state.errors += signs.errors;
}

size_t softbit_segments_decode(segment_decoder *decoder, uint8_t *bits, size_t *bit_count,
                               segment_values values, bool last) {
    viterbi_engine *engine = &decoder->engine;
    const size_t k = bits_in_values(decoder, values.count);
    const int shift = survey_for_costs(engine, values.llr, values.count, k).shift;
    const trial read = follow(decoder, values, shift);

    const size_t first = decoder->state.bits == 0 ? decoder->depth : 0;
    const bool ends = last && read.taken == values.count;
    *bit_count = read.steps + (ends ? decoder->depth : 0) - first;
    softbit_viterbi_read_bits(engine, bits, first, *bit_count);
    add_to_state(decoder, &read);
    decoder->reading = alignment_after(decoder, &read);
    keep_survivors(decoder, values.exponent + read.shift);
    return read.taken;
}
