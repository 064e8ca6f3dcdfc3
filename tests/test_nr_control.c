#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "links/stimuli/polar_codes.h"
#include "support.h"
#include "zlib_crc.h"

enum { MOST_SENT = 16385, MOST_BYTES = (SOFTBIT_NR_MAX_UCI_BITS + 7) / 8 };

static softbit_nr_control block_of(softbit_nr_control_channel channel, uint32_t payload_bits,
                                   uint32_t sent_bits) {
    return (softbit_nr_control){.size = sizeof(softbit_nr_control),
                                .channel = channel,
                                .payload_bits = payload_bits,
                                .sent_bits = sent_bits,
                                .c_init = 77,
                                .rnti = 0x4601,
                                .ssb_max = 8,
                                .bits_per_symbol = payload_bits <= 2 ? 2 : 0};
}

static softbit_polar_decoder *any_decoder(void) {
    const softbit_polar_decoder_config config = {.size = sizeof config,
                                                 .max_list = SOFTBIT_POLAR_MAX_LIST};
    softbit_polar_decoder *decoder;
    ASSERT_OK(softbit_polar_decoder_create(&decoder, &config));
    return decoder;
}

/* Draws a payload, and gives the true LLRs of its block at this Es/N0 for each bit. */
static void send(rng *random, uint8_t *payload, softbit_llr *llr, const softbit_nr_control *block,
                 double esn0_db) {
    uint8_t sent[MOST_SENT / 8 + 1];
    const size_t bytes = bytes_for_bits(block->payload_bits);
    rng_bytes(random, payload, bytes);
    payload[bytes - 1] &= (uint8_t)(0xFF << -block->payload_bits % 8);
    ASSERT_OK(softbit_nr_control_encode(best_backend(), sent, payload, block));
    rng_bpsk_llrs(random, llr, sent, block->sent_bits, esn0_db);
}

/* ---- Outside answers ---- */

Test(nr_control, worked_examples) {
    const uint8_t payload[] = {0x02, 0x80};
    uint8_t sent[14];
    softbit_nr_control dci = block_of(SOFTBIT_NR_DCI, 12, 108),
                       uci = block_of(SOFTBIT_NR_UCI, 12, 32);
    dci.rnti = 0xFFFF;
    dci.unscrambled = uci.unscrambled = true;
    ASSERT_OK(softbit_nr_control_encode(best_backend(), sent, payload, &dci));
    cr_assert_arr_eq(sent, "\xfc\xee\x10\x03\xce\xe1\xe0\x03\xc1\x1e\xf3\x11\xf3\xe0", 14);
    ASSERT_OK(softbit_nr_control_encode(best_backend(), sent, payload, &uci));
    cr_assert_arr_eq(sent, "\x32\x0c\xa2\x56", 4);
}

static uint32_t check_value(const uint8_t *sent, size_t count) {
    uint32_t crc = 0;
    for (size_t i = 0; i < bytes_for_bits(count); i++)
        crc = zlib_crc_add(crc, sent[i]);
    return crc;
}

/* The table gives BCH's bits as they are after the payload's scrambling. This undoes that. */
static void bch_payload_for(uint8_t *bits, const softbit_nr_control *block) {
    static const uint8_t places[] = {1,  16, 23, 18, 17, 8,  30, 4,  9,  11, 12, 13, 14, 15, 19, 20,
                                     21, 22, 25, 26, 27, 28, 29, 31, 10, 6,  24, 7,  0,  5,  3,  2};
    enum { SCRAMBLED = 29 };
    uint8_t a[4], s[4 * SCRAMBLED / 8 + 1] = {0};
    memcpy(a, bits, sizeof a);
    ASSERT_OK(softbit_ref_lte_scramble(s, s, 4 * SCRAMBLED, block->c_init));
    size_t next = (2 * get_bit(a, 6) + get_bit(a, 24)) * SCRAMBLED;
    for (size_t i = 0; i < 32; i++)
        if (i != 0 && i != 6 && i != 24)
            set_bit(a, i, get_bit(a, i) ^ get_bit(s, next++));
    for (size_t i = 0; i < 32; i++)
        set_bit(bits, i, get_bit(a, places[i]));
}

