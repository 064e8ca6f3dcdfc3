/* The LTE transport channel as a whole: HARQ, scale, silence, memory and refusals. */
#include <math.h>
#include <string.h>

#include "support.h"

enum { MOST_TBS = 13000, MOST_SYMBOLS = 24000, MOST_BITS = 2 * MOST_SYMBOLS };

static softbit_lte_encoder *encoder;
static softbit_lte_decoder *decoder;
static softbit_lte_harq *harq;
static rng draws = {1};
static uint8_t payload[MOST_TBS / 8], decoded[MOST_TBS / 8], bits[MOST_BITS / 8];
static softbit_cf32 symbols[MOST_SYMBOLS];
static softbit_llr llr[MOST_BITS];
static softbit_lte_result result;

static void set_up(void) {
    const softbit_lte_config config = {.size = sizeof config, .max_tbs = MOST_TBS};
    ASSERT_OK(softbit_lte_encoder_create(&encoder, &config));
    ASSERT_OK(softbit_lte_decoder_create(&decoder, &config));
    ASSERT_OK(softbit_lte_harq_create(&harq, &config));
    rng_bytes(&draws, payload, sizeof payload);
}

static void tear_down(void) {
    softbit_lte_encoder_destroy(encoder);
    softbit_lte_decoder_destroy(decoder);
    softbit_lte_harq_destroy(harq);
}

TestSuite(lte_chain, .init = set_up, .fini = tear_down);

static softbit_lte_transmission qpsk(uint32_t tbs, uint32_t count, uint32_t rv) {
    return (softbit_lte_transmission){.size = sizeof(softbit_lte_transmission),
                                      .modulation = SOFTBIT_QPSK,
                                      .tbs = tbs,
                                      .symbols = count,
                                      .rv = rv,
                                      .c_init = 99 + rv};
}

static void send_symbols(const softbit_lte_transmission *sent, double variance) {
    ASSERT_OK(softbit_lte_encode_cf32(encoder, symbols, payload, sent));
    for (size_t i = 0; i < sent->symbols; i++) {
        symbols[i].re += (float)(sqrt(variance / 2) * rng_gaussian(&draws));
        symbols[i].im += (float)(sqrt(variance / 2) * rng_gaussian(&draws));
    }
}

static bool arrived(const softbit_lte_transmission *sent) {
    cr_assert(!result.crc_ok || memcmp(decoded, payload, sent->tbs / 8) == 0);
    return result.crc_ok;
}

static bool gets_through(softbit_lte_harq *into, softbit_lte_transmission sent, float variance) {
    send_symbols(&sent, variance);
    ASSERT_OK(
        softbit_lte_decode_cf32(decoder, into, decoded, &result, symbols, variance, &sent, NULL));
    return arrived(&sent);
}

static bool llrs_get_through(softbit_lte_transmission sent, int for_zero, int for_one) {
    ASSERT_OK(softbit_lte_encode_bits(encoder, bits, payload, &sent));
    for (size_t i = 0; i < 2 * (size_t)sent.symbols; i++)
        llr[i] = (softbit_llr)(get_bit(bits, i) ? for_one : for_zero);
    ASSERT_OK(softbit_lte_decode_llr(decoder, NULL, decoded, &result, llr, &sent, NULL));
    return arrived(&sent);
}

Test(lte_chain, nothing_of_an_old_block_remains) {
    cr_assert(gets_through(harq, qpsk(8000, 20000, 0), 0.001F));
    rng_bytes(&draws, payload, sizeof payload);
    ASSERT_OK(softbit_lte_harq_reset(harq));
    softbit_lte_transmission sent = qpsk(8000, 8000, 2);
    sent.soft_buffer_bits = 2 * (4032 + 32); /* two thirds */
    send_symbols(&sent, 0.6);
    ASSERT_OK(softbit_lte_decode_cf32(decoder, harq, decoded, &result, symbols, 0.6F, &sent, NULL));
    cr_assert(arrived(&sent));
    const softbit_lte_result used = result;
    ASSERT_OK(softbit_lte_decode_cf32(decoder, NULL, decoded, &result, symbols, 0.6F, &sent, NULL));
    cr_assert_arr_eq(used.half_iterations, result.half_iterations, sizeof used.half_iterations);
}

