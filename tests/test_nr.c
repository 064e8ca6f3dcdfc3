/* NR's shared channels against outside answers, and how the chain behaves. */
#include <math.h>
#include <string.h>

#include "links/stimuli/random.h"
#include "support.h"
#include "zlib_crc.h"

enum { MOST_BITS = 1400000, TBS = 16896, SYMBOLS = 5501 };

static softbit_nr_encoder *encoder;
static softbit_nr_decoder *decoder;
static softbit_nr_harq *harq;
static softbit_nr_result result;
static uint8_t payload[SOFTBIT_NR_MAX_TBS / 8], decoded[SOFTBIT_NR_MAX_TBS / 8];
static uint8_t bits[MOST_BITS / 8];
static softbit_llr llr[MOST_BITS];
static softbit_cf32 symbols[MOST_BITS / 8];
static sim_random noise;

static void set_up(void) {
    ASSERT_OK(softbit_nr_encoder_create(&encoder, NULL));
    ASSERT_OK(softbit_nr_decoder_create(&decoder, NULL));
    ASSERT_OK(softbit_nr_harq_create(&harq, NULL));
    rng_bytes(&(rng){1}, payload, sizeof payload);
    sim_random_start(&noise, best_backend(), 1, 0);
}

static void tear_down(void) {
    softbit_nr_encoder_destroy(encoder);
    softbit_nr_decoder_destroy(decoder);
    softbit_nr_harq_destroy(harq);
}

TestSuite(nr, .init = set_up, .fini = tear_down);

static softbit_nr_transmission transmission(uint32_t tbs, float rate, softbit_modulation modulation,
                                            uint32_t count) {
    return (softbit_nr_transmission){.size = sizeof(softbit_nr_transmission),
                                     .modulation = modulation,
                                     .tbs = tbs,
                                     .symbols = count,
                                     .code_rate = rate,
                                     .c_init = 77};
}

static void send(const softbit_nr_transmission *sent, float variance) {
    ASSERT_OK(softbit_nr_encode_cf32(encoder, symbols, payload, sent));
    sim_add_complex_gaussians(&noise, symbols, sent->symbols, variance);
}

static bool receive(softbit_nr_harq *into, const softbit_nr_transmission *sent, float variance) {
    ASSERT_OK(
        softbit_nr_decode_cf32(decoder, into, decoded, &result, symbols, variance, sent, NULL));
    cr_assert(!result.crc_ok || memcmp(decoded, payload, sent->tbs / 8) == 0);
    return result.crc_ok;
}

static bool arrives(softbit_nr_harq *into, const softbit_nr_transmission *sent, float variance) {
    send(sent, variance);
    return receive(into, sent, variance);
}

/* ---- Check values ---- */

typedef struct {
    softbit_nr_transmission sent;
    unsigned bits, seed, graph, blocks, lifting, fillers, crc;
} check_row;

static bool read_row(check_row *row, FILE *table) {
    char line[200], name[16], *at = line;
    if (!fgets(line, sizeof line, table))
        return false;
    *row = (check_row){.sent.size = sizeof row->sent};
    softbit_nr_transmission *sent = &row->sent;
    sent->tbs = (uint32_t)strtoul(at, &at, 10);
    sent->code_rate = strtof(at + 1, &at);
    cr_assert_eq(sscanf(at + 1, "%15[^,]", name), 1);
    at += 1 + strlen(name);
    unsigned k0;
    unsigned *const numbers[] = {
        &sent->layers, &sent->rv,    &sent->soft_buffer_bits, &row->bits,    &row->seed,
        &row->graph,   &row->blocks, &row->lifting,           &row->fillers, &k0};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        *numbers[i] = (unsigned)strtoul(at + 1, &at, 10);
    row->crc = (unsigned)strtoul(at + 1, NULL, 16);
    const int width = name[0] == 'p' ? 1 : name[0] == 'q' ? 2 : ilogb(strtod(name, NULL));
    sent->modulation = width == 1 ? SOFTBIT_PI2_BPSK : (softbit_modulation)width;
    sent->symbols = row->bits / (unsigned)width;
    return true;
}