static char *column(char *line, int index) {
    while (index-- > 0)
        line = strchr(line, ',') + 1;
    return line;
}

static uint32_t number_in(char *line, int index, int base) {
    return (uint32_t)strtoul(column(line, index), NULL, base);
}

Test(nr_control, published_check_values) {
    FILE *table = open_shared("nr/polar.csv");
    char line[200];
    size_t rows = 0;
    cr_assert(fgets(line, sizeof line, table));
    for (; fgets(line, sizeof line, table); rows++) {
        softbit_nr_control block = block_of(line[0] == 'b'   ? SOFTBIT_NR_BCH
                                            : line[0] == 'd' ? SOFTBIT_NR_DCI
                                                             : SOFTBIT_NR_UCI,
                                            number_in(line, 1, 10), number_in(line, 2, 10));
        block.rnti = number_in(line, 3, 10);
        block.unscrambled = true;
        const size_t padded =
            max_size(block.payload_bits, block.channel == SOFTBIT_NR_DCI ? 12 : 0);
        softbit_nr_control_sizes sizes;
        ASSERT_OK(softbit_nr_control_sizes_get(&sizes, &block));
        cr_expect(sizes.segments == number_in(line, 5, 10) &&
                      divide_up(padded, sizes.segments) + sizes.crc_bits ==
                          number_in(line, 6, 10) &&
                      sizes.length == (sizes.crc_bits > 0 ? number_in(line, 7, 10) : 0),
                  "%s", line);
        uint8_t payload[MOST_BYTES] = {0}, sent[MOST_SENT / 8 + 1];
        ASSERT_OK(
            softbit_ref_lte_scramble(payload, payload, block.payload_bits, number_in(line, 4, 10)));
        if (block.channel == SOFTBIT_NR_BCH)
            bch_payload_for(payload, &block);
        ASSERT_OK(softbit_ref_nr_control_encode(sent, payload, &block));
        cr_expect_eq(check_value(sent, block.sent_bits), number_in(line, 10, 16), "%s", line);
        FOR_EACH_BACKEND (backend) {
            memset(sent, 0xFF, sizeof sent);
            ASSERT_OK(softbit_nr_control_encode(backend, sent, payload, &block));
            cr_expect_eq(check_value(sent, block.sent_bits), number_in(line, 10, 16), "%s", line);
        }
    }
    fclose(table);
    cr_assert_eq(rows, 78);
}

/* ---- Round trips ---- */

Test(nr_control, any_legal_block_comes_back) {
    static const uint32_t most_bits[] = {140, 32, 24, 400, SOFTBIT_NR_MAX_UCI_BITS};
    static softbit_llr llr[MOST_SENT];
    softbit_polar_decoder *decoder = any_decoder();
    rng random = {1};
    for (uint32_t turn = 0; turn < 3000; turn++) {
        const softbit_nr_control block = random_control_block(&random,
                                                              turn % 5 == 0   ? SOFTBIT_NR_DCI
                                                              : turn % 5 == 1 ? SOFTBIT_NR_BCH
                                                                              : SOFTBIT_NR_UCI,
                                                              most_bits[turn % 5]);
        if (block.channel == SOFTBIT_NR_UCI && block.payload_bits <= 11 && block.sent_bits < 32)
            continue; /* payloads may share a word */
        uint8_t payload[MOST_BYTES], got[MOST_BYTES];
        send(&random, payload, llr, &block, 14);
        const softbit_polar_options options = {.size = sizeof options, .list = 1U << turn % 6};
        softbit_polar_result result;
        ASSERT_OK(softbit_nr_control_decode(decoder, got, &result, llr, 1, &block, &options));
        cr_assert(result.passed && memcmp(got, payload, bytes_for_bits(block.payload_bits)) == 0,
                  "channel %d, A = %u, E = %u", block.channel, block.payload_bits, block.sent_bits);
    }
    softbit_polar_decoder_destroy(decoder);
}

