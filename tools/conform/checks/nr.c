/* The whole chain of NR's shared channels, against its reference. */
#include <math.h>
#include <softbit/ref/nr.h>
#include <softbit/ref/qam.h>
#include <string.h>

#include "base/common.h"
#include "conform/checks/nr.h"

/* An object for exactly this payload, with sums of this width. */
#define MAKE(run, family, object, tbs, bits)                                                       \
    (void)CHECK_OBJECT(run, family, object,                                                        \
                       &(softbit_nr_config){sizeof(softbit_nr_config), (run)->isa, tbs, bits})

/* Only its size and rate. The first two have several code blocks, on either base graph. */
static softbit_nr_transmission random_block(rng *random, size_t number) {
    const float rate = number % 2 ? 0.8F : 0.2F;
    const size_t least = number == 0 ? 3832 : number == 1 ? 8432 : 8;
    const size_t tbs = softbit_nr_tbs_at_least(least + rng_below(random, 500), rate);
    return (softbit_nr_transmission){
        .size = sizeof(softbit_nr_transmission), .tbs = (uint32_t)tbs, .code_rate = rate};
}

/* Sends about `spread` bits for each of the payload's. */
static void draw_transmission(rng *random, softbit_nr_transmission *sent, double spread) {
    sent->modulation = nr_random_modulation(random);
    sent->rv = rng_below(random, 4);
    sent->c_init = rng_below(random, INT32_MAX);
    sent->layers = 1 + rng_below(random, SOFTBIT_NR_MAX_LAYERS);
    const size_t bits = (size_t)(spread * (sent->tbs + 48));
    sent->symbols = (uint32_t)round_up(1 + bits / nr_bits_of(1, sent->modulation), sent->layers);
}

static void check_symbols(check_run *run, softbit_nr_encoder *encoder, const uint8_t *payload,
                          const softbit_nr_transmission *sent) {
    softbit_ci16 *fixed = CHECK_BUFFER(run, softbit_ci16, sent->symbols);
    softbit_cf32 *floats = CHECK_BUFFER(run, softbit_cf32, sent->symbols);
    softbit_cf64 *want = CHECK_BUFFER(run, softbit_cf64, sent->symbols);
    CHECK_OK(run, softbit_nr_encode_ci16(encoder, fixed, payload, sent));
    CHECK_OK(run, softbit_nr_encode_cf32(encoder, floats, payload, sent));
    CHECK_OK(run, softbit_ref_nr_encode(want, payload, sent));
    for (size_t i = 0; i < sent->symbols; i++) {
        check_error(run, fixed[i].re - rint(want[i].re * SOFTBIT_SYMBOL_ONE));
        check_error(run, fixed[i].im - rint(want[i].im * SOFTBIT_SYMBOL_ONE));
        CHECK(run, fabs(floats[i].re - want[i].re) + fabs(floats[i].im - want[i].im) < 0x1p-22);
    }
}

static void encoder_conforms(check_run *run) {
    for (size_t number = 0; number < 24; number++) {
        softbit_nr_transmission sent = random_block(&run->random, number);
        draw_transmission(&run->random, &sent, number < 2 ? 3 : 8 * rng_uniform(&run->random));
        if (number % 3 == 0)
            sent.soft_buffer_bits = 8 + rng_below(&run->random, 3 * sent.tbs);
        const size_t count = nr_bits_of(sent.symbols, sent.modulation);
        const uint8_t *payload = check_random_bits(run, sent.tbs);
        uint8_t *got = check_random_bits(run, count), *want = check_random_bits(run, count);
        softbit_nr_encoder *encoder = NULL;
        MAKE(run, softbit_nr_encoder, &encoder, sent.tbs, 16);
        CHECK_OK(run, softbit_nr_encode_bits(encoder, got, payload, &sent));
        CHECK_OK(run, softbit_ref_nr_encode_bits(want, payload, &sent));
        CHECK(run, memcmp(got, want, bytes_for_bits(count)) == 0);
        check_symbols(run, encoder, payload, &sent);
        check_end_case(run);
    }
}

/* ---- Decoding what was sent ---- */

typedef struct {
    softbit_nr_decoder *decoder;
    softbit_nr_harq *harq;
    softbit_ref_nr_harq *ref_harq;
    uint8_t *got, *want; /* NULL to combine only */
    softbit_nr_result result, ref_result;
} receivers;

enum { FORMS = 4 };

/* Sends the payload to both receivers, with little noise. The kernel takes it in one of its
 * forms. The LLRs are full-scale, which drives the sums to their bound. The floats would be 0 if
 * they were rounded to eighths. */
