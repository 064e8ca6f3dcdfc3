#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../ref/ldpc/belief_propagation.h"
#include "links/stimuli/ldpc_codes.h"
#include "support.h"
#include "zlib_crc.h"

enum { MOST_K = SOFTBIT_LDPC_NR_MAX_MESSAGE_BITS, MOST_BITS = SOFTBIT_LDPC_NR_MAX_CODE_BITS };

static softbit_ldpc_code nr_code(uint32_t graph, uint32_t lifting, uint32_t rows) {
    return (softbit_ldpc_code){
        .size = sizeof(softbit_ldpc_code), .graph = graph, .lifting = lifting, .rows = rows};
}

static softbit_ldpc_code table_code(const int16_t *shifts, uint32_t rows, uint32_t columns,
                                    uint32_t lifting) {
    softbit_ldpc_code code = nr_code(0, lifting, rows);
    code.columns = columns;
    code.shifts = shifts;
    return code;
}

static softbit_ldpc_options run_for(uint32_t iterations, softbit_algorithm algorithm,
                                    softbit_stop stop) {
    return (softbit_ldpc_options){sizeof(softbit_ldpc_options), algorithm, iterations, stop};
}

/* One block of a code, on its way through objects that serve all of NR. */
static struct {
    softbit_ldpc_encoder *encoder;
    softbit_ldpc_decoder *decoder;
    rng random;
    softbit_ldpc_code code;
    size_t k, length, soft_bits;
    uint8_t sent[MOST_K / 8], codeword[MOST_BITS / 8], decided[MOST_K / 8];
    softbit_llr llr[MOST_BITS];
    softbit_ldpc_result result;
} the;

static void create_objects(void) {
    ASSERT_OK(softbit_ldpc_encoder_create(&the.encoder, NULL, NULL));
    ASSERT_OK(softbit_ldpc_decoder_create(&the.decoder, NULL, NULL));
}

static void destroy_objects(void) {
    softbit_ldpc_encoder_destroy(the.encoder);
    softbit_ldpc_decoder_destroy(the.decoder);
}

TestSuite(ldpc, .init = create_objects, .fini = destroy_objects);

static void send(softbit_ldpc_code code, double esn0_db) {
    the.code = code;
    ASSERT_OK(softbit_ldpc_code_sizes(&the.k, &the.length, &the.soft_bits, &code));
    rng_bytes(&the.random, the.sent, bytes_for_bits(the.k));
    the.sent[(the.k - 1) / 8] &= (uint8_t)(0xFF << -the.k % 8);
    ASSERT_OK(softbit_ldpc_encode(the.encoder, the.codeword, the.sent, &code));
    rng_bpsk_llrs(&the.random, the.llr, the.codeword, the.length, esn0_db);
}

static bool fails(softbit_ldpc_options options) {
    ASSERT_OK(softbit_ldpc_decode(the.decoder, the.decided, NULL, &the.result, the.llr, &the.code,
                                  1, &options));
    return memcmp(the.sent, the.decided, bytes_for_bits(the.k)) != 0;
}

/* ---- The encoder ---- */

static uint32_t zlib_crc_of(const uint8_t *bytes, size_t count) {
    uint32_t crc = 0;
    for (size_t i = 0; i < count; i++)
        crc = zlib_crc_add(crc, bytes[i]);
    return crc;
}