Test(nr_control, payloads_that_share_a_word_do_not_pass) {
    softbit_polar_decoder *decoder = any_decoder();
    const softbit_nr_control block = block_of(SOFTBIT_NR_UCI, 11, 8);
    uint8_t payload[2];
    softbit_llr llr[8];
    softbit_polar_result result;
    send(&(rng){2}, payload, llr, &block, 20);
    ASSERT_OK(softbit_nr_control_decode(decoder, payload, &result, llr, 1, &block, NULL));
    cr_assert_not(result.passed);
    softbit_polar_decoder_destroy(decoder);
}

/* ---- Silence and noise ---- */

Test(nr_control, silence_never_passes) {
    static const softbit_llr llr[MOST_SENT];
    static const double nats[MOST_SENT];
    softbit_polar_decoder *decoder = any_decoder();
    rng random = {3};
    for (uint32_t turn = 0; turn < 300; turn++) {
        const softbit_nr_control block = random_control_block(
            &random, (softbit_nr_control_channel)(1 + turn % 3), turn % 2 ? 24 : 400);
        const softbit_polar_options options = {sizeof options, 1U << turn / 6 % 6, true};
        uint8_t payload[MOST_BYTES];
        softbit_polar_result result, ideal;
        ASSERT_OK(softbit_nr_control_decode(decoder, payload, &result, llr, 1, &block, &options));
        ASSERT_OK(softbit_ref_nr_control_decode(payload, &ideal, nats, &block, &options,
                                                SOFTBIT_REF_POLAR_IDEAL));
        cr_assert(!result.passed && !ideal.passed && result.detection == 0, "turn %u", turn);
    }
    for (uint32_t bits = 1; bits <= SOFTBIT_NR_MAX_DCI_BITS; bits++) {
        const softbit_nr_dci_candidate candidate = {llr, bits, 216, 0};
        softbit_nr_dci result;
        ASSERT_OK(softbit_nr_dci_search(decoder, &result, &candidate, 1, NULL, 0, NULL));
        cr_assert_not(result.found);
    }
    softbit_polar_decoder_destroy(decoder);
}

typedef struct {
    double passed, detected;
} shares;

/* `detected` is for a threshold that noise may reach once in 2^6 blocks. */
static shares on_noise(softbit_nr_control block, int blocks) {
    softbit_polar_decoder *decoder = any_decoder();
    const softbit_polar_options options = {sizeof options, 8, true};
    rng random = {4};
    shares count = {0, 0};
    for (int turn = 0; turn < blocks; turn++) {
        softbit_llr llr[128];
        uint8_t payload[MOST_BYTES];
        softbit_polar_result result;
        for (size_t i = 0; i < block.sent_bits; i++)
            llr[i] = rng_noisy(&random, 0, 10 << turn % 8);
        ASSERT_OK(softbit_nr_control_decode(decoder, payload, &result, llr, 1, &block, &options));
        count.passed += result.passed;
        count.detected += result.detection >= SOFTBIT_POLAR_NOISE_LIMIT(block.payload_bits, 6);
    }
    softbit_polar_decoder_destroy(decoder);
    return (shares){count.passed / blocks, count.detected / blocks};
}

Test(nr_control, noise_passes_as_often_as_the_crc_allows) {
    cr_expect_float_eq(on_noise(block_of(SOFTBIT_NR_UCI, 16, 108), 4000).passed, 8 / 64., 0.025);
    cr_expect_float_eq(on_noise(block_of(SOFTBIT_NR_UCI, 32, 108), 8000).passed, 8 / 2048., 0.002);
    cr_expect_eq(on_noise(block_of(SOFTBIT_NR_DCI, 40, 108), 4000).passed, 0);
}

