/* Each step of the LTE transport channel, against its reference. */
#include <softbit/ref/llr.h>
#include <softbit/ref/lte.h>
#include <string.h>

#include "base/common.h"
#include "conform/checks/lte.h"

static void fill(softbit_lte_transmission *sent, double repeats, size_t unit) {
    sent->symbols =
        (uint32_t)round_up(1 + (size_t)(repeats * 3 * (sent->tbs + 48) / sent->modulation), unit);
}

static softbit_lte_transmission downlink_or_sidelink(rng *random, uint32_t tbs, double repeats) {
    softbit_lte_transmission drawn = {.size = sizeof drawn, .tbs = tbs};
    drawn.channel = (softbit_lte_channel)rng_below(random, 2);
    drawn.modulation = (softbit_modulation)(2 + 2 * rng_below(random, 4));
    drawn.rv = rng_below(random, 4);
    drawn.c_init = rng_below(random, INT32_MAX);
    drawn.layers = 1 + rng_below(random, SOFTBIT_LTE_MAX_LAYERS);
    drawn.interleaver_columns = 1 + rng_below(random, SOFTBIT_LTE_MAX_COLUMNS);
    const size_t unit = (size_t)drawn.layers *
                        (drawn.channel == SOFTBIT_LTE_SL_SCH ? drawn.interleaver_columns : 1);
    fill(&drawn, repeats, unit);
    return drawn;
}

static softbit_lte_transmission uplink(rng *random, uint32_t tbs, double repeats) {
    static const uint32_t tones[] = {1, 3, 6, 12}, widths[] = {1, 2, 4, 6, 8};
    softbit_lte_transmission drawn = downlink_or_sidelink(random, tbs, repeats);
    const bool is_npusch = rng_below(random, 2);
    drawn.channel = is_npusch ? SOFTBIT_LTE_NPUSCH : SOFTBIT_LTE_UL_SCH;
    drawn.modulation = (softbit_modulation)widths[rng_below(random, is_npusch ? 3 : 5)];
    drawn.layers = is_npusch ? 1 : 1 + drawn.layers % 2;
    drawn.tones = is_npusch ? tones[rng_below(random, COUNT_OF(tones))] : 0;
    const size_t resource_unit = drawn.tones == 1 ? 96 : 144;
    fill(&drawn, repeats,
         is_npusch ? resource_unit : (size_t)drawn.layers * drawn.interleaver_columns);
    return drawn;
}

softbit_lte_transmission lte_random_transmission(rng *random, uint32_t tbs, double repeats) {
    softbit_lte_transmission drawn =
        (rng_below(random, 2) ? uplink : downlink_or_sidelink)(random, tbs, repeats);
    drawn.scrambler_offset = rng_below(random, 2) ? rng_below(random, 5000) : 0;
    drawn.unscrambled = rng_below(random, 8) == 0;
    return drawn;
}

static softbit_llr *random_llrs(check_run *run, double **nats, size_t count) {
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, count);
    *nats = CHECK_BUFFER(run, double, count);
    rng_extremes(&run->random, llr, count);
    CHECK_OK(run, softbit_ref_llr_to_nats(*nats, llr, count));
    return llr;
}

static void saturate(double *nats, size_t count) {
    for (size_t i = 0; i < count; i++)
        nats[i] = within_int16(nats[i] * SOFTBIT_LLR_PER_NAT) / SOFTBIT_LLR_PER_NAT;
}

static void check_segments(check_run *run, uint32_t tbs) {
    softbit_lte_segmentation sizes = {0}, want_sizes = {0};
    CHECK_OK(run, softbit_lte_segmentation_get(&sizes, tbs));
    CHECK_OK(run, softbit_ref_lte_segmentation_get(&want_sizes, tbs));
    if (!CHECK(run, memcmp(&sizes, &want_sizes, sizeof sizes) == 0))
        return;
    const uint8_t *payload = check_random_bits(run, tbs);
    uint8_t *got = check_random_bits(run, sizes.bits), *want = check_random_bits(run, sizes.bits);
    CHECK_OK(run, softbit_lte_segment(run->backend, got, payload, tbs));
    CHECK_OK(run, softbit_ref_lte_segment(want, payload, tbs));
    CHECK(run, memcmp(got, want, sizes.bits / 8) == 0);

    uint8_t *back = check_random_bits(run, tbs), *want_back = check_random_bits(run, tbs);
    for (int spoilt = 0; spoilt < 2; spoilt++) {
        bool ok = false, want_ok = false;
        CHECK_OK(run, softbit_lte_desegment(run->backend, back, &ok, got, tbs));
        CHECK_OK(run, softbit_ref_lte_desegment(want_back, &want_ok, got, tbs));
        CHECK(run, ok == !spoilt && want_ok == ok && memcmp(back, want_back, tbs / 8) == 0);
        CHECK(run, spoilt || memcmp(back, payload, tbs / 8) == 0);
        got[sizes.bits / 8 - 4] ^= 1;
    }
}