Test(ldpc, every_nr_code_has_its_check_value) {
    FILE *table = open_shared("nr/encoder.csv");
    char line[128];
    cr_assert(fgets(line, sizeof line, table));
    size_t codes = 0;
    for (char *field; (field = fgets(line, sizeof line, table)); codes++) {
        enum { GRAPH, LIFTING, SET, K, N, SEED, CRC, FIELDS };
        uint32_t of[FIELDS];
        for (int i = 0; i < FIELDS; i++, field++)
            of[i] = (uint32_t)strtoul(field, &field, i == CRC ? 16 : 10);
        const softbit_ldpc_code code = nr_code(of[GRAPH], of[LIFTING], 0);
        ASSERT_OK(softbit_ldpc_code_sizes(&the.k, &the.length, NULL, &code));
        cr_assert(the.k == of[K] && the.length == of[N]);
        static const uint8_t zeros[MOST_K / 8];
        ASSERT_OK(softbit_lte_scramble(best_backend(), the.sent, zeros, the.k, of[SEED]));

        ASSERT_OK(softbit_ref_ldpc_encode(the.codeword, the.sent, &code));
        cr_expect_eq(zlib_crc_of(the.codeword, bytes_for_bits(of[N])), of[CRC], "%s", line);
        FOR_EACH_BACKEND (backend) {
            const softbit_ldpc_config config = {sizeof config, softbit_backend_isa(backend)};
            softbit_ldpc_encoder *encoder;
            ASSERT_OK(softbit_ldpc_encoder_create(&encoder, NULL, &config));
            memset(the.codeword, 0xA5, sizeof the.codeword);
            ASSERT_OK(softbit_ldpc_encode(encoder, the.codeword, the.sent, &code));
            cr_expect_eq(zlib_crc_of(the.codeword, bytes_for_bits(of[N])), of[CRC], "%s", line);
            softbit_ldpc_encoder_destroy(encoder);
        }
    }
    cr_expect_eq(codes, 102);
    fclose(table);
}

Test(ldpc, a_short_block_with_fillers_has_its_known_parities) {
    static const uint8_t block[] = {0x02, 0x83, 0x03, 0x10, 0xC8},
                         parities[] = {0x46, 0x47, 0xAF, 0};
    softbit_ldpc_code code = nr_code(2, 7, 4);
    code.fillers = 30;
    ASSERT_OK(softbit_ldpc_encode(the.encoder, the.codeword, block, &code));
    cr_expect_arr_eq(the.codeword + 7, parities, sizeof parities);
}

Test(ldpc, a_codeword_of_any_table_meets_every_check) {
    for (uint32_t z = 1; z < 60; z++) {
        pool buffers = {0};
        const softbit_ldpc_code code = random_ldpc_table(&the.random, &buffers, z);
        send(code, 0);
        const size_t punctured = the.soft_bits - the.length;
        for (size_t check = 0; check < (size_t)code.rows * z; check++) {
            unsigned sum = 0;
            for (size_t column = 0; column < code.columns; column++) {
                const int shift = code.shifts[check / z * code.columns + column];
                const size_t bit = column * z + (check + (size_t)shift) % z;
                if (shift >= 0)
                    sum ^= bit < punctured ? get_bit(the.sent, bit)
                                           : get_bit(the.codeword, bit - punctured);
            }
            cr_assert_eq(sum, 0, "Z = %u, check %zu", z, check);
        }
        pool_release(&buffers);
    }
}

/* ---- The references ---- */

Test(ldpc, sum_product_is_exact_on_a_tree) {
    enum { ROWS = 3, BITS = 7 };
    static const int16_t shifts[ROWS][BITS] = {
        {0, 0, -1, -1, 0, -1, -1}, {-1, -1, 0, -1, 0, 0, -1}, {-1, 0, -1, 0, -1, -1, 0}};
    const softbit_ldpc_code code = table_code(*shifts, ROWS, BITS, 1);
    double llr[BITS], soft[BITS], odds[BITS][2] = {{0}};
    for (size_t i = 0; i < BITS; i++)
        llr[i] = 2 * rng_gaussian(&the.random);
    for (unsigned message = 0; message < 16; message++) {
        uint8_t word;
        ASSERT_OK(softbit_ref_ldpc_encode(&word, &(uint8_t){(uint8_t)(message << 4)}, &code));
        double cost = 0;
        for (size_t i = 0; i < BITS; i++)
            cost += get_bit(&word, i) * llr[i];
        for (size_t i = 0; i < BITS; i++)
            odds[i][get_bit(&word, i)] += exp(-cost);
    }
    const softbit_ldpc_options options = run_for(4, SOFTBIT_LOGMAP, SOFTBIT_STOP_NEVER);
    ASSERT_OK(softbit_ref_ldpc_decode(the.decided, soft, NULL, llr, &code, &options, NULL));
    for (size_t i = 0; i < BITS; i++)
        cr_expect_float_eq(soft[i], log(odds[i][0] / odds[i][1]), 1e-9, "bit %zu", i);
}