static void assert_check_value(const check_row *row) {
    ASSERT_OK(softbit_nr_scramble(best_backend(), bits, bits, row->bits, 0));
    uint32_t crc = 0;
    for (size_t i = 0; i < bytes_for_bits(row->bits); i++)
        crc = zlib_crc_add(crc, bits[i]);
    cr_assert_eq(crc, row->crc, "seed %u", row->seed);
}

Test(nr, every_check_value_matches) {
    FILE *table = open_shared("nr/transport.csv");
    char heading[200];
    cr_assert(fgets(heading, sizeof heading, table));
    int rows = 0;
    for (check_row row; read_row(&row, table); rows++) {
        softbit_nr_segmentation sizes;
        ASSERT_OK(softbit_nr_segmentation_get(&sizes, row.sent.tbs, row.sent.code_rate));
        cr_assert(sizes.graph == row.graph && sizes.code_blocks == row.blocks &&
                      sizes.lifting == row.lifting && sizes.fillers == row.fillers,
                  "seed %u", row.seed);
        memset(payload, 0, sizeof payload);
        ASSERT_OK(softbit_ref_lte_scramble(payload, payload, row.sent.tbs, row.seed));
        ASSERT_OK(softbit_ref_nr_encode_bits(bits, payload, &row.sent));
        assert_check_value(&row);
        FOR_EACH_BACKEND (backend) {
            const softbit_nr_config config = {sizeof config, softbit_backend_isa(backend),
                                              row.sent.tbs, 0};
            softbit_nr_encoder_destroy(encoder);
            ASSERT_OK(softbit_nr_encoder_create(&encoder, &config));
            ASSERT_OK(softbit_nr_encode_bits(encoder, bits, payload, &row.sent));
            assert_check_value(&row);
        }
    }
    fclose(table);
    cr_assert_geq(rows, 39);
}

Test(nr, a_worked_example) {
    const uint8_t given[] = {0x02, 0x83, 0x03}, with_crc[] = {0x02, 0x83, 0x03, 0x10, 0xC8};
    const uint8_t sent_bits[] = {0xAA, 0x04, 0x10, 0x14, 0xEB, 0x15,
                                 0x19, 0x16, 0x45, 0xEA, 0x61, 0xC6};
    const softbit_nr_transmission sent = transmission(24, 0.3F, SOFTBIT_QAM16, 24);
    ASSERT_OK(softbit_nr_segment(best_backend(), bits, given, 24, 0.3F));
    cr_assert_arr_eq(bits, with_crc, sizeof with_crc);
    ASSERT_OK(softbit_nr_encode_bits(encoder, bits, given, &sent));
    ASSERT_OK(softbit_nr_scramble(best_backend(), bits, bits, 96, sent.c_init));
    cr_assert_arr_eq(bits, sent_bits, sizeof sent_bits);
}

Test(nr, pi2_bpsk_turns_with_the_codeword_and_not_with_the_code_block) {
    const softbit_nr_transmission sent = transmission(3840, 0.2F, SOFTBIT_PI2_BPSK, 2 * 9001);
    ASSERT_OK(softbit_nr_encode_bits(encoder, bits, payload, &sent));
    ASSERT_OK(softbit_nr_encode_cf32(encoder, symbols, payload, &sent));
    for (size_t i = 0; i < sent.symbols; i++)
        cr_assert((symbols[i].im < 0) == get_bit(bits, i) &&
                  symbols[i].re == (i % 2 ? -symbols[i].im : symbols[i].im));
    cr_assert(arrives(NULL, &sent, 1));
}

