/* Each step of NR's shared channels, against its reference. The scrambler's checks are LTE's. */
#include <softbit/ref/llr.h>
#include <softbit/ref/nr.h>
#include <string.h>

#include "base/common.h"
#include "conform/checks/nr.h"

softbit_modulation nr_random_modulation(rng *random) {
    const uint32_t axis_bits = rng_below(random, 6);
    return axis_bits == 0 ? SOFTBIT_PI2_BPSK : (softbit_modulation)(2 * axis_bits);
}

size_t nr_bits_of(size_t symbols, softbit_modulation modulation) {
    return symbols * softbit_bits_per_symbol(&(softbit_constellation){.modulation = modulation});
}

static softbit_llr *random_llrs(check_run *run, double **nats, size_t count, bool full_scale) {
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, count);
    *nats = CHECK_BUFFER(run, double, count);
    rng_extremes(&run->random, llr, count);
    for (size_t i = 0; !full_scale && i < count; i++)
        llr[i] = (softbit_llr)(llr[i] % 61);
    CHECK_OK(run, softbit_ref_llr_to_nats(*nats, llr, count));
    return llr;
}

static void check_segments(check_run *run, size_t tbs, float rate) {
    softbit_nr_segmentation sizes = {0}, want_sizes = {0};
    CHECK_OK(run, softbit_nr_segmentation_get(&sizes, tbs, rate));
    CHECK_OK(run, softbit_ref_nr_segmentation_get(&want_sizes, tbs, rate));
    if (!CHECK(run, memcmp(&sizes, &want_sizes, sizeof sizes) == 0))
        return;
    const size_t stride = bytes_for_bits(sizes.block_bits), bytes = sizes.code_blocks * stride;
    const uint8_t *payload = check_random_bits(run, tbs);
    uint8_t *got = check_random_bits(run, 8 * bytes), *want = check_random_bits(run, 8 * bytes);
    CHECK_OK(run, softbit_nr_segment(run->backend, got, payload, tbs, rate));
    CHECK_OK(run, softbit_ref_nr_segment(want, payload, tbs, rate));
    CHECK(run, memcmp(got, want, bytes) == 0);

    const size_t last_of_crc =
        8 * (bytes - stride) + sizes.block_bits - (sizes.code_blocks > 1 ? 25 : 1);
    uint8_t *back = check_random_bits(run, tbs), *want_back = check_random_bits(run, tbs);
    for (int spoilt = 0; spoilt < 2; spoilt++) {
        bool ok = false, want_ok = false;
        CHECK_OK(run, softbit_nr_desegment(run->backend, back, &ok, got, tbs, rate));
        CHECK_OK(run, softbit_ref_nr_desegment(want_back, &want_ok, got, tbs, rate));
        CHECK(run, ok == !spoilt && want_ok == ok);
        CHECK(run, memcmp(back, payload, tbs / 8) == 0 && memcmp(want_back, payload, tbs / 8) == 0);
        set_bit(got, last_of_crc, !get_bit(got, last_of_crc));
    }
}

static void segmentation_conforms(check_run *run) {
    static const uint32_t edges[] = {8, 176, 184, 288, 296, 544, 552, 624, 632, 3824, 3832, 8424};
    for (size_t i = 0; i < 2 * COUNT_OF(edges) + 12; i++) {
        const float rate = i % 2 ? 0.2F : 0.8F;
        const size_t size = i / 2 < COUNT_OF(edges) ? edges[i / 2] : rng_below(&run->random, 20000);
        check_segments(run, softbit_nr_tbs_at_least(size, rate), rate);
        check_end_case(run);
    }
}

/* The first few are large. Half have a limit, which may fall anywhere, among the fillers too. */
static softbit_nr_code_block random_block(rng *random, size_t number) {
    softbit_nr_code_block block = {.graph = 1 + (uint32_t)number % 2};
    const uint32_t z = block.lifting = (uint32_t)softbit_ldpc_lifting_at_least(
        number < 2 ? SOFTBIT_LDPC_NR_MAX_LIFTING : rng_below(random, number < 8 ? 384 : 20));
    block.fillers = rng_below(random, 4) ? rng_below(random, 8 * z) : 0;
    block.rv = rng_below(random, 4);
    block.sent_bits = rng_below(random, rng_below(random, 4) ? 70 * z : 160 * z);
    if (rng_below(random, 2))
        block.soft_buffer_bits = 8 + rng_below(random, rng_below(random, 2) ? 70 * z : 22 * z);
    return block;
}