static void segmentation_conforms(check_run *run) {
    static const uint32_t edges[] = {8, 16, 6120, 6128, 12216, 12224, 75376};
    for (size_t i = 0; i < 30; i++) {
        check_segments(run, i < COUNT_OF(edges) ? edges[i] : 8 + 8 * rng_below(&run->random, 2500));
        check_end_case(run);
    }
}

/* The first few are large; then every small size, where the NULLs matter most. */
static softbit_lte_code_block random_block(rng *random, size_t number) {
    const size_t least = number == 0   ? 6144
                         : number < 12 ? rng_below(random, 6145)
                                       : 8 * (number % 70);
    softbit_lte_code_block block = {.k = (uint32_t)softbit_lte_k_at_least(least)};
    if (rng_below(random, 2))
        block.fillers = rng_below(random, (uint32_t)min_size(64, block.k - 23));
    block.rv = rng_below(random, 4);
    block.sent_bits =
        rng_below(random, 4) ? rng_below(random, 7 * block.k) : rng_below(random, 140);
    if (rng_below(random, 2))
        block.soft_buffer_bits = SOFTBIT_LTE_MIN_SOFT_BUFFER_BITS +
                                 rng_below(random, rng_below(random, 4) ? 4 * block.k : 16);
    return block;
}

static void rate_match_conforms(check_run *run) {
    for (size_t number = 0; number < 300; number++) {
        const softbit_lte_code_block block = random_block(&run->random, number);
        const uint8_t *code = check_random_bits(run, SOFTBIT_LTE_CODE_BITS(block.k));
        uint8_t *got = check_random_bits(run, block.sent_bits),
                *want = check_random_bits(run, block.sent_bits);
        CHECK_OK(run, softbit_lte_rate_match(run->backend, got, code, &block));
        CHECK_OK(run, softbit_ref_lte_rate_match(want, code, &block));
        CHECK(run, memcmp(got, want, bytes_for_bits(block.sent_bits)) == 0);
        check_end_case(run);
    }
}

/* Saturating sums depend on their order, so only transmissions without repeats are full-scale. */
static void check_combining(check_run *run, softbit_lte_code_block block, bool full_scale) {
    const size_t count = SOFTBIT_LTE_CODE_BITS(block.k),
                 held = SOFTBIT_LTE_SOFT_BUFFER_LLRS(block.k);
    softbit_llr *soft = CHECK_BUFFER(run, softbit_llr, held),
                *got = CHECK_BUFFER(run, softbit_llr, count);
    double *sums = CHECK_BUFFER(run, double, count), *want = CHECK_BUFFER(run, double, count);
    memset(soft, 0, held * sizeof *soft);
    memset(sums, 0, count * sizeof *sums);
    if (full_scale) {
        block.soft_buffer_bits = 0;
        block.sent_bits = (uint32_t)count - 2 * block.fillers;
    }
    for (int transmission = 0; transmission < 2; transmission++, block.rv = (block.rv + 1) % 4) {
        double *nats;
        softbit_llr *llr = random_llrs(run, &nats, block.sent_bits);
        for (size_t i = 0; !full_scale && i < block.sent_bits; i++)
            nats[i] = (double)(llr[i] = (softbit_llr)(llr[i] % 61)) / SOFTBIT_LLR_PER_NAT;
        CHECK_OK(run, softbit_lte_combine(run->backend, soft, llr, &block));
        CHECK_OK(run, softbit_ref_lte_combine(sums, nats, &block));
    }
    CHECK_OK(run, softbit_lte_rate_dematch(run->backend, got, soft, &block));
    CHECK_OK(run, softbit_ref_lte_rate_dematch(want, sums, &block));
    saturate(want, count);
    check_llrs(run, got, want, count);
}

static void rate_dematch_conforms(check_run *run) {
    for (size_t number = 0; number < 220; number++) {
        softbit_lte_code_block block = random_block(&run->random, number);
        if (block.soft_buffer_bits > 0) /* sums of up to 500 values cannot saturate */
            block.sent_bits =
                (uint32_t)min_size(block.sent_bits, 30 * (size_t)block.soft_buffer_bits);
        check_combining(run, block, number % 3 == 0);
        check_end_case(run);
    }
}

/* Odd cases are full-scale, and so go round at most twice: two terms saturate in any order. */
static void conv_rate_match_conforms(check_run *run) {
    for (size_t k = 1; k < 2600; k += k < 100 ? 1 : 617) {
        const size_t sent = rng_below(&run->random, (uint32_t)(k % 2 || k > 100 ? 6 * k : 50 * k));
        const uint8_t *code = check_random_bits(run, 3 * k);
        uint8_t *got = check_random_bits(run, sent), *want = check_random_bits(run, sent);
        CHECK_OK(run, softbit_lte_conv_rate_match(run->backend, got, code, k, sent));
        CHECK_OK(run, softbit_ref_lte_conv_rate_match(want, code, k, sent));
        CHECK(run, memcmp(got, want, bytes_for_bits(sent)) == 0);

        double *nats, *want_sums = CHECK_BUFFER(run, double, 3 * k);
        softbit_llr *llr = random_llrs(run, &nats, sent);
        softbit_llr *sums = CHECK_BUFFER(run, softbit_llr, 3 * k);
        for (size_t i = 0; k % 2 == 0 && i < sent; i++)
            nats[i] = (double)(llr[i] = (softbit_llr)(llr[i] % 1900)) / SOFTBIT_LLR_PER_NAT;
        CHECK_OK(run, softbit_lte_conv_rate_dematch(run->backend, sums, llr, k, sent));
        CHECK_OK(run, softbit_ref_lte_conv_rate_dematch(want_sums, nats, k, sent));
        saturate(want_sums, 3 * k);
        check_llrs(run, sums, want_sums, 3 * k);
        check_end_case(run);
    }
}

