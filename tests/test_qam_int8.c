/* What int8 LLRs cost a turbo code. Each frame keeps its noise, and a bisection finds the SNR from
 * which it decodes: so a few frames give a loss to hundredths of a decibel. */
#include <math.h>
#include <string.h>

#include "support.h"

enum {
    K = 2048,
    CODE_BITS = SOFTBIT_LTE_CODE_BITS(K),
    SLOTS = (CODE_BITS + 119) / 120 * 120, /* whole symbols of every order, and whole bytes */
    FRAMES = 12,
    FINER = 16, /* float LLRs reach the decoder, which is blind to scale, in 1/128 of a nat */
};

typedef struct {
    softbit_lte_turbo_decoder *decoder;
    softbit_constellation set;
    size_t symbols, parity_period;
    uint32_t slot_of[SLOTS];
    uint8_t bits[K / 8];
    softbit_cf64 clean[SLOTS / 2], noise[SLOTS / 2];
} frame;

static void draw_frame(frame *sent, rng *random) {
    uint8_t code[SOFTBIT_LTE_CODE_BYTES(K)], slots[SLOTS / 8];
    rng_bytes(random, sent->bits, sizeof sent->bits);
    rng_bytes(random, slots, sizeof slots);
    ASSERT_OK(softbit_lte_turbo_encode(best_backend(), code, sent->bits, K));
    for (size_t i = 0; i < CODE_BITS; i++)
        set_bit(slots, sent->slot_of[i], get_bit(code, i));
    ASSERT_OK(softbit_ref_map(sent->clean, slots, sent->symbols, &sent->set));
    for (size_t i = 0; i < sent->symbols; i++)
        sent->noise[i] = (softbit_cf64){rng_gaussian(random), rng_gaussian(random)};
}

static void demap(softbit_llr *llr, const frame *sent, double snr_db, bool to_int8) {
    static softbit_cf64 exact[SLOTS / 2];
    static softbit_cf32 y[SLOTS / 2];
    static double nats[SLOTS];
    static int8_t narrow[SLOTS];
    const double variance = pow(10, -snr_db / 10), deviation = sqrt(variance / 2);
    for (size_t i = 0; i < sent->symbols; i++) {
        exact[i] = (softbit_cf64){sent->clean[i].re + deviation * sent->noise[i].re,
                                  sent->clean[i].im + deviation * sent->noise[i].im};
        y[i] = (softbit_cf32){(float)exact[i].re, (float)exact[i].im};
    }
    if (to_int8) {
        ASSERT_OK(softbit_demap_cf32_to_int8(best_backend(), narrow, y, sent->symbols, &sent->set,
                                             (float)variance, NULL));
        ASSERT_OK(softbit_llr_from_int8(best_backend(), llr, narrow, SLOTS));
        return;
    }
    ASSERT_OK(softbit_ref_demap(nats, exact, sent->symbols, &sent->set, variance, NULL));
    for (size_t i = 0; i < SLOTS; i++)
        llr[i] = (softbit_llr)lrint(
            fmax(-INT16_MAX, fmin(INT16_MAX, nats[i] * FINER * SOFTBIT_LLR_PER_NAT)));
}

static bool decodes(const frame *sent, double snr_db, bool to_int8) {
    softbit_llr slots[SLOTS], llr[CODE_BITS];
    uint8_t bits[K / 8];
    demap(slots, sent, snr_db, to_int8);
    for (size_t i = 0; i < CODE_BITS; i++)
        llr[i] = (softbit_llr)(i < K || i % sent->parity_period == 0 ? slots[sent->slot_of[i]] : 0);
    ASSERT_OK(softbit_lte_turbo_decode(sent->decoder, bits, NULL, NULL, llr, K, NULL));
    return memcmp(bits, sent->bits, sizeof bits) == 0;
}

/* It lies a few decibels above Shannon's limit. */
static double threshold_db(const frame *sent, bool to_int8) {
    const double rate = 1 / (1 + 2.0 / (double)sent->parity_period);
    const double lowest = 10 * log10(pow(2, rate * sent->set.modulation) - 1), width = 6.4;
    double found = lowest;
    for (int step = 1; step <= 8; step++)
        if (!decodes(sent, found + ldexp(width, -step), to_int8))
            found += ldexp(width, -step);
    cr_assert(found > lowest && found < lowest + 0.99 * width);
    return found;
}

Test(qam_int8, loses_under_a_tenth_of_a_decibel_at_every_order) {
    static frame sent;
    rng random = {1};
    ASSERT_OK(softbit_lte_turbo_decoder_create(&sent.decoder, NULL));
    ASSERT_OK(softbit_interleaver_random(sent.slot_of, SLOTS, 1));
    for (int bits = 2; bits <= SOFTBIT_MAX_BITS_PER_SYMBOL; bits += 2)
        for (sent.parity_period = 1; sent.parity_period <= 6; sent.parity_period += 5) {
            sent.set.modulation = (softbit_modulation)bits;
            sent.symbols = SLOTS / (size_t)bits;
            double loss_db = 0;
            for (int i = 0; i < FRAMES; i++) {
                draw_frame(&sent, &random);
                loss_db += (threshold_db(&sent, true) - threshold_db(&sent, false)) / FRAMES;
            }
            cr_log_info("%s, rate %s: %.3f dB", softbit_modulation_name(sent.set.modulation),
                        sent.parity_period == 1 ? "1/3" : "3/4", loss_db);
            cr_expect_lt(loss_db, 0.1);
        }
    softbit_lte_turbo_decoder_destroy(sent.decoder);
}