Test(lte_chain, a_refusal_leaves_the_harq_buffer_as_it_was) {
    cr_assert(!gets_through(harq, qpsk(1000, 480, 0), 0.1F));
    const softbit_lte_transmission other = qpsk(1008, 480, 2), second = qpsk(1000, 480, 2);
    ASSERT_STATUS(
        softbit_lte_decode_cf32(decoder, harq, decoded, &result, symbols, 1e-4F, &other, NULL),
        SOFTBIT_ERR_HARQ_TBS);
    ASSERT_STATUS(
        softbit_lte_decode_cf32(decoder, harq, decoded, &result, symbols, -1, &second, NULL),
        SOFTBIT_ERR_NOISE_VARIANCE);
    symbols[479].im = NAN;
    for (int with_harq = 0; with_harq < 2; with_harq++)
        ASSERT_STATUS(softbit_lte_decode_cf32(decoder, with_harq ? harq : NULL, decoded, &result,
                                              symbols, 1e-4F, &second, NULL),
                      SOFTBIT_ERR_NAN);
    cr_assert(!gets_through(NULL, second, 0.1F));
    cr_assert(gets_through(harq, second, 0.1F));
}

Test(lte_chain, a_code_block_is_decoded_only_once) {
    const softbit_lte_transmission sent = qpsk(8000, 8000, 0);
    send_symbols(&sent, 0.1);
    memset(symbols + 4000, 0, 4000 * sizeof *symbols);
    ASSERT_OK(softbit_lte_decode_cf32(decoder, harq, decoded, &result, symbols, 0.1F, &sent, NULL));
    cr_assert(!result.crc_ok && result.block_ok[0] && !result.block_ok[1]);
    cr_assert(gets_through(harq, sent, 0.1F));
    cr_assert(result.half_iterations[0] == 0 && result.half_iterations[1] > 0);
}

Test(lte_chain, hundreds_of_weak_transmissions_add_up) {
    uint32_t count = 1;
    while (count < 400 && !gets_through(harq, qpsk(104, 200, count % 4), 200))
        count++;
    cr_assert(count > 40 && count < 200, "%u", count);
}

Test(lte_chain, fillers_are_skipped_when_sent_and_known_when_decoded) {
    enum { K = 40, FILLERS = 8, STREAM = K + 4, SENDABLE = 3 * STREAM - 2 * FILLERS, GUARD = 0xA5 };
    uint8_t code[SOFTBIT_LTE_CODE_BYTES(K)];
    memset(code, 0xFF, sizeof code);
    for (size_t i = 0; i < FILLERS; i++) {
        set_bit(code, i, 0);
        set_bit(code, STREAM + i, 0);
    }
    for (size_t i = 0; i < 200; i++)
        llr[i] = -1;
    static const uint32_t lengths[] = {2, 7, 131, 133};
    FOR_EACH_BACKEND (backend)
        for (uint32_t number = 0; number < 4 * COUNT_OF(lengths); number++) {
            const softbit_lte_code_block block = {K, FILLERS, lengths[number / 4], number % 4, 0};
            memset(bits, GUARD, 32);
            ASSERT_OK(softbit_lte_rate_match(backend, bits, code, &block));
            for (size_t i = 0; i < round_up(block.sent_bits, 8); i++)
                cr_assert_eq(get_bit(bits, i), i < block.sent_bits);
            cr_assert_eq(bits[bytes_for_bits(block.sent_bits)], GUARD);

            softbit_llr sums[SOFTBIT_LTE_SOFT_BUFFER_LLRS(K)] = {0}, back[3 * STREAM];
            ASSERT_OK(softbit_lte_combine(backend, sums, llr, &block));
            ASSERT_OK(softbit_lte_rate_dematch(backend, back, sums, &block));
            size_t total = 0, reached = 0;
            for (size_t i = 0; i < COUNT_OF(back); i++) {
                cr_assert_eq(back[i] == SOFTBIT_LLR_KNOWN_ZERO, !get_bit(code, i));
                total += back[i] < 0 ? (size_t)-back[i] : 0;
                reached += back[i] < 0;
            }
            cr_assert(total == block.sent_bits && reached == min_size(total, SENDABLE));
        }
}

Test(lte_chain, silence_fails_and_a_strong_block_of_zeros_passes) {
    memset(payload, 0, sizeof payload);
    static const uint32_t sizes[] = {8, 1000, 1008, 7000};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        cr_assert(!llrs_get_through(qpsk(sizes[i], 2 * sizes[i] + 60, 0), 0, 0));
        cr_assert(llrs_get_through(qpsk(sizes[i], 2 * sizes[i] + 60, 0), 100, -100));
    }
}

Test(lte_chain, repeated_llrs_decode_at_every_amplitude) {
    for (int amplitude = 1; amplitude <= 128; amplitude++)
        cr_assert(llrs_get_through(qpsk(16, 8640, 0), amplitude - amplitude / 128, -amplitude));
    cr_assert(llrs_get_through(qpsk(16, MOST_SYMBOLS, 1), INT16_MAX, INT16_MIN));
}

