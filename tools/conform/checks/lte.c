/* The whole LTE transport channel, against its reference. */
#include <math.h>
#include <softbit/ref/lte.h>
#include <string.h>

#include "base/common.h"
#include "conform/checks/lte.h"

/* An object for exactly this payload, with metrics and sums of this width. */
#define MAKE(run, family, object, tbs, bits)                                                       \
    (void)CHECK_OBJECT(                                                                            \
        run, family, object,                                                                       \
        &(softbit_lte_config){sizeof(softbit_lte_config), (run)->isa, tbs, bits, bits, 0})
#define MAKE_LOW_MEMORY(run, family, object, tbs, harq_bits)                                       \
    (void)CHECK_OBJECT(                                                                            \
        run, family, object,                                                                       \
        &(softbit_lte_config){sizeof(softbit_lte_config), (run)->isa, tbs, 16, harq_bits, 1})

static uint32_t random_tbs(rng *random, size_t number) {
    return number < 2 ? 6128 + 8 * rng_below(random, 900) : 8 + 8 * rng_below(random, 70);
}

static void check_symbols(check_run *run, softbit_lte_encoder *encoder, const uint8_t *payload,
                          const softbit_lte_transmission *sent) {
    softbit_ci16 *fixed = CHECK_BUFFER(run, softbit_ci16, sent->symbols);
    softbit_cf32 *floats = CHECK_BUFFER(run, softbit_cf32, sent->symbols);
    softbit_cf64 *want = CHECK_BUFFER(run, softbit_cf64, sent->symbols);
    CHECK_OK(run, softbit_lte_encode_ci16(encoder, fixed, payload, sent));
    CHECK_OK(run, softbit_lte_encode_cf32(encoder, floats, payload, sent));
    CHECK_OK(run, softbit_ref_lte_encode(want, payload, sent));
    for (size_t i = 0; i < sent->symbols; i++) {
        check_error(run, fixed[i].re - rint(want[i].re * SOFTBIT_SYMBOL_ONE));
        check_error(run, fixed[i].im - rint(want[i].im * SOFTBIT_SYMBOL_ONE));
        CHECK(run, fabs(floats[i].re - want[i].re) + fabs(floats[i].im - want[i].im) < 0x1p-22);
    }
}

static softbit_lte_transmission plain_qpsk(uint32_t tbs, uint32_t symbols) {
    return (softbit_lte_transmission){.size = sizeof(softbit_lte_transmission),
                                      .modulation = SOFTBIT_QPSK,
                                      .tbs = tbs,
                                      .symbols = symbols};
}

static void encoder_conforms(check_run *run) {
    for (size_t number = 0; number < 40; number++) {
        const uint32_t tbs = random_tbs(&run->random, number / 2);
        softbit_lte_transmission sent =
            lte_random_transmission(&run->random, tbs, 1.5 * rng_uniform(&run->random));
        if (number == 1) /* these do not divide evenly among two or three code blocks */
            sent = plain_qpsk(tbs, 6001);
        if (number % 3 == 0)
            sent.soft_buffer_bits = 50 + rng_below(&run->random, 3 * tbs);
        const size_t count = (size_t)sent.symbols * sent.modulation;
        const uint8_t *payload = check_random_bits(run, tbs);
        uint8_t *got = check_random_bits(run, count), *want = check_random_bits(run, count);
        softbit_lte_encoder *encoder = NULL;
        MAKE(run, softbit_lte_encoder, &encoder, tbs, 16);
        CHECK_OK(run, softbit_lte_encode_bits(encoder, got, payload, &sent));
        CHECK_OK(run, softbit_ref_lte_encode_bits(want, payload, &sent));
        CHECK(run, memcmp(got, want, bytes_for_bits(count)) == 0);
        check_symbols(run, encoder, payload, &sent);
        check_end_case(run);
    }
}

typedef struct {
    softbit_lte_decoder *decoder;
    softbit_lte_harq *harq;
    softbit_ref_lte_harq *ref_harq;
    uint8_t *got, *want; /* NULL to combine only */
    softbit_lte_result result, ref_result;
} receivers;

enum { FORMS = 4 };

/* Sends the payload to both receivers, with little noise. The kernel takes it in one of its
 * forms. The LLRs are full-scale, which drives the sums to their bound. The floats would be 0 if
 * they were rounded to eighths. */
