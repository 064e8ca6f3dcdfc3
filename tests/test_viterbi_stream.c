#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support.h"

enum { K = 12000, MOST_VALUES = 3 * K, RECOVERY = 2000 };

typedef struct {
    softbit_conv_code code;
    softbit_viterbi_stream_config config;
    double esn0_db; /* where errors are rare */
} link;

#define CODE sizeof(softbit_conv_code)
#define CONFIG sizeof(softbit_viterbi_stream_config)
static const link links[] = {
    {{CODE, 7, 0, {0171, 0133 | SOFTBIT_CONV_INVERTED}}, {.size = CONFIG}, 2.5},
    {{CODE, 7, 0, {0171, 0133}}, {CONFIG, 0, 3, {5, 6}}, 5},
    {{CODE, 7, 0, {0171, 0133}}, {CONFIG, 0, 7, {0x45, 0x7A}}, 7},
    {{CODE, 7, 0, {0133, 0171, 0165}}, {.size = CONFIG}, 0.5},
    {{CODE, 5, 023, {023, 035}}, {.size = CONFIG}, 4},
};

typedef struct {
    uint8_t bits[K / 8];
    softbit_llr llr[MOST_VALUES];
    size_t count;
} signal;

static void send(signal *sent, const link *how, double esn0_db, rng *random) {
    static uint8_t codeword[MOST_VALUES / 8];
    size_t length;
    rng_bytes(random, sent->bits, sizeof sent->bits);
    ASSERT_OK(softbit_conv_code_length(&length, &how->code, K, SOFTBIT_TRUNCATED));
    ASSERT_OK(softbit_conv_encode(codeword, sent->bits, &how->code, K, SOFTBIT_TRUNCATED));
    rng_bpsk_llrs(random, sent->llr, codeword, length, esn0_db);
    const size_t n = length / K, period = how->config.period;
    sent->count = 0;
    for (size_t i = 0; i < length; i++)
        if (!period || how->config.puncturing[i % n] >> (period - 1 - i / n % period) & 1)
            sent->llr[sent->count++] = sent->llr[i];
}

typedef struct {
    uint8_t bits[SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES(MOST_VALUES)];
    size_t count;
    softbit_viterbi_stream_state state;
} decoded;

/* In calls of random lengths up to `longest`. It takes `floats` unless they are NULL. */
static decoded decode(const link *how, const softbit_llr *llr, const float *floats, size_t count,
                      uint32_t longest, softbit_isa isa) {
    softbit_viterbi_stream_config config = how->config;
    config.isa = isa;
    softbit_viterbi_stream *stream;
    ASSERT_OK(softbit_viterbi_stream_create(&stream, &how->code, &config));
    decoded out = {.state.size = sizeof out.state};
    rng cuts = {longest};
    size_t more;
    for (size_t at = 0, length; at < count; at += length, out.count += more) {
        length = rng_below(&cuts, longest + 1);
        length = min_size(length, count - at);
        uint8_t *to = out.bits + out.count / 8;
        ASSERT_OK(floats
                      ? softbit_viterbi_stream_decode_float(stream, to, &more, floats + at, length)
                      : softbit_viterbi_stream_decode(stream, to, &more, llr + at, length));
    }
    ASSERT_OK(softbit_viterbi_stream_finish(stream, out.bits + out.count / 8, &more));
    ASSERT_OK(softbit_viterbi_stream_get_state(stream, &out.state));
    cr_assert(more <= out.state.delay && out.state.delay <= SOFTBIT_VITERBI_STREAM_MAX_DELAY);
    out.count += more;
    cr_assert_eq(out.count, out.state.bits);
    softbit_viterbi_stream_destroy(stream);
    return out;
}

static decoded decode_whole(const link *how, const softbit_llr *llr, size_t count) {
    return decode(how, llr, NULL, count, 1000000, SOFTBIT_ISA_AUTO);
}

static size_t differences(const uint8_t *a, size_t from_a, const uint8_t *b, size_t from_b,
                          size_t count) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += get_bit(a, from_a + i) != get_bit(b, from_b + i);
    return total;
}

/* The errors in the last `count` bits, but for the very last, at the best offset and polarity. */
static size_t errors_at_end(const decoded *out, const signal *sent, size_t count) {
    enum { SLACK = 40 };
    size_t least = SIZE_MAX;
    for (size_t offset = 0; offset < SLACK; offset++) {
        const size_t length = count - 2 * (size_t)SLACK;
        const size_t wrong = differences(out->bits, out->count - count + offset, sent->bits,
                                         K - count + SLACK / 2, length);
        least = min_size(least, min_size(wrong, length - wrong));
    }
    return least;
}