Test(nr, layers_take_the_symbols_in_turn) {
    uint8_t given[12 * 20], by_layer[sizeof given], back[sizeof given];
    rng_bytes(&(rng){2}, given, sizeof given);
    for (size_t size = 4; size <= 20; size += 4)
        for (size_t layers = 1; layers <= SOFTBIT_NR_MAX_LAYERS; layers++) {
            ASSERT_OK(softbit_nr_map_layers(by_layer, given, 12, size, layers));
            for (size_t i = 0; i < 12; i++)
                cr_assert_arr_eq(by_layer + (i % layers * (12 / layers) + i / layers) * size,
                                 given + i * size, size);
            ASSERT_OK(softbit_nr_demap_layers(back, by_layer, 12, size, layers));
            cr_assert_arr_eq(back, given, 12 * size);
        }
    ASSERT_STATUS(softbit_nr_map_layers(by_layer, given, 10, 4, 3), SOFTBIT_ERR_SYMBOL_COUNT);
    ASSERT_STATUS(softbit_nr_map_layers(by_layer, given, 10, 4, 5), SOFTBIT_ERR_LAYERS);
}

/* ---- Sizes ---- */

static softbit_nr_transmission granted(softbit_nr_allocation allocation) {
    softbit_nr_transmission sent = {.size = sizeof sent};
    allocation.size = sizeof allocation;
    ASSERT_OK(softbit_nr_transmission_get(&sent, &allocation));
    return sent;
}

Test(nr, allocations_give_their_known_sizes) {
    static const uint32_t rows[][7] = {
        /* blocks, OFDM symbols, DM-RS, layers, table, MCS, and the size */
        {1, 2, 12, 1, 0, 0, 24},         {25, 14, 24, 1, 0, 2, 1352},
        {25, 14, 24, 1, 0, 16, 9224},    {25, 14, 24, 1, 0, 20, 12040},
        {52, 12, 18, 1, 0, 4, 3904},     {52, 12, 12, 1, 0, 13, 13064},
        {52, 12, 12, 2, 0, 19, 42016},   {52, 12, 12, 1, 1, 24, 45096},
        {273, 14, 6, 4, 1, 27, 1277992}, {275, 14, 12, 4, 3, 26, SOFTBIT_NR_MAX_TBS}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const uint32_t *row = rows[i];
        const softbit_nr_transmission sent =
            granted((softbit_nr_allocation){.resource_blocks = row[0],
                                            .ofdm_symbols = row[1],
                                            .dmrs_elements = row[2],
                                            .layers = row[3],
                                            .mcs_table = (softbit_nr_mcs_table)row[4],
                                            .mcs = row[5]});
        cr_assert_eq(sent.tbs, row[6], "row %zu: %u", i, sent.tbs);
        cr_assert_eq(sent.symbols, row[0] * (12 * row[1] - row[2]) * row[3]);
    }
}

/* TS 38.214 5.1.3.2 in floating point, as it is written. Up to 3824 bits it gives only N'_info. */
static double size_by_the_text(double info, double rate) {
    if (info <= 3824) {
        const double step = exp2(fmax(3, floor(log2(info)) - 6));
        return fmax(24, step * floor(info / step));
    }
    const double step = exp2(floor(log2(info - 24)) - 5);
    const double rounded = fmax(3840, step * round((info - 24) / step));
    const double blocks = rate <= 0.25     ? ceil((rounded + 24) / 3816)
                          : rounded > 8424 ? ceil((rounded + 24) / 8424)
                                           : 1;
    return 8 * blocks * ceil((rounded + 24) / (8 * blocks)) - 24;
}