static void deliver(check_run *run, receivers *both, const uint8_t *payload,
                    const softbit_nr_transmission *sent, size_t form) {
    const float variance = 0.001F;
    const size_t count = nr_bits_of(sent->symbols, sent->modulation);
    softbit_cf64 *exact = CHECK_BUFFER(run, softbit_cf64, sent->symbols);
    softbit_cf32 *floats = CHECK_BUFFER(run, softbit_cf32, sent->symbols);
    softbit_ci16 *fixed = CHECK_BUFFER(run, softbit_ci16, sent->symbols);
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, count);
    float *nats = CHECK_BUFFER(run, float, count);
    uint8_t *bits = check_random_bits(run, count);
    CHECK_OK(run, softbit_ref_nr_encode_bits(bits, payload, sent));
    CHECK_OK(run, softbit_ref_map(exact, bits, sent->symbols,
                                  &(softbit_constellation){.modulation = sent->modulation}));
    for (size_t i = 0; i < sent->symbols; i++) {
        exact[i].re += (rng_uniform(&run->random) - 0.5) / 25;
        exact[i].im += (rng_uniform(&run->random) - 0.5) / 25;
        floats[i] = (softbit_cf32){(float)exact[i].re, (float)exact[i].im};
        fixed[i] = check_q12(exact[i]);
    }
    for (size_t i = 0; i < count; i++) {
        llr[i] = get_bit(bits, i) ? INT16_MIN : INT16_MAX;
        nats[i] = get_bit(bits, i) ? -0.05F : 0.05F;
    }

    softbit_nr_result *result = both->got ? &both->result : NULL;
    if (form == 0)
        CHECK_OK(run, softbit_nr_decode_cf32(both->decoder, both->harq, both->got, result, floats,
                                             variance, sent, NULL));
    else if (form == 1)
        CHECK_OK(run, softbit_nr_decode_ci16(both->decoder, both->harq, both->got, result, fixed,
                                             variance, sent, NULL));
    else if (form == 2)
        CHECK_OK(run, softbit_nr_decode_float(both->decoder, both->harq, both->got, result, nats,
                                              sent, NULL));
    else
        CHECK_OK(run, softbit_nr_decode_llr(both->decoder, both->harq, both->got, result, llr, sent,
                                            NULL));
    CHECK_OK(run,
             softbit_ref_nr_decode(both->ref_harq, both->want, result ? &both->ref_result : NULL,
                                   exact, variance, sent, NULL));
}

/* Every third case is two transmissions, of which neither would do alone. */
static void decoder_conforms(check_run *run) {
    for (size_t number = 0; number < 18; number++) {
        softbit_nr_transmission sent = random_block(&run->random, number);
        const uint8_t *payload = check_random_bits(run, sent.tbs);
        const size_t form = (number + number / FORMS) % FORMS;
        const bool twice = number % 3 == 0;
        receivers both = {0};
        MAKE(run, softbit_nr_decoder, &both.decoder, sent.tbs, 16);
        if (twice) {
            MAKE(run, softbit_nr_harq, &both.harq, sent.tbs, number % 2 ? 8 : 16);
            CHECK_OK(run, softbit_ref_nr_harq_create(&both.ref_harq));
            draw_transmission(&run->random, &sent, 0.8);
            sent.rv = 0;
            deliver(run, &both, payload, &sent, form);
        }
        draw_transmission(&run->random, &sent,
                          twice        ? 2
                          : number < 2 ? 1.5
                                       : 7 + 9 * rng_uniform(&run->random));
        sent.rv = twice ? 2 : number < 2 ? 0 : sent.rv;
        both.got = check_random_bits(run, sent.tbs);
        both.want = check_random_bits(run, sent.tbs);
        deliver(run, &both, payload, &sent, form);
        softbit_ref_nr_harq_destroy(both.ref_harq);

        CHECK(run, both.result.crc_ok && both.ref_result.crc_ok);
        CHECK(run, both.result.code_blocks == both.ref_result.code_blocks);
        CHECK(run, memcmp(both.got, payload, sent.tbs / 8) == 0);
        CHECK(run, memcmp(both.want, payload, sent.tbs / 8) == 0);
        check_end_case(run);
    }
}

/* ---- The sums ----
 * A decoder mends a few misplaced LLRs, and so hides them. Noise decodes to nothing, but its wrong
 * decisions show any difference from the steps, which have references of their own. */

typedef struct {
    softbit_nr_segmentation sizes;
    softbit_ldpc_code code; /* with all its rows */
    size_t code_bits;
    softbit_llr *sums; /* for each code block */
} by_steps;

static void add_by_steps(check_run *run, const by_steps *steps, const softbit_llr *llr,
                         const softbit_nr_transmission *sent) {
    const size_t count = nr_bits_of(sent->symbols, sent->modulation);
    softbit_llr *plain = CHECK_BUFFER(run, softbit_llr, count);
    softbit_llr *rows = CHECK_BUFFER(run, softbit_llr, count);
    CHECK_OK(run, softbit_nr_descramble(run->backend, plain, llr, count, sent->c_init));
    for (size_t r = 0; r < steps->sizes.code_blocks; r++) {
        softbit_nr_code_block block = {0};
        CHECK_OK(run, softbit_ref_nr_code_block_get(&block, sent, r));
        CHECK_OK(run, softbit_nr_deinterleave(run->backend, rows, plain,
                                              block.sent_bits / nr_bits_of(1, sent->modulation),
                                              sent->modulation));
        CHECK_OK(run, softbit_nr_combine(run->backend, steps->sums + r * steps->code_bits, rows,
                                         &block));
        plain += block.sent_bits;
    }
}

