#include <softbit/ref/llr.h>
#include <softbit/ref/nr_control.h>
#include <string.h>

#include "base/common.h"
#include "conform/checks/polar.h"
#include "links/stimuli/polar_codes.h"

static const struct {
    softbit_nr_control_channel channel;
    uint32_t most_bits;
} kinds[] = {{SOFTBIT_NR_BCH, 32},  {SOFTBIT_NR_DCI, 16}, {SOFTBIT_NR_DCI, 140},
             {SOFTBIT_NR_UCI, 22},  {SOFTBIT_NR_UCI, 22}, {SOFTBIT_NR_UCI, 200},
             {SOFTBIT_NR_UCI, 1706}};

static softbit_nr_control draw_block(check_run *run, size_t turn) {
    const size_t kind = turn % COUNT_OF(kinds);
    return random_control_block(&run->random, kinds[kind].channel, kinds[kind].most_bits);
}

static uint8_t *draw_payload(check_run *run, const softbit_nr_control *block) {
    uint8_t *payload = CHECK_BUFFER(run, uint8_t, bytes_for_bits(block->payload_bits));
    rng_bytes(&run->random, payload, bytes_for_bits(block->payload_bits));
    return payload;
}

static void encoder_conforms(check_run *run) {
    for (size_t turn = 0; turn < 140; turn++) {
        const softbit_nr_control block =
            turn < 120 ? draw_block(run, turn)
                       : random_control_block(&run->random, SOFTBIT_NR_UCI, 2);
        const size_t bytes = bytes_for_bits(block.sent_bits);
        const uint8_t *payload = draw_payload(run, &block);
        uint8_t *got = CHECK_BUFFER(run, uint8_t, bytes), *want = CHECK_BUFFER(run, uint8_t, bytes);
        CHECK_OK(run, softbit_nr_control_encode(run->backend, got, payload, &block));
        CHECK_OK(run, softbit_ref_nr_control_encode(want, payload, &block));
        CHECK(run, memcmp(got, want, bytes) == 0);
        check_output(run, got, bytes);
        check_end_case(run);
    }
}

static softbit_llr *draw_llrs(check_run *run, const softbit_nr_control *block, size_t blocks) {
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, blocks * block->sent_bits);
    uint8_t *sent = CHECK_BUFFER(run, uint8_t, bytes_for_bits(block->sent_bits));
    uint8_t payload[(SOFTBIT_NR_MAX_UCI_BITS + 7) / 8];
    for (size_t i = 0; i < blocks; i++) {
        rng_bytes(&run->random, payload, bytes_for_bits(block->payload_bits));
        CHECK_OK(run, softbit_nr_control_encode(run->backend, sent, payload, block));
        random_polar_llrs(&run->random, llr + i * block->sent_bits, sent, block->sent_bits,
                          block->payload_bits);
    }
    return llr;
}

/* The payload must be the reference's only if `always`, or if that has passed. */
static softbit_polar_result compare(check_run *run, const uint8_t *got, const softbit_llr *llr,
                                    double *nats, const softbit_nr_control *block,
                                    const softbit_polar_options *options, bool always) {
    uint8_t want[(SOFTBIT_NR_MAX_UCI_BITS + 7) / 8];
    softbit_polar_result result = {0};
    softbit_ref_llr_to_nats(nats, llr, block->sent_bits);
    CHECK_OK(run, softbit_ref_nr_control_decode(want, &result, nats, block, options,
                                                SOFTBIT_REF_POLAR_BIT_TRUE));
    if (always || result.passed)
        CHECK(run, memcmp(got, want, bytes_for_bits(block->payload_bits)) == 0);
    check_output(run, got, bytes_for_bits(block->payload_bits));
    return result;
}

static void check_blocks(check_run *run, softbit_polar_decoder *decoder, softbit_nr_control block,
                         uint32_t list, size_t blocks) {
    const softbit_polar_options options = {sizeof options, list, rng_below(&run->random, 2)};
    const size_t bytes = bytes_for_bits(block.payload_bits);
    const softbit_llr *llr = draw_llrs(run, &block, blocks);
    uint8_t *got = CHECK_BUFFER(run, uint8_t, blocks * bytes);
    softbit_polar_result *results = CHECK_BUFFER(run, softbit_polar_result, blocks);
    double *nats = CHECK_BUFFER(run, double, block.sent_bits);
    if (!CHECK_OK(run,
                  softbit_nr_control_decode(decoder, got, results, llr, blocks, &block, &options)))
        return;
    for (size_t i = 0; i < blocks; i++)
        check_polar_result(
            run, results[i],
            compare(run, got + i * bytes, llr + i * block.sent_bits, nats, &block, &options, true));
}