Test(nr, any_allocation_follows_the_formula_and_can_be_sent) {
    rng random = {3};
    for (int trial = 0; trial < 200000; trial++) {
        softbit_nr_allocation grant = {.resource_blocks = 1 + rng_below(&random, 275)};
        grant.ofdm_symbols = 4 + rng_below(&random, 11);
        grant.dmrs_elements = 2 * rng_below(&random, 13);
        grant.overhead_elements = 6 * rng_below(&random, 4);
        grant.layers = 1 + rng_below(&random, 4);
        grant.mcs_table = (softbit_nr_mcs_table)rng_below(&random, 6);
        grant.mcs = rng_below(&random, 27);
        grant.pi2_bpsk = rng_below(&random, 2);
        grant.tb_scaling = rng_below(&random, 3);
        const softbit_nr_transmission sent = granted(grant);
        ASSERT_OK(softbit_nr_transmission_check(&sent));
        const double elements =
            fmin(156, 12 * grant.ofdm_symbols - grant.dmrs_elements - grant.overhead_elements);
        const double width = sent.modulation == SOFTBIT_PI2_BPSK ? 1 : sent.modulation;
        const double info = elements * grant.resource_blocks * grant.layers * width *
                            sent.code_rate / (1 << grant.tb_scaling);
        const double size = size_by_the_text(info, sent.code_rate);
        cr_assert(info > 3824 ? sent.tbs == size : sent.tbs >= size && sent.tbs < size * 1.09);
    }
}

Test(nr, pi2_bpsk_doubles_the_rate_and_keeps_the_size) {
    softbit_nr_allocation grant = {
        .resource_blocks = 50, .ofdm_symbols = 14, .mcs_table = SOFTBIT_NR_MCS_PRECODED, .mcs = 1};
    const softbit_nr_transmission plain = granted(grant);
    grant.pi2_bpsk = 1;
    const softbit_nr_transmission turned = granted(grant);
    cr_assert(plain.modulation == SOFTBIT_QPSK && plain.code_rate == 157.F / 1024);
    cr_assert(turned.modulation == SOFTBIT_PI2_BPSK && turned.code_rate == 314.F / 1024);
    cr_assert_eq(plain.tbs, turned.tbs);
}

Test(nr, a_size_that_cannot_be_sent_is_refused_and_has_neighbours) {
    softbit_nr_transmission sent = transmission(25112, 0.6F, SOFTBIT_QPSK, 100);
    ASSERT_STATUS(softbit_nr_transmission_check(&sent), SOFTBIT_ERR_NR_TBS);
    cr_assert_eq(softbit_nr_tbs_at_most(sent.tbs, 0.6F), 25104);
    cr_assert_eq(softbit_nr_tbs_at_least(sent.tbs, 0.6F), 25128);
    cr_assert_eq(softbit_nr_tbs_at_most(7, 0.6F), 0);
    cr_assert_eq(softbit_nr_tbs_at_least(SIZE_MAX, 0.6F), 0);
    cr_assert_eq(softbit_nr_tbs_at_least(1000000, 0.2F), 0); /* too many blocks of graph 2 */
    cr_assert_eq(softbit_nr_tbs_at_least(8, NAN), 0);

    softbit_nr_allocation grant = {sizeof grant, 10, 14, .mcs = 29};
    ASSERT_STATUS(softbit_nr_transmission_get(&sent, &grant), SOFTBIT_ERR_MCS);
    grant = (softbit_nr_allocation){sizeof grant, 10, 2, .dmrs_elements = 24};
    ASSERT_STATUS(softbit_nr_transmission_get(&sent, &grant), SOFTBIT_ERR_ALLOCATION);
}

Test(nr, the_size_macros_are_enough) {
    FOR_EACH_BACKEND (backend)
        for (uint32_t tbs = 8; tbs < 2 * SOFTBIT_NR_MAX_TBS; tbs += 8 * (1 + tbs / 3000)) {
            softbit_nr_config config = {sizeof config, softbit_backend_isa(backend),
                                        (uint32_t)min_size(tbs, SOFTBIT_NR_MAX_TBS), 16};
            size_t bytes;
            ASSERT_OK(softbit_nr_encoder_size(&bytes, &config));
            cr_assert_leq(bytes, SOFTBIT_NR_ENCODER_BYTES(config.max_tbs), "%u", tbs);
            ASSERT_OK(softbit_nr_decoder_size(&bytes, &config));
            cr_assert_leq(bytes, SOFTBIT_NR_DECODER_BYTES(config.max_tbs), "%u", tbs);
            ASSERT_OK(softbit_nr_harq_size(&bytes, &config));
            cr_assert_leq(bytes, SOFTBIT_NR_HARQ_BYTES(config.max_tbs), "%u", tbs);
            config.harq_bits = 8;
            ASSERT_OK(softbit_nr_harq_size(&bytes, &config));
            cr_assert_leq(bytes, SOFTBIT_NR_HARQ8_BYTES(config.max_tbs), "%u", tbs);
        }
}

