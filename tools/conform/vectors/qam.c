#include <softbit/qam.h>

#include "conform/vector.h"

static const char *const names[] = {"16qam",   "bpsk",      "qpsk", "64qam", "256qam",
                                    "1024qam", "bpsk-real", "8psk", NULL};

static const char *const squares[] = {"qpsk", "16qam", "64qam", "256qam", "1024qam", NULL};

static softbit_constellation constellation_of(const vector_run *run) {
    static const softbit_modulation modulations[] = {
        SOFTBIT_QAM16,  SOFTBIT_BPSK,    SOFTBIT_QPSK,      SOFTBIT_QAM64,
        SOFTBIT_QAM256, SOFTBIT_QAM1024, SOFTBIT_BPSK_REAL, SOFTBIT_TABLE};
#define R 0.70710678F
    static const softbit_cf32 psk[] = {{1, 0},  {R, R},  {-R, R}, {0, 1},
                                       {R, -R}, {0, -1}, {-1, 0}, {-R, -R}};
    const softbit_modulation modulation = modulations[run->settings.variant];
    return modulation == SOFTBIT_TABLE ? (softbit_constellation){modulation, 8, psk}
                                       : (softbit_constellation){.modulation = modulation};
}

/* Random bits, and the symbols that they map to. */
typedef struct {
    softbit_constellation set;
    size_t count, bit_count;
    const uint8_t *bits;
    softbit_ci16 *symbols;
} burst;

static burst draw_burst_of(vector_run *run, softbit_constellation set) {
    burst sent = {.set = set, .count = run->settings.size};
    sent.bit_count = sent.count * softbit_bits_per_symbol(&sent.set);
    sent.bits = vector_bits(run, sent.bit_count);
    sent.symbols = VECTOR_BUFFER(run, softbit_ci16, sent.count);
    vector_ok(run, softbit_map_ci16(run->backend, sent.symbols, sent.bits, sent.count, &sent.set));
    if (sent.set.points)
        VECTOR(run, INPUT, "points", sent.set.points, sent.set.point_count, NULL);
    return sent;
}

static burst draw_burst(vector_run *run) { return draw_burst_of(run, constellation_of(run)); }

static const softbit_llr *draw_priors(vector_run *run, const burst *sent) {
    softbit_llr *priors = VECTOR_BUFFER(run, softbit_llr, sent->bit_count);
    rng_bpsk_llrs(&run->random, priors, sent->bits, sent->bit_count, -3);
    VECTOR(run, INPUT, "priors", priors, sent->bit_count, UNIT_LLR);
    return priors;
}

static const softbit_ci16 *receive(vector_run *run, const burst *sent) {
    const softbit_ci16 *symbols =
        vector_noisy(run, sent->symbols, sent->count, vector_noise_variance(run));
    VECTOR(run, INPUT, "symbols", symbols, sent->count, "Q12");
    return symbols;
}

static void map(vector_run *run) {
    const burst sent = draw_burst(run);
    VECTOR(run, INPUT, "bits", sent.bits, sent.bit_count, NULL);
    VECTOR(run, OUTPUT, "symbols", sent.symbols, sent.count, "Q12");
}

static void soft_map(vector_run *run) {
    const burst sent = draw_burst(run);
    float *variances = VECTOR_BUFFER(run, float, sent.count);
    VECTOR_TRY(run, softbit_soft_map_ci16(run->backend, sent.symbols, variances,
                                          draw_priors(run, &sent), sent.count, &sent.set));
    VECTOR(run, OUTPUT, "means", sent.symbols, sent.count, "Q12");
    VECTOR(run, OUTPUT, "variances", variances, sent.count, NULL);
}

static void demap_burst(vector_run *run, bool with_priors) {
    const burst sent = draw_burst(run);
    const softbit_ci16 *symbols = receive(run, &sent);
    const float variance = vector_noise_variance(run);
    const softbit_demap_options config = {.size = sizeof config,
                                          .algorithm = run->settings.algorithm,
                                          .priors = with_priors ? draw_priors(run, &sent) : NULL};
    softbit_llr *llr = VECTOR_BUFFER(run, softbit_llr, sent.bit_count);
    VECTOR_TRY(run, softbit_demap_ci16(run->backend, llr, symbols, sent.count, &sent.set, variance,
                                       &config));
    VECTOR(run, INPUT, "noise_variance", &variance, 1, NULL);
    VECTOR(run, OUTPUT, "llr", llr, sent.bit_count, UNIT_LLR);
}

static void demap(vector_run *run) { demap_burst(run, false); }

static void demap_with_priors(vector_run *run) { demap_burst(run, true); }

static void demap_integer(vector_run *run) {
    const softbit_modulation modulation = (softbit_modulation)(2 + 2 * run->settings.variant);
    const burst sent = draw_burst_of(run, (softbit_constellation){.modulation = modulation});
    const softbit_ci16 *symbols = receive(run, &sent);
    const uint32_t *variances = vector_variances_q24(run, sent.count);
    softbit_llr *llr = VECTOR_BUFFER(run, softbit_llr, sent.bit_count);
    VECTOR_TRY(run, softbit_demap_integer(run->backend, llr, symbols, sent.count, modulation, 0,
                                          variances));
    VECTOR(run, INPUT, "variances", variances, sent.count, "Q24");
    VECTOR(run, OUTPUT, "llr", llr, sent.bit_count, UNIT_LLR);
}

static void estimate_noise(vector_run *run) {
    const burst sent = draw_burst(run);
    float variance;
    VECTOR_TRY(run, softbit_estimate_noise_ci16(run->backend, &variance, receive(run, &sent),
                                                sent.count, &sent.set));
    VECTOR(run, OUTPUT, "noise_variance", &variance, 1, NULL);
}

const vector_recipe qam_vectors[] = {
    {"map", "softbit_map_ci16()", map, {1000}, .variants = names},
    {"soft-map", "softbit_soft_map_ci16()", soft_map, {1000}, .variants = names},
    {"demap", "softbit_demap_ci16()", demap, {1000, 37}, USES_ALGORITHM | USES_SNR, 12, names},
    {"demap-priors",
     "softbit_demap_ci16(), with priors",
     demap_with_priors,
     {300},
     USES_ALGORITHM | USES_SNR,
     12,
     names},
    {"demap-integer", "softbit_demap_integer()", demap_integer, {1000, 37}, USES_SNR, 12, squares},
    {"noise-estimate",
     "softbit_estimate_noise_ci16()",
     estimate_noise,
     {1000},
     USES_SNR,
     12,
     names},
    {0},
};