Test(lte_chain, any_noise_variance_decodes_exact_symbols) {
    softbit_lte_transmission sent = qpsk(1000, 160, 0);
    sent.modulation = SOFTBIT_QAM256;
    send_symbols(&sent, 0);
    static const float variances[] = {0, 1e-30F, 1e-3F, 1, 1e6F, INFINITY};
    for (size_t i = 0; i < COUNT_OF(variances); i++) {
        ASSERT_OK(softbit_lte_decode_cf32(decoder, NULL, decoded, &result, symbols, variances[i],
                                          &sent, NULL));
        cr_assert_eq(arrived(&sent), isfinite(variances[i]), "%g", variances[i]);
    }
}

/* Too noisy to decode, so the wrong decisions show any difference. */
Test(lte_chain, the_outcome_depends_on_no_earlier_call_and_no_instruction_set) {
    static uint8_t memory[SOFTBIT_LTE_DECODER_BYTES(7000)], first[7000 / 8];
    const softbit_lte_transmission sent = qpsk(7000, 6000, 3), noise = qpsk(6000, 12000, 0);
    send_symbols(&sent, 1.5);
    rng_extremes(&draws, llr, MOST_SYMBOLS);
    ASSERT_OK(softbit_lte_decode_cf32(decoder, NULL, first, &result, symbols, 1.5F, &sent, NULL));
    FOR_EACH_BACKEND (backend)
        for (int fill = 0; fill <= 0xA5; fill += 0xA5) {
            const softbit_lte_config config = {
                .size = sizeof config, .isa = softbit_backend_isa(backend), .max_tbs = 7000};
            softbit_lte_decoder *own;
            memset(memory, fill, sizeof memory);
            ASSERT_OK(softbit_lte_decoder_init(&own, memory, sizeof memory, &config));
            for (int round = 0; round < 2; round++) {
                ASSERT_OK(softbit_lte_decode_cf32(own, NULL, decoded, &result, symbols, 1.5F, &sent,
                                                  NULL));
                cr_assert_arr_eq(decoded, first, sizeof first);
                ASSERT_OK(softbit_lte_decode_llr(own, NULL, decoded, &result, llr, &noise, NULL));
                cr_assert(!result.crc_ok);
            }
        }
}

static softbit_lte_decoder *low_memory_decoder(uint32_t max_tbs, uint32_t harq_bits) {
    const softbit_lte_config config = {
        .size = sizeof config, .max_tbs = max_tbs, .harq_bits = harq_bits, .low_memory = 1};
    softbit_lte_decoder *made;
    ASSERT_OK(softbit_lte_decoder_create(&made, &config));
    return made;
}

/* Each block has transmissions at two levels, and is lost about as often as not. */
Test(lte_chain, low_memory_gives_the_same_bits) {
    static uint8_t own_decoded[MOST_TBS / 8];
    static const uint32_t sizes[] = {16, 328, 1000, 6120, 7000};
    static const float variances[] = {1e-4F, 0.01F, 0.5F, 2, 30};
    size_t arrivals = 0, calls = 0;
    for (size_t turn = 0; turn < 8 * COUNT_OF(sizes); turn++) {
        const uint32_t tbs = sizes[turn / 8], harq_bits = turn % 4 < 3 ? 16 : 8;
        const softbit_lte_config config = {
            .size = sizeof config, .max_tbs = tbs, .harq_bits = harq_bits};
        softbit_lte_decoder *small = low_memory_decoder(tbs, harq_bits);
        softbit_lte_harq *sums[2] = {0};
        for (size_t i = 0; i < 2 && turn % 8 < 7; i++)
            ASSERT_OK(softbit_lte_harq_create(&sums[i], &config));
        for (uint32_t rv = 0; rv < 4; rv++, calls++) {
            softbit_lte_transmission sent = qpsk(tbs, 16 * (tbs / 64 + 1), rv);
            sent.channel = (softbit_lte_channel)rng_below(&draws, 2);
            sent.modulation = (softbit_modulation)(2 + 2 * rng_below(&draws, 5));
            sent.interleaver_columns = 16;
            const float variance = variances[rng_below(&draws, COUNT_OF(variances))];
            softbit_lte_result own;
            arrivals += gets_through(sums[0], sent, variance);
            ASSERT_OK(softbit_lte_decode_cf32(small, sums[1], own_decoded, &own, symbols, variance,
                                              &sent, NULL));
            cr_assert_arr_eq(own_decoded, decoded, tbs / 8);
            cr_assert_arr_eq(&own, &result, sizeof own);
        }
        softbit_lte_harq_destroy(sums[0]);
        softbit_lte_harq_destroy(sums[1]);
        softbit_lte_decoder_destroy(small);
    }
    cr_assert(arrivals > calls / 5 && arrivals < calls * 4 / 5, "%zu of %zu", arrivals, calls);
}