/* Z does not always grow with the size, and either base graph may need the more memory. */
Test(nr, objects_serve_every_smaller_size) {
    static const uint32_t limits[] = {184, 296, 552, 632, 1000, 3832, 4000};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        const softbit_nr_config config = {.size = sizeof config, .max_tbs = limits[i]};
        tear_down();
        ASSERT_OK(softbit_nr_encoder_create(&encoder, &config));
        ASSERT_OK(softbit_nr_decoder_create(&decoder, &config));
        ASSERT_OK(softbit_nr_harq_create(&harq, &config));
        for (uint32_t tbs = limits[i]; tbs > (i > 0 ? limits[i - 1] - 16 : 0); tbs -= 8)
            for (int high = 0; high < 2; high++) {
                const softbit_nr_transmission sent =
                    transmission(tbs, high ? 0.9F : 0.2F, SOFTBIT_QAM64, tbs + 100);
                ASSERT_OK(softbit_nr_harq_reset(harq));
                cr_assert(arrives(harq, &sent, 0.01F), "%u", tbs);
            }
        const softbit_nr_transmission over = transmission(limits[i] + 8, 0.9F, SOFTBIT_QPSK, 9);
        ASSERT_STATUS(softbit_nr_encode_bits(encoder, bits, payload, &over), SOFTBIT_ERR_TOO_LARGE);
        ASSERT_STATUS(softbit_nr_decode_llr(decoder, NULL, decoded, &result, llr, &over, NULL),
                      SOFTBIT_ERR_TOO_LARGE);
    }
}

Test(nr, the_largest_block_arrives) {
    const softbit_nr_transmission sent =
        granted((softbit_nr_allocation){.resource_blocks = 275,
                                        .ofdm_symbols = 14,
                                        .dmrs_elements = 12,
                                        .layers = 4,
                                        .mcs_table = SOFTBIT_NR_MCS_QAM1024,
                                        .mcs = 26});
    cr_assert(arrives(harq, &sent, 0.0005F));
    cr_assert_eq(result.code_blocks, 187);
}

/* Plain min-sum on equal LLRs fills in every erasure that message passing can. */
Test(nr, a_clean_block_arrives_whenever_its_erasures_can_be_filled_in) {
    const softbit_ldpc_options plain = {.size = sizeof plain, .algorithm = SOFTBIT_MAXLOG};
    rng random = {5};
    for (int trial = 0; trial < 2000; trial++) {
        const float rate =
            (float)(trial % 2 ? 0.9 + rng_uniform(&random) / 20 : rng_uniform(&random));
        const uint32_t tbs = 304 + 8 * rng_below(&random, 200),
                       width = 2 + 2 * rng_below(&random, 5);
        softbit_nr_transmission sent = transmission(
            tbs, rate, (softbit_modulation)width, (uint32_t)((tbs + 24) / fmax(rate, 0.1)) / width);
        sent.rv = rng_below(&random, 4);
        ASSERT_OK(softbit_nr_encode_bits(encoder, bits, payload, &sent));
        for (size_t i = 0; i < (size_t)sent.symbols * width; i++)
            llr[i] = get_bit(bits, i) ? -100 : 100;
        ASSERT_OK(softbit_nr_decode_llr(decoder, NULL, decoded, &result, llr, &sent, &plain));
        if (result.crc_ok)
            cr_assert(arrives(NULL, &sent, 1e-6F), "trial %d", trial);
    }
}