Test(nr_control, detection_tells_a_block_from_noise) {
    static const uint32_t sizes[] = {1, 2, 3, 7, 11, 16};
    softbit_polar_decoder *decoder = any_decoder();
    const softbit_polar_options options = {sizeof options, 8, true};
    rng random = {5};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const softbit_nr_control block = block_of(SOFTBIT_NR_UCI, sizes[i], 108);
        cr_expect_lt(on_noise(block, 2000).detected, 1 / 64.);
        for (int turn = 0; turn < 100; turn++) {
            softbit_llr llr[108];
            uint8_t payload[2];
            softbit_polar_result result;
            send(&random, payload, llr, &block, -2);
            ASSERT_OK(
                softbit_nr_control_decode(decoder, payload, &result, llr, 1, &block, &options));
            cr_assert_gt(result.detection, SOFTBIT_POLAR_NOISE_LIMIT(sizes[i], 6));
        }
    }
    softbit_polar_decoder_destroy(decoder);
}

/* ---- The blind search ---- */

Test(nr_control, the_search_finds_each_block_at_its_place_and_size) {
    enum { CCES = 16, CCE = 108, COUNT = 2 * (2 * CCES - 1) };
    softbit_nr_control ours = block_of(SOFTBIT_NR_DCI, 57, 4 * CCE);
    softbit_nr_control theirs = block_of(SOFTBIT_NR_DCI, 40, 2 * CCE);
    theirs.rnti = 0x1234;
    softbit_llr llr[CCES * CCE];
    uint8_t our_payload[8], their_payload[5];
    rng random = {6};
    for (size_t i = 0; i < COUNT_OF(llr); i++)
        llr[i] = rng_noisy(&random, 0, 22);
    send(&random, our_payload, llr + 4 * CCE, &ours, 0);
    send(&random, their_payload, llr + 10 * CCE, &theirs, 0);
    softbit_nr_dci_candidate candidates[COUNT], *next = candidates;
    for (uint32_t sent = CCE; sent <= CCES * CCE; sent *= 2)
        for (size_t at = 0; at < COUNT_OF(llr); at += sent) {
            *next++ = (softbit_nr_dci_candidate){llr + at, 40, sent, ours.c_init};
            *next++ = (softbit_nr_dci_candidate){llr + at, 57, sent, ours.c_init};
        }

    softbit_polar_decoder *decoder = any_decoder();
    const uint16_t rntis[] = {0xFFFF, 0x4601};
    softbit_nr_dci listed[COUNT], any[COUNT];
    ASSERT_OK(softbit_nr_dci_search(decoder, listed, candidates, COUNT, rntis, 2, NULL));
    ASSERT_OK(softbit_nr_dci_search(decoder, any, candidates, COUNT, NULL, 0, NULL));
    for (size_t i = 0; i < COUNT; i++) {
        const softbit_nr_dci_candidate c = candidates[i];
        const bool is_ours = c.llr == llr + 4 * CCE && c.payload_bits == 57 && c.sent_bits == 432;
        const bool is_theirs =
            c.llr == llr + 10 * CCE && c.payload_bits == 40 && c.sent_bits == 216;
        cr_assert_eq(listed[i].found, is_ours, "candidate %zu", i);
        cr_assert_eq(any[i].detection > SOFTBIT_POLAR_NOISE_LIMIT(c.payload_bits + 16, 10),
                     is_ours || is_theirs, "candidate %zu", i);
        if (is_ours)
            cr_assert(listed[i].rnti == 0x4601 && memcmp(listed[i].payload, our_payload, 8) == 0);
        if (is_theirs)
            cr_assert(any[i].rnti == 0x1234 && memcmp(any[i].payload, their_payload, 5) == 0);
    }
    candidates[COUNT - 1].sent_bits = 100;
    ASSERT_STATUS(softbit_nr_dci_search(decoder, any, candidates, COUNT, NULL, 0, NULL),
                  SOFTBIT_ERR_DCI_SENT_BITS);
    softbit_polar_decoder_destroy(decoder);
}

/* ---- Refusals ---- */