/* Its rows are alike, so they are taken in order. */
static const int16_t regular[3][6] = {{0, 0, 0, 0, 0, 0}, {0, 1, 2, 3, 4, 5}, {0, 3, 6, 9, 12, 2}};

Test(ldpc, the_ideal_decoder_is_the_textbook_one) {
    enum { Z = 13, CHECKS = 3 * Z, BITS = 6 * Z };
    size_t starts[CHECKS + 1], bits[6 * CHECKS];
    for (size_t edge = 0; edge < COUNT_OF(bits); edge++) {
        const size_t check = edge / 6, column = edge % 6;
        bits[edge] = column * Z + (check + (size_t)regular[check / Z][column]) % Z;
    }
    for (size_t check = 0; check <= CHECKS; check++)
        starts[check] = 6 * check;
    double llr[BITS], soft[BITS], posteriors[BITS], messages[6 * CHECKS] = {0};
    for (size_t i = 0; i < BITS; i++)
        posteriors[i] = llr[i] = 1.5 + 2 * rng_gaussian(&the.random);
    const softbit_ldpc_code code = table_code(*regular, 3, 6, Z);
    for (uint32_t iterations = 1; iterations <= 3; iterations++) {
        softbit_ref_propagate_beliefs(posteriors, messages, &(tanner_graph){CHECKS, starts, bits});
        const softbit_ldpc_options options =
            run_for(iterations, SOFTBIT_LOGMAP, SOFTBIT_STOP_NEVER);
        ASSERT_OK(softbit_ref_ldpc_decode(the.decided, soft, NULL, llr, &code, &options, NULL));
        for (size_t i = 0; i < BITS; i++)
            cr_assert_float_eq(soft[i], posteriors[i], 1e-6);
    }
}

/* ---- The decoder ---- */

static int frame_errors(softbit_ldpc_code code, double esn0_db, softbit_ldpc_options options,
                        int frames) {
    int errors = 0;
    for (int frame = 0; frame < frames; frame++) {
        send(code, esn0_db);
        errors += fails(options);
    }
    return errors;
}

/* Eb/N0 is 1.1 and 3.7 dB. Plain min-sum shows what the corrections are worth. */
Test(ldpc, six_iterations_reach_their_error_rates) {
    const softbit_ldpc_options six = run_for(6, SOFTBIT_SCALED, SOFTBIT_STOP_NEVER);
    cr_expect_leq(frame_errors(nr_code(1, 384, 46), -3.671, six, 100), 13);
    cr_expect_leq(frame_errors(nr_code(1, 384, 6), 2.974, six, 200), 5);
    const softbit_ldpc_options plain = run_for(6, SOFTBIT_MAXLOG, SOFTBIT_STOP_NEVER);
    cr_expect_geq(frame_errors(nr_code(1, 384, 46), -3.671, plain, 20), 18);
}

Test(ldpc, a_decoded_block_stays_decoded) {
    for (softbit_algorithm algorithm = 0; algorithm <= SOFTBIT_LOGMAP; algorithm++) {
        const softbit_ldpc_options long_run = run_for(100, algorithm, SOFTBIT_STOP_NEVER);
        cr_expect_eq(frame_errors(nr_code(2, 208, 22), -2.5, long_run, 10), 0);
    }
}