/* ---- What must not pass ---- */

Test(nr, silence_never_passes) {
    static const uint32_t sizes[] = {24, 1032, 3840, TBS};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        for (softbit_algorithm algorithm = 0; algorithm <= SOFTBIT_LOGMAP; algorithm++) {
            const softbit_nr_transmission sent =
                transmission(sizes[i], 0.5F, SOFTBIT_QPSK, sizes[i] + 24);
            const softbit_ldpc_options options = {.size = sizeof options, .algorithm = algorithm};
            ASSERT_OK(softbit_nr_decode_llr(decoder, NULL, decoded, &result, llr, &sent, &options));
            cr_assert(!result.crc_ok && !result.block_ok[0]);
            ASSERT_OK(softbit_nr_decode_cf32(decoder, NULL, decoded, &result, symbols, 0.1F, &sent,
                                             &options));
            cr_assert(!result.crc_ok && !result.block_ok[0]);
        }
}

/* The shortest blocks, with their CRC of 16 bits, are the likeliest to. */
Test(nr, noise_never_passes) {
    for (uint32_t trial = 0; trial < 100000; trial++) {
        const uint32_t tbs = 24 + 8 * (trial % 4);
        const softbit_nr_transmission sent =
            transmission(tbs, 0.3F, SOFTBIT_QPSK, (tbs + 16) * (1 + trial / 4 % 3));
        sim_complex_gaussians(&noise, symbols, sent.symbols, 1);
        cr_assert(!receive(NULL, &sent, 0.5F));
    }
}

/* Its undecided bits read as zeros, which satisfy the CRC. */
Test(nr, a_redundancy_version_that_cannot_be_decoded_alone_never_passes) {
    for (int zeros = 0; zeros < 2; zeros++) {
        for (uint32_t tbs = 200; tbs < 6000; tbs += 472)
            for (uint32_t rv = 1; rv < 3; rv++) {
                softbit_nr_transmission sent = transmission(tbs, 0.7F, SOFTBIT_QPSK, tbs * 3 / 5);
                sent.rv = rv;
                ASSERT_OK(softbit_nr_harq_reset(harq));
                cr_assert(!arrives(harq, &sent, 1e-3F), "%u at rv %u", tbs, rv);
                sent.rv = 0;
                cr_assert(arrives(harq, &sent, 1e-3F));
            }
        memset(payload, 0, sizeof payload);
    }
}

/* ---- HARQ ---- */

Test(nr, harq_keeps_the_code_blocks_that_it_has_decoded) {
    softbit_nr_transmission sent = transmission(TBS, 0.75F, SOFTBIT_QPSK, 2 * SYMBOLS);
    send(&sent, 0.01F);
    memset(symbols + SYMBOLS, 0, SYMBOLS / 4 * sizeof *symbols);
    cr_assert(!receive(harq, &sent, 0.01F));
    cr_assert(result.block_ok[0] && !result.block_ok[1] && result.block_ok[2]);
    sent.rv = 3;
    cr_assert(arrives(harq, &sent, 0.01F));
    cr_assert(result.iterations[0] == 0 && result.iterations[1] > 0 && result.iterations[2] == 0);
}

Test(nr, a_reset_leaves_nothing_of_the_last_block) {
    softbit_nr_transmission sent = transmission(TBS, 0.75F, SOFTBIT_QPSK, 6 * SYMBOLS);
    cr_assert(arrives(harq, &sent, 0.01F));
    ASSERT_OK(softbit_nr_harq_reset(harq));
    rng_bytes(&(rng){9}, payload, TBS / 8);
    sent.symbols = 2 * SYMBOLS;
    cr_assert(!arrives(harq, &sent, 0.7F));
    sent.rv = 2;
    cr_assert(arrives(harq, &sent, 0.7F));
}