Test(nr_control, forbidden_sizes_are_refused_by_name) {
    static const struct {
        softbit_nr_control_channel channel;
        uint32_t payload_bits, sent_bits;
        softbit_status status;
    } sizes[] = {
        {0, 32, 864, SOFTBIT_ERR_CONTROL_CHANNEL},
        {SOFTBIT_NR_BCH, 24, 864, SOFTBIT_ERR_BCH_SIZE},
        {SOFTBIT_NR_BCH, 32, 432, SOFTBIT_ERR_BCH_SIZE},
        {SOFTBIT_NR_DCI, 0, 432, SOFTBIT_ERR_DCI_SIZE},
        {SOFTBIT_NR_DCI, 141, 432, SOFTBIT_ERR_DCI_SIZE},
        {SOFTBIT_NR_DCI, 40, 324, SOFTBIT_ERR_DCI_SENT_BITS},
        {SOFTBIT_NR_DCI, 40, 3456, SOFTBIT_ERR_DCI_SENT_BITS},
        {SOFTBIT_NR_DCI, 84, 108, SOFTBIT_OK},
        {SOFTBIT_NR_DCI, 85, 108, SOFTBIT_ERR_TOO_FEW_SENT_BITS},
        {SOFTBIT_NR_UCI, 0, 32, SOFTBIT_ERR_UCI_SIZE},
        {SOFTBIT_NR_UCI, 1707, 4000, SOFTBIT_ERR_UCI_SIZE},
        {SOFTBIT_NR_UCI, 359, 8193, SOFTBIT_ERR_UCI_SENT_BITS},
        {SOFTBIT_NR_UCI, 360, 16385, SOFTBIT_OK},
        {SOFTBIT_NR_UCI, 360, 16386, SOFTBIT_ERR_UCI_SENT_BITS},
        {SOFTBIT_NR_UCI, 12, 21, SOFTBIT_OK},
        {SOFTBIT_NR_UCI, 12, 20, SOFTBIT_ERR_TOO_FEW_SENT_BITS},
        {SOFTBIT_NR_UCI, 5, 0, SOFTBIT_ERR_TOO_FEW_SENT_BITS},
        {SOFTBIT_NR_UCI, 2, 7, SOFTBIT_ERR_CONTROL_MODULATION},
    };
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const softbit_nr_control block =
            block_of(sizes[i].channel, sizes[i].payload_bits, sizes[i].sent_bits);
        cr_expect_eq(softbit_nr_control_check(&block), sizes[i].status, "row %zu", i);
    }
}

Test(nr_control, wrong_fields_are_refused_by_name) {
    softbit_nr_control bch = block_of(SOFTBIT_NR_BCH, 32, 864);
    bch.ssb_max = 16;
    ASSERT_STATUS(softbit_nr_control_check(&bch), SOFTBIT_ERR_SSB);
    bch.c_init = 1008;
    ASSERT_STATUS(softbit_nr_control_check(&bch), SOFTBIT_ERR_CELL_ID);
    softbit_nr_control dci = block_of(SOFTBIT_NR_DCI, 40, 432);
    dci.c_init = 1U << 31;
    ASSERT_STATUS(softbit_nr_control_check(&dci), SOFTBIT_ERR_C_INIT);
    dci.rnti = 1 << 16;
    ASSERT_STATUS(softbit_nr_control_check(&dci), SOFTBIT_ERR_RNTI);

    const softbit_polar_decoder_config config = {.size = sizeof config, .max_length = 512};
    softbit_polar_decoder *decoder;
    ASSERT_OK(softbit_polar_decoder_create(&decoder, &config));
    const softbit_nr_control uci = block_of(SOFTBIT_NR_UCI, 256, 864);
    static const softbit_llr llr[864];
    uint8_t payload[32];
    softbit_polar_result result;
    ASSERT_STATUS(softbit_nr_control_decode(decoder, payload, &result, llr, 1, &uci, NULL),
                  SOFTBIT_ERR_TOO_LARGE);
    softbit_polar_decoder_destroy(decoder);
}