static void check_interleaver(check_run *run,
                              softbit_lte_transmission (*draw)(rng *, uint32_t, double)) {
    for (size_t number = 0; number < 200; number++) {
        const softbit_lte_transmission sent = draw(&run->random, 8, (double)number / 20);
        const size_t count = (size_t)sent.symbols * sent.modulation;
        const uint8_t *bits = check_random_bits(run, count);
        uint8_t *got = check_random_bits(run, count), *want = check_random_bits(run, count);
        CHECK_OK(run, softbit_lte_interleave(run->backend, got, bits, &sent));
        CHECK_OK(run, softbit_ref_lte_interleave(want, bits, &sent));
        CHECK(run, memcmp(got, want, bytes_for_bits(count)) == 0);

        double *nats, *want_nats = CHECK_BUFFER(run, double, count);
        const softbit_llr *llr = random_llrs(run, &nats, count);
        softbit_llr *got_llr = CHECK_BUFFER(run, softbit_llr, count);
        CHECK_OK(run, softbit_lte_deinterleave(run->backend, got_llr, llr, &sent));
        CHECK_OK(run, softbit_ref_lte_deinterleave(want_nats, nats, &sent));
        check_llrs(run, got_llr, want_nats, count);
        check_end_case(run);
    }
}

static void interleaver_conforms(check_run *run) { check_interleaver(run, downlink_or_sidelink); }

static void uplink_interleaver_conforms(check_run *run) { check_interleaver(run, uplink); }

static void scrambler_conforms(check_run *run) {
    for (size_t count = 0; count < 5000; count += count < 200 ? 1 : 333) {
        const uint32_t c_init = count == 199 ? INT32_MAX : rng_below(&run->random, INT32_MAX);
        uint8_t *bits = check_random_bits(run, count), *want = check_random_bits(run, count);
        uint8_t *got = count % 2 ? bits : check_random_bits(run, count);
        CHECK_OK(run, softbit_ref_lte_scramble(want, bits, count, c_init));
        CHECK_OK(run, softbit_lte_scramble(run->backend, got, bits, count, c_init));
        CHECK(run, memcmp(got, want, bytes_for_bits(count)) == 0);

        double *nats;
        softbit_llr *llr = random_llrs(run, &nats, count);
        softbit_llr *got_llr = count % 2 ? llr : CHECK_BUFFER(run, softbit_llr, count);
        CHECK_OK(run, softbit_lte_descramble(run->backend, got_llr, llr, count, c_init));
        CHECK_OK(run, softbit_ref_lte_descramble(nats, nats, count, c_init));
        saturate(nats, count);
        check_llrs(run, got_llr, nats, count);
        check_end_case(run);
    }
}

static void offset_scrambler_conforms(check_run *run) {
    enum { COUNT = 150 };
    for (uint32_t most = 1; most <= 1 << 20; most *= 2) {
        const uint32_t c_init = rng_below(&run->random, INT32_MAX),
                       offset = most - rng_below(&run->random, most / 2 + 1);
        uint8_t *bits = check_random_bits(run, COUNT), *want = check_random_bits(run, COUNT);
        CHECK_OK(run, softbit_ref_lte_scramble_from(want, bits, COUNT, c_init, offset));
        CHECK_OK(run, softbit_lte_scramble_from(run->backend, bits, bits, COUNT, c_init, offset));
        CHECK(run, memcmp(bits, want, bytes_for_bits(COUNT)) == 0);
        double *nats;
        softbit_llr *llr = random_llrs(run, &nats, COUNT);
        CHECK_OK(run, softbit_lte_descramble_from(run->backend, llr, llr, COUNT, c_init, offset));
        CHECK_OK(run, softbit_ref_lte_descramble_from(nats, nats, COUNT, c_init, offset));
        saturate(nats, COUNT);
        check_llrs(run, llr, nats, COUNT);
        check_end_case(run);
    }
}

const check lte_steps_checks[] = {
    {"lte-segment", 0, segmentation_conforms},
    {"lte-rate-match", 0, rate_match_conforms},
    {"lte-rate-dematch", 0, rate_dematch_conforms},
    {"lte-conv-rate-match", 0, conv_rate_match_conforms},
    {"lte-interleave", 0, interleaver_conforms},
    {"lte-uplink-interleave", 0, uplink_interleaver_conforms},
    {"lte-scramble", 0, scrambler_conforms},
    {"lte-scramble-from", 0, offset_scrambler_conforms},
    {0},
};
