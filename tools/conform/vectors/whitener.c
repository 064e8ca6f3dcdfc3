#include <softbit/whitener.h>

#include "conform/vector.h"

/* The Q12 symbols in Q8, and in the noise w(n) = 7/8 w(n - 1) + white(n). */
static void colour(softbit_ci16 *samples, const softbit_ci16 *symbols, const softbit_ci16 *white,
                   size_t count) {
    enum { Q12_PER_Q8 = SOFTBIT_SYMBOL_ONE / SOFTBIT_COLOURED_NOISE_ONE };
    int32_t re = 0, im = 0;
    for (size_t i = 0; i < count; i++) {
        re = re * 7 / 8 + white[i].re;
        im = im * 7 / 8 + white[i].im;
        samples[i] = (softbit_ci16){(int16_t)((symbols[i].re + re) / Q12_PER_Q8),
                                    (int16_t)((symbols[i].im + im) / Q12_PER_Q8)};
    }
}

static void whiten(vector_run *run) {
    const uint32_t count = run->settings.size;
    const size_t bits = 2 * (size_t)count;
    const softbit_constellation qpsk = {.modulation = SOFTBIT_QPSK};
    const softbit_whitener_config config = {sizeof config, run->isa, count};
    softbit_whitener *whitener;
    VECTOR_OBJECT(run, softbit_whitener, whitener, &config);
    const uint8_t *sent = vector_bits(run, bits);
    softbit_ci16 *samples = VECTOR_BUFFER(run, softbit_ci16, count);
    VECTOR_TRY(run, softbit_map_ci16(run->backend, samples, sent, count, &qpsk));
    colour(samples, samples, vector_noisy(run, NULL, count, vector_noise_variance(run)), count);
    const softbit_llr *priors = vector_llrs(run, sent, bits);
    softbit_llr *llr = VECTOR_BUFFER(run, softbit_llr, bits);
    VECTOR_TRY(run, softbit_whiten_ci16(whitener, llr, NULL, samples, priors, count, &qpsk));
    VECTOR(run, INPUT, "samples", samples, count, "Q8");
    VECTOR(run, INPUT, "priors", priors, bits, UNIT_LLR);
    VECTOR(run, OUTPUT, "llr", llr, bits, UNIT_LLR);
}

const vector_recipe whitener_vectors[] = {
    {"whiten",
     "softbit_whiten_ci16() on QPSK, in noise with a pole at 7/8; the SNR is that before the pole",
     whiten,
     {300},
     USES_SNR,
     .snr_db = 0},
    {0},
};