/* LTE-M's most repetitions, 30 dB below the noise, leave 3 dB over what the code rate needs. */
Test(lte_chain, low_memory_sums_2048_subframes) {
    softbit_lte_decoder *small = low_memory_decoder(1000, 16);
    for (uint32_t n = 1; n <= 2048; n++) {
        const softbit_lte_transmission sent = qpsk(1000, 864, n % 4);
        const bool tries = n == 512 || n == 2048;
        send_symbols(&sent, 1000);
        ASSERT_OK(softbit_lte_decode_cf32(small, harq, tries ? decoded : NULL,
                                          tries ? &result : NULL, symbols, 1000, &sent, NULL));
        cr_assert(!tries || arrived(&sent) == (n == 2048), "%u", n);
    }
    softbit_lte_decoder_destroy(small);
}

Test(lte_chain, low_memory_refuses_what_it_has_no_room_for) {
    softbit_lte_decoder *small = low_memory_decoder(1000, 16);
    softbit_lte_config config = {.size = sizeof config, .max_tbs = 1000, .harq_bits = 8};
    softbit_lte_harq *narrow;
    ASSERT_OK(softbit_lte_harq_create(&narrow, &config));
    const softbit_lte_transmission sent = qpsk(1000, 864, 0);
    const softbit_turbo_options logmap = {.size = sizeof logmap, .algorithm = SOFTBIT_LOGMAP};
    ASSERT_STATUS(softbit_lte_decode_llr(small, NULL, decoded, &result, llr, &sent, NULL),
                  SOFTBIT_ERR_HARQ_NEEDED);
    ASSERT_STATUS(softbit_lte_decode_llr(small, narrow, decoded, &result, llr, &sent, NULL),
                  SOFTBIT_ERR_HARQ_NEEDED);
    ASSERT_STATUS(softbit_lte_decode_llr(small, harq, decoded, &result, llr, &sent, &logmap),
                  SOFTBIT_ERR_LOW_MEMORY);
    size_t bytes;
    config.low_memory = 2;
    ASSERT_STATUS(softbit_lte_decoder_size(&bytes, &config), SOFTBIT_ERR_LOW_MEMORY);
    config.low_memory = 1;
    config.metric_bits = 8;
    ASSERT_STATUS(softbit_lte_decoder_size(&bytes, &config), SOFTBIT_ERR_LOW_MEMORY);
    const softbit_lte_turbo_decoder_config of_batch = {.size = sizeof of_batch, .low_memory = 1};
    ASSERT_STATUS(softbit_lte_turbo_batch_size(&bytes, &of_batch), SOFTBIT_ERR_LOW_MEMORY);
    softbit_lte_harq_destroy(narrow);
    softbit_lte_decoder_destroy(small);
}

static softbit_lte_transmission sidelink(softbit_modulation modulation, uint32_t columns) {
    softbit_lte_transmission sent = qpsk(7000, 150 * columns * (16 / columns), 0);
    sent.channel = SOFTBIT_LTE_SL_SCH;
    sent.modulation = modulation;
    sent.interleaver_columns = columns;
    return sent;
}

static void assert_encoded_as_the_reference(const softbit_lte_transmission *sent) {
    static softbit_cf64 wanted[MOST_SYMBOLS];
    ASSERT_OK(softbit_ref_lte_encode(wanted, payload, sent));
    send_symbols(sent, 0);
    for (size_t i = 0; i < sent->symbols; i++)
        cr_assert_lt(hypot(symbols[i].re - wanted[i].re, symbols[i].im - wanted[i].im), 1e-6);
}

Test(lte_chain, it_takes_1024_qam_with_any_number_of_columns) {
    for (uint32_t columns = 1; columns <= SOFTBIT_LTE_MAX_COLUMNS; columns++) {
        const softbit_lte_transmission sent = sidelink(SOFTBIT_QAM1024, columns);
        assert_encoded_as_the_reference(&sent);
        cr_assert(gets_through(NULL, sent, 0.003F), "%u", columns);
    }
}