Test(nr, a_code_block_of_another_payload_is_decoded_again) {
    const softbit_nr_transmission sent = transmission(TBS, 0.75F, SOFTBIT_QAM16, SYMBOLS);
    payload[0] ^= 1;
    send(&sent, 0.02F);
    payload[0] ^= 1;
    static softbit_cf32 other[SYMBOLS / 3];
    memcpy(other, symbols, sizeof other);
    send(&sent, 0.02F);
    memcpy(symbols, other, sizeof other);
    cr_assert(!receive(harq, &sent, 0.02F));
    cr_assert(result.block_ok[0] && result.block_ok[1] && result.block_ok[2]);
    cr_assert(arrives(harq, &sent, 0.002F));
}

Test(nr, a_refusal_leaves_the_harq_buffer_as_it_was) {
    softbit_nr_transmission sent = transmission(2408, 0.6F, SOFTBIT_QAM16, 700);
    send(&sent, 0.2F);
    ASSERT_OK(softbit_nr_decode_cf32(decoder, harq, NULL, NULL, symbols, 0.2F, &sent, NULL));

    sim_complex_gaussians(&noise, symbols, sent.symbols, 1);
    softbit_nr_transmission wrong[] = {sent, sent, sent, sent, sent, sent, sent, sent};
    wrong[0].tbs = 2400;
    wrong[1].code_rate = 0.7F;
    wrong[2].code_rate = 1;
    wrong[3].modulation = SOFTBIT_BPSK;
    wrong[4].rv = 4;
    wrong[5].layers = 3;
    wrong[6].c_init = 1U << 31;
    wrong[7].soft_buffer_bits = 7;
    const softbit_status statuses[] = {SOFTBIT_ERR_HARQ_TBS,  SOFTBIT_ERR_HARQ_GRAPH,
                                       SOFTBIT_ERR_CODE_RATE, SOFTBIT_ERR_NR_MODULATION,
                                       SOFTBIT_ERR_RV,        SOFTBIT_ERR_SYMBOL_COUNT,
                                       SOFTBIT_ERR_C_INIT,    SOFTBIT_ERR_SOFT_BUFFER};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        ASSERT_STATUS(softbit_nr_decode_cf32(decoder, harq, decoded, &result, symbols, 1e-3F,
                                             wrong + i, NULL),
                      statuses[i]);
    const softbit_ldpc_options endless = {.size = sizeof endless, .iterations = 1001};
    ASSERT_STATUS(
        softbit_nr_decode_cf32(decoder, harq, decoded, &result, symbols, 1e-3F, &sent, &endless),
        SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(softbit_nr_decode_cf32(decoder, harq, decoded, &result, symbols, -1, &sent, NULL),
                  SOFTBIT_ERR_NOISE_VARIANCE);
    symbols[sent.symbols - 1].im = NAN;
    ASSERT_STATUS(
        softbit_nr_decode_cf32(decoder, harq, decoded, &result, symbols, 1e-3F, &sent, NULL),
        SOFTBIT_ERR_NAN);

    sent.rv = 2;
    cr_assert(!arrives(NULL, &sent, 0.2F) && receive(harq, &sent, 0.2F));
}

Test(nr, sum_product_gets_true_llrs_and_leaves_the_sums_alone) {
    const softbit_ldpc_options exact = {.size = sizeof exact, .algorithm = SOFTBIT_LOGMAP};
    softbit_nr_transmission sent = transmission(2408, 0.6F, SOFTBIT_QPSK, 1400);
    for (sent.rv = 0; sent.rv < 3; sent.rv += 2) {
        send(&sent, 0.8F);
        ASSERT_OK(
            softbit_nr_decode_cf32(decoder, harq, decoded, &result, symbols, 0.8F, &sent, &exact));
        cr_assert_eq(result.crc_ok, sent.rv == 2);
    }
}