Test(ldpc, min_sum_takes_any_scale) {
    const softbit_ldpc_options options = run_for(12, SOFTBIT_SCALED, SOFTBIT_STOP_PARITY);
    for (int power = 0; power < 14; power++) {
        const double gain = 0.3 * pow(1.7, power);
        send(nr_code(1, 192, 24), -1.3);
        for (size_t i = 0; i < the.length; i++)
            the.llr[i] = (softbit_llr)fmax(fmin(round(the.llr[i] * gain), INT16_MAX), INT16_MIN);
        cr_expect(!fails(options) && the.result.stopped, "times %g", gain);
    }
}

/* Neither has values near 0, which must not be taken for a lack of noise. */
Test(ldpc, min_sum_takes_hard_decisions_and_whole_nats) {
    const softbit_ldpc_options options = run_for(20, SOFTBIT_SCALED, SOFTBIT_STOP_PARITY);
    for (int frame = 0; frame < 20; frame++) {
        const bool hard = frame % 2;
        send(nr_code(1, 192, 46), hard ? -1.7 : -3.3);
        for (size_t i = 0; i < the.length; i++) {
            const double nats = (double)the.llr[i] / SOFTBIT_LLR_PER_NAT;
            the.llr[i] = (softbit_llr)(hard ? copysign(1, nats) : round(nats));
        }
        cr_expect(!fails(options), "frame %d", frame);
    }
}

/* The rate alone would give these values a size below min-sum's offsets. */
Test(ldpc, min_sum_takes_equal_magnitudes_at_the_lowest_rates) {
    softbit_ldpc_code code = nr_code(2, 7, 42);
    code.fillers = 30;
    for (int size = 16; size < 32; size++) {
        send(code, 0);
        for (size_t i = 0; i < the.length; i++)
            the.llr[i] = (softbit_llr)(the.llr[i] < 0 ? -size : size);
        cr_expect(!fails(run_for(10, SOFTBIT_SCALED, SOFTBIT_STOP_PARITY)), "size %d", size);
    }
}

Test(ldpc, min_sum_fills_in_a_faded_stretch_without_noise) {
    for (int frame = 0; frame < 40; frame++) {
        send(nr_code(2, 64, 25), 20);
        for (size_t i = 0; i < the.length; i++)
            the.llr[i] =
                (softbit_llr)((the.llr[i] < 0 ? -1 : 1) * (i < 640 ? 3 : 10) * (40 + frame));
        cr_expect(!fails(run_for(10, SOFTBIT_SCALED, SOFTBIT_STOP_PARITY)), "frame %d", frame);
    }
}

/* The parity alone has information enough, but no check can pass it on without the message. */
Test(ldpc, min_sum_takes_a_message_far_weaker_than_its_parity) {
    const softbit_ldpc_options options = run_for(10, SOFTBIT_SCALED, SOFTBIT_STOP_PARITY);
    for (int frame = 0; frame < 60; frame++) {
        send(frame % 2 ? nr_code(1, 32, 46) : nr_code(2, 64, 25), 10);
        const size_t message = the.k - (the.soft_bits - the.length);
        rng_bpsk_llrs(&the.random, the.llr, the.codeword, message, -5);
        cr_expect(!fails(options), "frame %d", frame);

        const int size = 40 + frame, ratio = 5 + frame;
        for (size_t i = 0; i < the.length; i++)
            the.llr[i] = (softbit_llr)((get_bit(the.codeword, i) ? -size : size) *
                                       (i < message ? 1 : ratio));
        cr_expect(!fails(options), "frame %d, without noise", frame);
    }
}