static softbit_polar_decoder *make_decoder(check_run *run) {
    const softbit_polar_decoder_config config = {
        .size = sizeof config, .isa = run->isa, .max_list = SOFTBIT_POLAR_MAX_LIST};
    softbit_polar_decoder *decoder;
    return CHECK_OBJECT(run, softbit_polar_decoder, &decoder, &config) ? decoder : NULL;
}

static void decoder_conforms(check_run *run) {
    static const struct {
        uint32_t list, blocks;
    } calls[] = {{8, 1}, {1, 1}, {8, 3}, {2, 2}, {1, 9}, {16, 1}, {4, 1}, {32, 1}};
    for (size_t call = 0; call < COUNT_OF(calls); call++) {
        softbit_polar_decoder *decoder = make_decoder(run);
        for (size_t turn = 0; decoder && turn < COUNT_OF(kinds); turn++)
            check_blocks(run, decoder, draw_block(run, turn), calls[call].list, calls[call].blocks);
        check_end_case(run);
    }
}

static void small_decoder_conforms(check_run *run) {
    for (uint32_t bits = 1; bits <= 11; bits++) {
        softbit_polar_decoder *decoder = make_decoder(run);
        for (size_t turn = 0; decoder && turn < (bits <= 2 ? 8 : 2);) {
            const softbit_nr_control block = random_control_block(&run->random, SOFTBIT_NR_UCI, 11);
            if (block.payload_bits == bits)
                check_blocks(run, decoder, block, 0, 2 + turn++ % 2);
        }
        check_end_case(run);
    }
}

/* Sizes recur in no order, under two seeds; and one candidate in three has a stranger's RNTI. */
static void check_search(check_run *run, uint32_t list, bool any_rnti) {
    enum { COUNT = 14, SIZES = 3 };
    softbit_polar_decoder *decoder = make_decoder(run);
    softbit_nr_control sizes[SIZES], blocks[COUNT];
    for (size_t i = 0; i < SIZES; i++)
        sizes[i] = random_control_block(&run->random, SOFTBIT_NR_DCI, 60);
    const uint16_t rntis[] = {(uint16_t)sizes[0].rnti, (uint16_t)sizes[1].rnti};
    softbit_nr_dci_candidate *candidates = CHECK_BUFFER(run, softbit_nr_dci_candidate, COUNT);
    for (size_t i = 0; i < COUNT; i++) {
        blocks[i] = sizes[rng_below(&run->random, SIZES)];
        blocks[i].rnti = sizes[rng_below(&run->random, SIZES)].rnti;
        blocks[i].c_init = sizes[rng_below(&run->random, 2)].c_init;
        blocks[i].unscrambled = false;
        candidates[i] =
            (softbit_nr_dci_candidate){draw_llrs(run, &blocks[i], 1), blocks[i].payload_bits,
                                       blocks[i].sent_bits, blocks[i].c_init};
    }
    const softbit_polar_options options = {sizeof options, list, true};
    softbit_nr_dci *got = CHECK_BUFFER(run, softbit_nr_dci, COUNT);
    double *nats = CHECK_BUFFER(run, double, 1728);
    if (CHECK_OK(run, softbit_nr_dci_search(decoder, got, candidates, COUNT,
                                            any_rnti ? NULL : rntis, any_rnti ? 0 : 2, &options)))
        for (size_t i = 0; i < COUNT; i++) {
            const bool is_listed = blocks[i].rnti == rntis[0] || blocks[i].rnti == rntis[1];
            if (!any_rnti && !is_listed) {
                CHECK(run, !got[i].found);
                continue;
            }
            if (any_rnti && got[i].found) /* noise may imply another */
                blocks[i].rnti = got[i].rnti;
            const softbit_polar_result want =
                compare(run, got[i].payload, candidates[i].llr, nats, &blocks[i], &options, false);
            check_polar_result(run, (softbit_polar_result){got[i].found, got[i].detection},
                               want.passed ? want : (softbit_polar_result){0});
            CHECK(run, got[i].rnti == (want.passed ? blocks[i].rnti : 0));
        }
    check_end_case(run);
}

static void search_conforms(check_run *run) {
    check_search(run, 8, false);
    check_search(run, 4, true);
    check_search(run, 1, false);
}

const check nr_control_checks[] = {
    {"nr-control-encode", 0, encoder_conforms},
    {"nr-control-decode", 0, decoder_conforms},
    {"nr-control-decode-small", 0, small_decoder_conforms},
    {"nr-dci-search", 0, search_conforms},
    {0},
};