static signal sent;

Test(viterbi_stream, cuts_and_instruction_sets_leave_no_trace) {
    static float floats[MOST_VALUES];
    rng random = {1};
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        send(&sent, &links[i], links[i].esn0_db - 3, &random);
        const size_t count = sent.count / 3;
        for (size_t at = 0; at < count; at++)
            floats[at] = 1e-4F * sent.llr[at + 1];
        for (int as_floats = 0; as_floats < 2; as_floats++) {
            const float *given = as_floats ? floats : NULL;
            const decoded whole = decode(&links[i], sent.llr + 1, given, count, 1000000, 0);
            FOR_EACH_BACKEND (backend) {
                const decoded cut = decode(&links[i], sent.llr + 1, given, count, i % 2 ? 3 : 2000,
                                           softbit_backend_isa(backend));
                cr_assert_arr_eq(&cut, &whole, sizeof cut, "link %zu", i);
            }
        }
    }
}

Test(viterbi_stream, it_has_the_error_rate_of_one_block) {
    static double nats[2 * K];
    const softbit_viterbi_options options = {.size = sizeof options, .ends = SOFTBIT_UNKNOWN_START};
    rng random = {1};
    size_t of_stream = 0, of_block = 0;
    for (int turn = 0; turn < 10; turn++) {
        send(&sent, &links[0], -1.5, &random);
        const decoded out = decode_whole(&links[0], sent.llr, sent.count);
        uint8_t bits[K / 8];
        softbit_viterbi_result result;
        ASSERT_OK(softbit_ref_llr_to_nats(nats, sent.llr, sent.count));
        ASSERT_OK(softbit_ref_viterbi_decode(bits, &result, nats, &links[0].code, K, &options));
        cr_assert_eq(out.count, K);
        of_stream += differences(out.bits, 0, sent.bits, 0, K);
        of_block += differences(bits, 0, sent.bits, 0, K);
        const double channel = 0.5 * erfc(sqrt(pow(10, -0.15)));
        cr_assert_float_eq((double)out.state.errors / (double)out.state.received, channel, 0.01);
    }
    cr_assert(of_block > 1000 && 100 * of_stream <= 104 * of_block, "%zu against %zu", of_stream,
              of_block);
}

static void turn_pairs(softbit_llr *llr, size_t count, unsigned phase) {
    for (size_t i = 0; i + 1 < count; i += 2) {
        const int first = llr[i + (phase & 1)], second = llr[i + 1 - (phase & 1)];
        llr[i] = (softbit_llr)(phase & 2 ? -first : first);
        llr[i + 1] = (softbit_llr)(phase & 4 ? -second : second);
    }
}

Test(viterbi_stream, it_can_be_joined_anywhere_in_any_phase) {
    rng random = {1};
    for (size_t i = 0; i < COUNT_OF(links); i++)
        for (unsigned phase = 0; phase < 8; phase++) {
            send(&sent, &links[i], links[i].esn0_db + 1, &random);
            turn_pairs(sent.llr, sent.count, phase);
            const size_t late = sent.count / 2 + rng_below(&random, 1000);
            const decoded out = decode_whole(&links[i], sent.llr + late, sent.count - late);
            cr_expect_eq(out.state.locked_bits, out.state.bits, "link %zu, phase %u", i, phase);
            cr_expect_eq(out.state.realignments, 0, "link %zu, phase %u", i, phase);
            cr_expect_eq(errors_at_end(&out, &sent, out.count - 100), 0, "link %zu, phase %u", i,
                         phase);
        }
}

/* The mirrors of this code are codewords too, so only the preference for a turn can be right. */
Test(viterbi_stream, rate_five_sixths_is_right_at_every_turn) {
    static const link how = {{CODE, 7, 0, {0171, 0133}}, {CONFIG, 0, 5, {0x15, 0x1A}}, 7};
    static const unsigned turns[] = {0, 3, 6, 5};
    rng random = {1};
    for (size_t i = 0; i < 2 * COUNT_OF(turns); i++) {
        send(&sent, &how, how.esn0_db, &random);
        turn_pairs(sent.llr, sent.count, turns[i / 2]);
        const size_t late = sent.count / 2 + i;
        const decoded out = decode_whole(&how, sent.llr + late, sent.count - late);
        cr_expect_eq(errors_at_end(&out, &sent, out.count - 100), 0, "turn %zu", i / 2);
    }
}