/* Most LLRs of dense QAM are huge, and the few small ones decide. */
Test(ldpc, min_sum_keeps_up_with_sum_product_on_256_qam_at_rate_0_92) {
    const softbit_constellation qam = {.modulation = SOFTBIT_QAM256};
    static softbit_cf32 symbols[MOST_BITS / 8];
    int errors[2] = {0};
    for (int frame = 0; frame < 200; frame++) {
        const bool logmap = frame % 2;
        const double variance = pow(10, (logmap ? -24.5 : -24.7) / 10);
        send(nr_code(1, 192, 4), 0);
        ASSERT_OK(softbit_map_cf32(best_backend(), symbols, the.codeword, the.length / 8, &qam));
        for (size_t i = 0; i < the.length / 8; i++) {
            symbols[i].re += (float)(sqrt(variance / 2) * rng_gaussian(&the.random));
            symbols[i].im += (float)(sqrt(variance / 2) * rng_gaussian(&the.random));
        }
        ASSERT_OK(softbit_demap_cf32(best_backend(), the.llr, symbols, the.length / 8, &qam,
                                     (float)variance, NULL));
        errors[logmap] +=
            fails(run_for(12, logmap ? SOFTBIT_LOGMAP : SOFTBIT_SCALED, SOFTBIT_STOP_PARITY));
    }
    cr_expect(errors[1] > 0 && errors[1] < 90 && errors[0] <= errors[1], "%d against %d", errors[0],
              errors[1]);
}

static void keep_only(size_t start, size_t count) {
    for (size_t i = 0; i < the.length; i++)
        if ((i + the.length - start) % the.length >= count)
            the.llr[i] = 0;
}

Test(ldpc, redundancy_version_3_decodes_alone) {
    for (int esn0_db = 5; esn0_db < 30; esn0_db += 4) {
        send(nr_code(1, 64, 46), esn0_db);
        keep_only(56 * (size_t)64, 32 * (size_t)64);
        cr_expect(!fails(run_for(20, SOFTBIT_SCALED, SOFTBIT_STOP_PARITY)), "%d dB", esn0_db);
    }
}

/* Its gaps make it need more of the faded values than its rate suggests. */
Test(ldpc, redundancy_version_3_has_no_floor_in_fading) {
    int errors = 0;
    for (int frame = 0; frame < 150; frame++) {
        send(nr_code(1, 96, 46), 18);
        for (size_t i = 0; i < the.length; i++)
            the.llr[i] = (softbit_llr)(the.llr[i] * fmin(-log(rng_uniform(&the.random)), 10));
        keep_only(56 * (size_t)96, 26 * (size_t)96);
        errors += fails(run_for(20, SOFTBIT_SCALED, SOFTBIT_STOP_PARITY));
    }
    cr_expect_eq(errors, 0);
}

Test(ldpc, silence_noise_and_parities_alone_never_pass) {
    static const softbit_stop rules[] = {SOFTBIT_STOP_PARITY, SOFTBIT_STOP_CRC24A,
                                         SOFTBIT_STOP_CRC24B, SOFTBIT_STOP_CRC16};
    enum { SILENCE, NOISE, PARITIES, KINDS };
    for (size_t trial = 0; trial < 10 * COUNT_OF(rules) * KINDS; trial++) {
        const size_t kind = trial % KINDS;
        const uint32_t z = (uint32_t)softbit_ldpc_lifting_at_least(8 + trial);
        send(nr_code(1 + trial / 12 % 2, z, 0), 20);
        keep_only(the.length / 2, kind == SILENCE ? 0 : the.length / 3);
        for (size_t i = 0; kind == NOISE && i < the.length; i++)
            the.llr[i] = rng_noisy(&the.random, 0, 5 + (double)trial);
        fails(run_for(10, (softbit_algorithm)(trial / 24 % 3), rules[trial % COUNT_OF(rules)]));
        cr_expect(!the.result.stopped && the.result.iterations == 10, "trial %zu", trial);
    }
}