static void decode_by_steps(check_run *run, uint8_t *payload, const by_steps *steps,
                            const softbit_nr_transmission *sent,
                            const softbit_ldpc_options *options) {
    const softbit_ldpc_config config = {.size = sizeof config, .isa = run->isa};
    softbit_ldpc_decoder *ldpc = NULL;
    (void)CHECK_OBJECT(run, softbit_ldpc_decoder, &ldpc, &steps->code, &config);
    const size_t blocks = steps->sizes.code_blocks;
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, blocks * bytes_for_bits(steps->sizes.block_bits));
    bool crc_ok;
    for (size_t r = 0; r < blocks; r++)
        CHECK_OK(run, softbit_ldpc_decode(ldpc, bits + r * bytes_for_bits(steps->sizes.block_bits),
                                          NULL, NULL, steps->sums + r * steps->code_bits,
                                          &steps->code, 1, options));
    CHECK_OK(run, softbit_nr_desegment(run->backend, payload, &crc_ok, bits, sent->tbs,
                                       sent->code_rate));
}

/* With no transmissions beforehand there is no HARQ buffer. Eight bits hold the sums exactly, as
 * they stay within 8 until the last. */
static void check_sums(check_run *run, softbit_nr_transmission sent, size_t earlier, bool narrow) {
    const softbit_ldpc_options options = {sizeof options, SOFTBIT_MAXLOG, 1, SOFTBIT_STOP_NEVER};
    receivers both = {.got = check_random_bits(run, sent.tbs),
                      .want = check_random_bits(run, sent.tbs)};
    by_steps steps = {0};
    CHECK_OK(run, softbit_ref_nr_segmentation_get(&steps.sizes, sent.tbs, sent.code_rate));
    steps.code = (softbit_ldpc_code){.size = sizeof steps.code,
                                     .graph = steps.sizes.graph,
                                     .lifting = steps.sizes.lifting,
                                     .fillers = steps.sizes.fillers};
    CHECK_OK(run, softbit_ldpc_code_sizes(NULL, &steps.code_bits, NULL, &steps.code));
    const size_t all_sums = steps.sizes.code_blocks * steps.code_bits;
    steps.sums =
        memset(CHECK_BUFFER(run, softbit_llr, all_sums), 0, all_sums * sizeof(softbit_llr));
    MAKE(run, softbit_nr_decoder, &both.decoder, sent.tbs, 16);
    if (earlier > 0)
        MAKE(run, softbit_nr_harq, &both.harq, sent.tbs, narrow ? 8 : 16);

    uint32_t rows = 0;
    for (size_t i = 0; i <= earlier; i++) {
        const bool is_small = narrow && i < earlier;
        draw_transmission(&run->random, &sent, (is_small ? 2.5 : 5) * rng_uniform(&run->random));
        const bool is_limited = !is_small && rng_below(&run->random, 2);
        sent.soft_buffer_bits =
            is_limited ? sent.tbs / 4 + 8 + rng_below(&run->random, 3 * steps.sizes.block_bits) : 0;
        const size_t count = nr_bits_of(sent.symbols, sent.modulation);
        softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, count);
        for (size_t j = 0; j < count; j++)
            llr[j] = (softbit_llr)(is_small ? (int)rng_below(&run->random, 9) - 4
                                            : (int)rng_below(&run->random, 41) - 20);
        CHECK_OK(run,
                 softbit_nr_decode_llr(both.decoder, both.harq, i == earlier ? both.got : NULL,
                                       i == earlier ? &both.result : NULL, llr, &sent, &options));
        add_by_steps(run, &steps, llr, &sent);

        softbit_nr_code_block last = {0};
        CHECK_OK(run, softbit_nr_code_block_get(&last, &sent, steps.sizes.code_blocks - 1));
        CHECK_OK(run, softbit_nr_code_get(&steps.code, &last));
        steps.code.rows = rows = (uint32_t)max_size(rows, steps.code.rows);
    }
    decode_by_steps(run, both.want, &steps, &sent, &options);
    CHECK(run, memcmp(both.got, both.want, sent.tbs / 8) == 0);
}

static void sums_conform(check_run *run) {
    for (size_t number = 0; number < 72; number++) {
        const size_t kind = number < 6 ? number % 2 : number;
        check_sums(run, random_block(&run->random, kind), number % 3, number % 6 > 3);
        check_end_case(run);
    }
}

const check nr_checks[] = {
    {"nr-encode", 0, encoder_conforms},
    {"nr-decode", 0, decoder_conforms},
    {"nr-decode-sums", 0, sums_conform},
    {0},
};