Test(lte_chain, the_guard_is_blanked_and_ignored_only_if_it_is_stated) {
    softbit_lte_transmission sent = sidelink(SOFTBIT_QAM64, 8);
    const size_t guard = sent.symbols - sent.symbols / 8;
    for (sent.guard_symbol = 0; sent.guard_symbol < 2; sent.guard_symbol++) {
        assert_encoded_as_the_reference(&sent);
        for (size_t i = 0; i < sent.symbols; i++)
            cr_assert_eq(symbols[i].re == 0, sent.guard_symbol && i >= guard);
        for (size_t i = guard; i < sent.symbols; i++)
            symbols[i] = (softbit_cf32){7, -7};
        ASSERT_OK(
            softbit_lte_decode_cf32(decoder, NULL, decoded, &result, symbols, 0.01F, &sent, NULL));
        cr_assert_eq(arrived(&sent), sent.guard_symbol);
    }
    sent.interleaver_columns = 1;
    ASSERT_STATUS(softbit_lte_transmission_check(&sent), SOFTBIT_ERR_COLUMNS);
}

Test(lte_chain, each_bad_field_has_its_own_status) {
    softbit_lte_transmission sent;
#define REFUSES(change, status)                                                                    \
    sent = qpsk(1000, 601, 0);                                                                     \
    sent.change;                                                                                   \
    ASSERT_STATUS(softbit_lte_encode_bits(encoder, bits, payload, &sent), status);                 \
    ASSERT_STATUS(softbit_lte_decode_llr(decoder, NULL, decoded, &result, llr, &sent, NULL), status)
    REFUSES(channel = (softbit_lte_channel)4, SOFTBIT_ERR_CHANNEL);
    REFUSES(channel = SOFTBIT_LTE_SL_SCH, SOFTBIT_ERR_SYMBOL_COUNT);
    REFUSES(modulation = SOFTBIT_PI2_BPSK, SOFTBIT_ERR_LTE_MODULATION);
    REFUSES(tbs = 1001, SOFTBIT_ERR_TBS);
    REFUSES(tbs = MOST_TBS + 8, SOFTBIT_ERR_TOO_LARGE);
    REFUSES(rv = 4, SOFTBIT_ERR_RV);
    REFUSES(c_init = 1U << 31, SOFTBIT_ERR_C_INIT);
    REFUSES(layers = 5, SOFTBIT_ERR_LAYERS);
    REFUSES(soft_buffer_bits = 7, SOFTBIT_ERR_SOFT_BUFFER);
    REFUSES(interleaver_columns = 17, SOFTBIT_ERR_COLUMNS);
    REFUSES(channel = SOFTBIT_LTE_UL_SCH, SOFTBIT_ERR_SYMBOL_COUNT);
    REFUSES(channel = SOFTBIT_LTE_NPUSCH, SOFTBIT_ERR_TONES);
    REFUSES(tones = 3, SOFTBIT_ERR_TONES);
}

Test(lte_chain, the_macros_bound_every_size) {
    FOR_EACH_BACKEND (backend)
        for (uint32_t tbs = SOFTBIT_LTE_MAX_TBS; tbs > 0; tbs -= tbs > 9000 ? 2040 : 8) {
            softbit_lte_config config = {
                .size = sizeof config, .isa = softbit_backend_isa(backend), .max_tbs = tbs};
            size_t bytes[3];
            ASSERT_OK(softbit_lte_encoder_size(&bytes[0], &config));
            ASSERT_OK(softbit_lte_decoder_size(&bytes[1], &config));
            ASSERT_OK(softbit_lte_harq_size(&bytes[2], &config));
            cr_assert_leq(bytes[0], SOFTBIT_LTE_ENCODER_BYTES(tbs), "%u", tbs);
            cr_assert_leq(bytes[1], SOFTBIT_LTE_DECODER_BYTES(tbs), "%u", tbs);
            cr_assert_leq(bytes[2], SOFTBIT_LTE_HARQ_BYTES(tbs), "%u", tbs);
            config.metric_bits = config.harq_bits = 8;
            ASSERT_OK(softbit_lte_decoder_size(&bytes[1], &config));
            ASSERT_OK(softbit_lte_harq_size(&bytes[2], &config));
            cr_assert_leq(bytes[1], SOFTBIT_LTE_DECODER_BYTES(tbs), "%u", tbs);
            cr_assert_leq(bytes[2], SOFTBIT_LTE_HARQ8_BYTES(tbs), "%u", tbs);
        }
}

Test(lte_chain, the_scrambler_starts_as_the_standard_says) {
    static const uint8_t zeros[4] = {0}, first[4] = {0x02, 0x83, 0x03, 0x74};
    ASSERT_OK(softbit_lte_scramble(best_backend(), bits, zeros, 32, 1));
    cr_assert_arr_eq(bits, first, sizeof first);
}