Test(ldpc, soft_output_corrects_every_code_bit_and_keeps_the_unit) {
    static softbit_llr soft[MOST_BITS];
    const softbit_ldpc_options options = run_for(12, SOFTBIT_LOGMAP, SOFTBIT_STOP_NEVER);
    send(nr_code(2, 52, 16), 0);
    const size_t punctured = the.soft_bits - the.length;
    the.llr[0] = get_bit(the.codeword, 0) ? -5000 : 5000;
    ASSERT_OK(
        softbit_ldpc_decode(the.decoder, the.decided, soft, NULL, the.llr, &the.code, 1, &options));
    for (size_t i = 0; i < the.soft_bits; i++)
        cr_assert_eq(soft[i] < 0,
                     i < punctured ? get_bit(the.sent, i) : get_bit(the.codeword, i - punctured));
    cr_expect(abs(soft[punctured]) > 5000 && abs(soft[punctured]) < 5250);
}

Test(ldpc, a_block_depends_neither_on_its_batch_nor_on_earlier_codes) {
    enum { BLOCKS = 11, Z = 20, K = 10 * Z, LENGTH = 28 * Z, SOFT = 30 * Z };
    static softbit_llr llr[BLOCKS][LENGTH], soft[BLOCKS][SOFT], alone[SOFT];
    const softbit_ldpc_code code = nr_code(2, Z, 20);
    const softbit_ldpc_options options = run_for(15, SOFTBIT_SCALED, SOFTBIT_STOP_PARITY);
    for (size_t b = 0; b < BLOCKS; b++) {
        send(code, (double)b / 2 - 4);
        keep_only(0, LENGTH - 25 * b);
        memcpy(llr[b], the.llr, sizeof llr[b]);
    }
    uint8_t bits[BLOCKS][K / 8];
    softbit_ldpc_result results[BLOCKS];
    ASSERT_OK(
        softbit_ldpc_decode(the.decoder, *bits, *soft, results, *llr, &code, BLOCKS, &options));
    for (size_t b = 0; b < BLOCKS; b++) {
        send(random_nr_code(&the.random, 1, 48), 0);
        fails(options);
        ASSERT_OK(softbit_ldpc_decode(the.decoder, the.decided, alone, &the.result, llr[b], &code,
                                      1, &options));
        cr_expect_arr_eq(alone, soft[b], sizeof alone);
        cr_expect_arr_eq(the.decided, bits[b], K / 8);
        cr_expect_eq(the.result.iterations, results[b].iterations);
    }
    cr_expect_neq(results[0].iterations, results[BLOCKS - 1].iterations);
}

Test(ldpc, a_table_may_change_between_calls) {
    int16_t shifts[2][5] = {{0, 1, 2, 0, -1}, {3, 0, 5, 0, 0}};
    for (int16_t shift = 0; shift < 9; shift++) {
        shifts[0][1] = shift;
        send(table_code(*shifts, 2, 5, 64), 10);
        cr_expect(!fails(run_for(5, SOFTBIT_SCALED, SOFTBIT_STOP_PARITY)) && the.result.stopped);
        ASSERT_OK(softbit_ref_ldpc_encode(the.decided, the.sent, &the.code));
        cr_expect_arr_eq(the.decided, the.codeword, the.length / 8);
    }
}

/* ---- Sizes and refusals ---- */

Test(ldpc, memory_is_in_proportion_to_the_lifting_size) {
    cr_expect_leq(SOFTBIT_LDPC_DECODER_BYTES(384) - SOFTBIT_RED_ZONE_BYTES, 192 * 1024);
    FOR_EACH_BACKEND (backend) {
        const softbit_ldpc_config config = {sizeof config, softbit_backend_isa(backend)};
        size_t sizes = 0, before = 0, bytes;
        for (size_t z = 2; z > 0; z = softbit_ldpc_lifting_at_least(z + 1), sizes++) {
            const softbit_ldpc_code first = nr_code(1, (uint32_t)z, 0);
            const softbit_ldpc_code second = nr_code(2, (uint32_t)z, 0);
            size_t other;
            ASSERT_OK(softbit_ldpc_decoder_size(&bytes, &first, &config));
            ASSERT_OK(softbit_ldpc_decoder_size(&other, &second, &config));
            cr_expect(before <= bytes && other <= bytes && bytes <= SOFTBIT_LDPC_DECODER_BYTES(z));
            before = bytes;
        }
        cr_expect_eq(sizes, 51);
    }
}