static void deliver(check_run *run, receivers *both, const uint8_t *payload,
                    const softbit_lte_transmission *sent, size_t form) {
    const float variance = 0.002F;
    const size_t count = (size_t)sent->symbols * sent->modulation;
    softbit_cf64 *exact = CHECK_BUFFER(run, softbit_cf64, sent->symbols);
    softbit_cf32 *floats = CHECK_BUFFER(run, softbit_cf32, sent->symbols);
    softbit_ci16 *fixed = CHECK_BUFFER(run, softbit_ci16, sent->symbols);
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, count);
    float *nats = CHECK_BUFFER(run, float, count);
    uint8_t *bits = check_random_bits(run, count);
    CHECK_OK(run, softbit_ref_lte_encode(exact, payload, sent));
    CHECK_OK(run, softbit_ref_lte_encode_bits(bits, payload, sent));
    for (size_t i = 0; i < sent->symbols; i++) {
        exact[i].re += (rng_uniform(&run->random) - 0.5) / 10;
        exact[i].im += (rng_uniform(&run->random) - 0.5) / 10;
        floats[i] = (softbit_cf32){(float)exact[i].re, (float)exact[i].im};
        fixed[i] = check_q12(exact[i]);
    }
    for (size_t i = 0; i < count; i++) {
        llr[i] = get_bit(bits, i) ? INT16_MIN : INT16_MAX;
        nats[i] = get_bit(bits, i) ? -0.05F : 0.05F;
    }

    softbit_lte_result *result = both->got ? &both->result : NULL;
    if (form == 0)
        CHECK_OK(run, softbit_lte_decode_cf32(both->decoder, both->harq, both->got, result, floats,
                                              variance, sent, NULL));
    else if (form == 1)
        CHECK_OK(run, softbit_lte_decode_ci16(both->decoder, both->harq, both->got, result, fixed,
                                              variance, sent, NULL));
    else if (form == 2)
        CHECK_OK(run, softbit_lte_decode_float(both->decoder, both->harq, both->got, result, nats,
                                               sent, NULL));
    else
        CHECK_OK(run, softbit_lte_decode_llr(both->decoder, both->harq, both->got, result, llr,
                                             sent, NULL));
    CHECK_OK(run,
             softbit_ref_lte_decode(both->ref_harq, both->want, result ? &both->ref_result : NULL,
                                    exact, variance, sent, NULL));
}

/* Half the cases are one transmission. The others are two, and neither would do alone. */
static void check_decoding(check_run *run, size_t number, uint32_t width, bool low_memory) {
    const uint32_t tbs = random_tbs(&run->random, width == 8 && !low_memory ? 0 : number);
    const uint8_t *payload = check_random_bits(run, tbs);
    const bool twice = number % 2;
    receivers both = {0};
    if (low_memory)
        MAKE_LOW_MEMORY(run, softbit_lte_decoder, &both.decoder, tbs, width);
    else
        MAKE(run, softbit_lte_decoder, &both.decoder, tbs, width);
    if (twice || (low_memory && width == 16))
        MAKE(run, softbit_lte_harq, &both.harq, tbs, width);
    if (twice) {
        CHECK_OK(run, softbit_ref_lte_harq_create(&both.ref_harq));
        softbit_lte_transmission first = lte_random_transmission(&run->random, tbs, 0.3);
        first.rv = 0;
        deliver(run, &both, payload, &first, rng_below(&run->random, FORMS));
    }
    softbit_lte_transmission last =
        lte_random_transmission(&run->random, tbs,
                                twice        ? 0.3
                                : number < 2 ? 0.8
                                             : 0.8 + 5 * rng_uniform(&run->random));
    last.rv = twice ? 2 : last.rv;
    both.got = check_random_bits(run, tbs);
    both.want = check_random_bits(run, tbs);
    deliver(run, &both, payload, &last, (number + number / FORMS) % FORMS);
    if (low_memory && !twice && both.harq) { /* its LLRs now overwrite the last block's plan */
        CHECK_OK(run, softbit_lte_harq_reset(both.harq));
        deliver(run, &both, payload, &last, number % FORMS);
    }
    softbit_ref_lte_harq_destroy(both.ref_harq);

    CHECK(run, both.result.crc_ok && both.ref_result.crc_ok);
    CHECK(run, both.result.code_blocks == both.ref_result.code_blocks);
    CHECK(run, memcmp(both.got, payload, tbs / 8) == 0 && memcmp(both.want, payload, tbs / 8) == 0);
}

static void decoder_conforms(check_run *run) {
    for (size_t number = 0; number < 24; number++) {
        check_decoding(run, number, 16, false);
        check_end_case(run);
    }
}