Test(viterbi_stream, it_recovers_from_slips_and_turns) {
    rng random = {1};
    for (size_t i = 0; i < COUNT_OF(links); i++)
        for (size_t slip = 0; slip < 4; slip++) {
            send(&sent, &links[i], links[i].esn0_db + 1, &random);
            const size_t at = sent.count / 4 * 2 - 2 * (size_t)rng_below(&random, 500);
            const size_t bits_after = (sent.count - at) * K / sent.count;
            if (slip == 0)
                turn_pairs(sent.llr + at, sent.count - at, 3);
            memmove(sent.llr + at, sent.llr + at + slip,
                    (sent.count - at - slip) * sizeof *sent.llr);
            const decoded out = decode_whole(&links[i], sent.llr, sent.count - slip);
            cr_expect_eq(errors_at_end(&out, &sent, bits_after - RECOVERY), 0, "link %zu, slip %zu",
                         i, slip);
            cr_expect(out.state.locked && (slip > 1 || out.state.realignments > 0));
        }
}

Test(viterbi_stream, it_follows_a_level_that_changes) {
    static float floats[MOST_VALUES];
    rng random = {1};
    send(&sent, &links[0], 4, &random);
    for (size_t i = 0; i < sent.count; i++)
        floats[i] = (float)(sent.llr[i] * pow(10, 4 * sin((double)i / 4000)));
    const decoded out = decode(&links[0], NULL, floats, sent.count, 5000, 0);
    cr_assert_eq(errors_at_end(&out, &sent, K - 100), 0);
    cr_assert_eq(out.state.locked_bits, K);
}

Test(viterbi_stream, noise_and_silence_never_lock) {
    rng random = {1};
    for (size_t i = 0; i < COUNT_OF(links); i++)
        for (int kind = 0; kind < 4; kind++) {
            for (size_t at = 0; at < K / 3; at++) {
                const double x = rng_gaussian(&random);
                const double values[] = {0, 100 * x, x > 0 ? 8 : -8, 20 * x * x * x};
                sent.llr[at] = (softbit_llr)values[kind];
            }
            const decoded out = decode_whole(&links[i], sent.llr, K / 3);
            cr_expect(!out.state.locked && out.state.locked_bits == 0, "link %zu, %d", i, kind);
        }
}

Test(viterbi_stream, a_short_piece_of_noise_does_not_lock) {
    static const link how = {{CODE, 3, 0, {7, 5}}, {.size = CONFIG}, 0};
    rng random = {1};
    for (size_t turn = 0; turn < 500; turn++) {
        const size_t count = 10 + turn % 50;
        for (size_t at = 0; at < count; at++)
            sent.llr[at] = (softbit_llr)(30 * rng_gaussian(&random));
        cr_assert_eq(decode_whole(&how, sent.llr, count).state.locked_bits, 0, "turn %zu", turn);
    }
}

Test(viterbi_stream, refusals_name_their_cause) {
    const softbit_conv_code *code = &links[1].code;
    const softbit_viterbi_stream_config rate_one = {CONFIG, 0, 2, {2, 1}};
    const softbit_viterbi_stream_config too_long = {CONFIG, 0, 3, {15, 6}};
    const softbit_conv_code small = {CODE, 3, 0, {5, 7}};
    const softbit_viterbi_stream_config catastrophic = {CONFIG, 0, 2, {3, 2}};
    size_t count;
    ASSERT_STATUS(softbit_viterbi_stream_size(&count, code, &rate_one),
                  SOFTBIT_ERR_STREAM_PUNCTURING);
    ASSERT_STATUS(softbit_viterbi_stream_size(&count, code, &too_long),
                  SOFTBIT_ERR_STREAM_PUNCTURING);
    ASSERT_STATUS(softbit_viterbi_stream_size(&count, &small, &catastrophic),
                  SOFTBIT_ERR_CATASTROPHIC);

    softbit_viterbi_stream *stream;
    uint8_t bits[SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES(2)];
    const float values[] = {1, NAN};
    ASSERT_OK(softbit_viterbi_stream_create(&stream, code, NULL));
    ASSERT_STATUS(softbit_viterbi_stream_decode_float(stream, bits, &count, values, 2),
                  SOFTBIT_ERR_NAN);
    ASSERT_OK(softbit_viterbi_stream_decode(stream, bits, &count, sent.llr, 2));
    ASSERT_STATUS(softbit_viterbi_stream_decode_float(stream, bits, &count, values, 1),
                  SOFTBIT_ERR_STREAM_FORMAT);
    softbit_viterbi_stream_destroy(stream);
}