static softbit_status status_of(softbit_ldpc_code code) {
    return softbit_ldpc_code_sizes(NULL, NULL, NULL, &code);
}

Test(ldpc, a_wrong_code_is_refused_by_its_cause) {
    cr_expect(softbit_ldpc_lifting_at_most(100) == 96 && softbit_ldpc_lifting_at_least(100) == 104);
    cr_expect(softbit_ldpc_lifting_at_most(1) == 0 && softbit_ldpc_lifting_at_least(385) == 0);
    ASSERT_STATUS(status_of(nr_code(1, 100, 0)), SOFTBIT_ERR_LDPC_LIFTING);
    ASSERT_STATUS(status_of(nr_code(1, 0, 0)), SOFTBIT_ERR_LDPC_LIFTING);
    ASSERT_STATUS(status_of(nr_code(3, 96, 0)), SOFTBIT_ERR_LDPC_GRAPH);
    ASSERT_STATUS(status_of(nr_code(0, 96, 4)), SOFTBIT_ERR_LDPC_GRAPH);
    ASSERT_STATUS(status_of(nr_code(1, 96, 3)), SOFTBIT_ERR_LDPC_ROWS);
    ASSERT_STATUS(status_of(nr_code(2, 96, 43)), SOFTBIT_ERR_LDPC_ROWS);
    softbit_ldpc_code code = nr_code(2, 10, 0);
    code.fillers = 81;
    ASSERT_STATUS(status_of(code), SOFTBIT_ERR_LDPC_FILLERS);
    ASSERT_STATUS(status_of(table_code(*regular, 3, 3, 8)), SOFTBIT_ERR_LDPC_TABLE_SIZE);
    ASSERT_STATUS(status_of(table_code((int16_t[]){0, -2, 0}, 1, 3, 8)), SOFTBIT_ERR_LDPC_SHIFTS);
    ASSERT_STATUS(status_of(table_code((int16_t[]){0, -1, 0}, 1, 3, 8)), SOFTBIT_ERR_LDPC_SHIFTS);
    code = table_code(*regular, 3, 6, 13);
    ASSERT_STATUS(softbit_ldpc_encode(the.encoder, the.codeword, the.sent, &code),
                  SOFTBIT_ERR_LDPC_ENCODING);
}

Test(ldpc, a_wrong_call_is_refused) {
    const softbit_ldpc_code small = nr_code(2, 16, 0), large = nr_code(1, 384, 0);
    const softbit_ldpc_options agreement = run_for(1, SOFTBIT_SCALED, SOFTBIT_STOP_AGREEMENT);
    softbit_ldpc_encoder *encoder;
    softbit_ldpc_decoder *decoder;
    ASSERT_OK(softbit_ldpc_encoder_create(&encoder, &small, NULL));
    ASSERT_OK(softbit_ldpc_decoder_create(&decoder, &small, NULL));
    ASSERT_STATUS(softbit_ldpc_encode(encoder, the.codeword, the.sent, &large),
                  SOFTBIT_ERR_TOO_LARGE);
    ASSERT_STATUS(softbit_ldpc_decode(decoder, the.decided, NULL, NULL, the.llr, &large, 1, NULL),
                  SOFTBIT_ERR_TOO_LARGE);
    ASSERT_STATUS(
        softbit_ldpc_decode(decoder, the.decided, NULL, NULL, the.llr, &small, 1, &agreement),
        SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(softbit_ldpc_decode(decoder, the.decided, NULL, NULL, the.llr, NULL, 1, NULL),
                  SOFTBIT_ERR_NULL);
    ASSERT_OK(softbit_ldpc_decode(decoder, the.decided, NULL, NULL, the.llr, &small, 20, NULL));
    softbit_ldpc_encoder_destroy(encoder);
    softbit_ldpc_decoder_destroy(decoder);
}