static void narrow_decoder_conforms(check_run *run) {
    for (size_t number = 0; number < 4; number++) {
        check_decoding(run, number, 8, false);
        check_end_case(run);
    }
}

static void low_memory_decoder_conforms(check_run *run) {
    for (size_t number = 0; number < 12; number++) {
        check_decoding(run, number, number % 4 == 3 || number == 4 ? 8 : 16, true);
        check_end_case(run);
    }
}

/* Without a HARQ buffer the decoder clears only a part of its own. Noise decodes to nothing, but
 * the wrong decisions show any difference. */
static void lone_decoding_conforms(check_run *run) {
    for (size_t number = 0; number < 60; number++) {
        const uint32_t tbs = random_tbs(&run->random, number + 1);
        softbit_lte_transmission sent =
            lte_random_transmission(&run->random, tbs, rng_uniform(&run->random));
        if (number % 2) { /* only so short a buffer has k0 wrap, and fall within a column */
            sent = plain_qpsk(tbs, 4);
            sent.rv = 3;
            sent.soft_buffer_bits = tbs / 4 + 9 + rng_below(&run->random, tbs / 4);
        }
        const softbit_turbo_options options = {.size = sizeof options, .iterations = 1};
        const size_t count = (size_t)sent.symbols * sent.modulation;
        softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, count);
        rng_extremes(&run->random, llr, count);
        receivers both = {.got = check_random_bits(run, tbs), .want = check_random_bits(run, tbs)};
        MAKE(run, softbit_lte_decoder, &both.decoder, tbs, 16);
        MAKE(run, softbit_lte_harq, &both.harq, tbs, 16);
        CHECK_OK(run, softbit_lte_decode_llr(both.decoder, NULL, both.got, &both.result, llr, &sent,
                                             &options));
        CHECK_OK(run, softbit_lte_decode_llr(both.decoder, both.harq, both.want, &both.result, llr,
                                             &sent, &options));
        CHECK(run, memcmp(both.got, both.want, tbs / 8) == 0);
        check_end_case(run);
    }
}

/* A fifth of the symbols are wrong, and only their variances say so. The others' span 30 dB. */
static void integer_decoding_conforms(check_run *run) {
    for (size_t number = 0; number < 12; number++) {
        const uint32_t tbs = random_tbs(&run->random, number + 1);
        const softbit_lte_transmission sent = /* the first has several bands, and little to spare */
            number == 0 ? plain_qpsk(tbs, tbs) : lte_random_transmission(&run->random, tbs, 1.3);
        const uint8_t *payload = check_random_bits(run, tbs);
        softbit_cf64 *exact = CHECK_BUFFER(run, softbit_cf64, sent.symbols);
        softbit_ci16 *symbols = CHECK_BUFFER(run, softbit_ci16, sent.symbols);
        uint32_t *variances_q24 = CHECK_BUFFER(run, uint32_t, sent.symbols);
        CHECK_OK(run, softbit_ref_lte_encode(exact, payload, &sent));
        for (size_t i = 0; i < sent.symbols; i++) {
            const uint32_t kind = rng_below(&run->random, 10);
            symbols[i] = check_q12(kind < 2 ? (softbit_cf64){-exact[i].im, exact[i].re} : exact[i]);
            variances_q24[i] = kind == 0   ? SOFTBIT_VARIANCE_INFINITE
                               : kind == 1 ? 30U * SOFTBIT_VARIANCE_ONE
                                           : 30000U >> rng_below(&run->random, 11);
        }
        receivers both = {.got = check_random_bits(run, tbs)};
        MAKE(run, softbit_lte_decoder, &both.decoder, tbs, 16);
        CHECK_OK(run, softbit_lte_decode_integer(both.decoder, NULL, both.got, &both.result,
                                                 symbols, 0, variances_q24, &sent, NULL));
        CHECK(run, both.result.crc_ok && memcmp(both.got, payload, tbs / 8) == 0);
        check_end_case(run);
    }
}

const check lte_checks[] = {
    {"lte-encode", 0, encoder_conforms},
    {"lte-decode", 0, decoder_conforms},
    {"lte-8bit-decode", 0, narrow_decoder_conforms},
    {"lte-low-memory-decode", 0, low_memory_decoder_conforms},
    {"lte-decode-alone", 0, lone_decoding_conforms},
    {"lte-decode-integer", 0, integer_decoding_conforms},
    {0},
};