/* Of the rows that the block reaches, so that a guard page follows them; or of all. */
static size_t code_bits_of(check_run *run, const softbit_nr_code_block *block, bool all_rows) {
    softbit_ldpc_code code = {0};
    size_t count = 0;
    CHECK_OK(run, softbit_nr_code_get(&code, block));
    code.rows = all_rows ? 0 : code.rows;
    CHECK_OK(run, softbit_ldpc_code_sizes(NULL, &count, NULL, &code));
    return count;
}

static void rate_match_conforms(check_run *run) {
    for (size_t number = 0; number < 200; number++) {
        const softbit_nr_code_block block = random_block(&run->random, number);
        const uint8_t *code = check_random_bits(run, code_bits_of(run, &block, false));
        uint8_t *got = check_random_bits(run, block.sent_bits),
                *want = check_random_bits(run, block.sent_bits);
        CHECK_OK(run, softbit_nr_rate_match(run->backend, got, code, &block));
        CHECK_OK(run, softbit_ref_nr_rate_match(want, code, &block));
        CHECK(run, memcmp(got, want, bytes_for_bits(block.sent_bits)) == 0);
        check_end_case(run);
    }
}

/* Saturating sums depend on their order, so only two terms to a sum are full-scale. */
static void check_combining(check_run *run, softbit_nr_code_block block, bool full_scale) {
    if (full_scale) {
        block.soft_buffer_bits = 0;
        block.sent_bits = (uint32_t)code_bits_of(run, &block, true) - block.fillers;
    } else if (block.soft_buffer_bits > 0) { /* sums of up to 500 values cannot saturate */
        block.sent_bits = (uint32_t)min_size(block.sent_bits, 8 * (size_t)block.soft_buffer_bits);
    }
    const size_t count = code_bits_of(run, &block, false);
    double *want, *nats;
    softbit_llr *got = random_llrs(run, &want, count, full_scale);
    const softbit_llr *llr = random_llrs(run, &nats, block.sent_bits, full_scale);
    CHECK_OK(run, softbit_nr_combine(run->backend, got, llr, &block));
    CHECK_OK(run, softbit_ref_nr_combine(want, nats, &block));
    for (size_t i = 0; i < count; i++)
        want[i] = within_int16(want[i] * SOFTBIT_LLR_PER_NAT) / SOFTBIT_LLR_PER_NAT;
    check_llrs(run, got, want, count);
}

static void combining_conforms(check_run *run) {
    for (size_t number = 1; number < 120; number++) {
        check_combining(run, random_block(&run->random, number), number % 3 == 0);
        check_end_case(run);
    }
}

static void interleaver_conforms(check_run *run) {
    for (size_t symbols = 0; symbols < 1200; symbols += symbols < 100 ? 1 : 79) {
        const softbit_modulation modulation = nr_random_modulation(&run->random);
        const size_t count = nr_bits_of(symbols, modulation);
        const uint8_t *bits = check_random_bits(run, count);
        uint8_t *got = check_random_bits(run, count), *want = check_random_bits(run, count);
        CHECK_OK(run, softbit_nr_interleave(run->backend, got, bits, symbols, modulation));
        CHECK_OK(run, softbit_ref_nr_interleave(want, bits, symbols, modulation));
        CHECK(run, memcmp(got, want, bytes_for_bits(count)) == 0);

        double *nats, *want_nats = CHECK_BUFFER(run, double, count);
        const softbit_llr *llr = random_llrs(run, &nats, count, true);
        softbit_llr *got_llr = CHECK_BUFFER(run, softbit_llr, count);
        CHECK_OK(run, softbit_nr_deinterleave(run->backend, got_llr, llr, symbols, modulation));
        CHECK_OK(run, softbit_ref_nr_deinterleave(want_nats, nats, symbols, modulation));
        check_llrs(run, got_llr, want_nats, count);
        check_end_case(run);
    }
}

const check nr_steps_checks[] = {
    {"nr-segment", 0, segmentation_conforms},
    {"nr-rate-match", 0, rate_match_conforms},
    {"nr-combine", 0, combining_conforms},
    {"nr-interleave", 0, interleaver_conforms},
    {0},
};
