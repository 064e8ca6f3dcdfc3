#include <softbit/coloured_noise.h>
#include <softbit/interleaver.h>

#include "base/common.h"
#include "conform/vector.h"

static const char *const names[] = {"order-1", "order-0", "order-2-qpsk", "order-4-estimated",
                                    NULL};
static const struct {
    uint32_t order;
    softbit_modulation modulation;
    bool estimated;
} variants[] = {{1, SOFTBIT_BPSK_REAL, false},
                {0, SOFTBIT_BPSK_REAL, false},
                {2, SOFTBIT_QPSK, false},
                {4, SOFTBIT_BPSK_REAL, true}};

/* w(n) = 7/8 w(n - 1) + u(n), where u has 15/64 of the variance. Q8 is a sixteenth of Q12. */
static void receive(vector_run *run, softbit_ci16 *symbols, size_t count) {
    const softbit_ci16 *u =
        vector_noisy(run, NULL, count, vector_noise_variance(run) * 15 / 64 / 256);
    int re = 0, im = 0;
    for (size_t n = 0; n < count; n++) {
        re = re * 7 / 8 + u[n].re;
        im = im * 7 / 8 + u[n].im;
        symbols[n] =
            (softbit_ci16){(int16_t)(symbols[n].re / 16 + re), (int16_t)(symbols[n].im / 16 + im)};
    }
}

static void decode(vector_run *run) {
    const size_t k = run->settings.size, variant = run->settings.variant;
    const softbit_constellation constellation = {.modulation = variants[variant].modulation};
    const size_t count =
        SOFTBIT_COLOURED_NOISE_CODE_BITS(k) / softbit_bits_per_symbol(&constellation);
    uint32_t *interleaver = VECTOR_BUFFER(run, uint32_t, k);
    VECTOR_TRY(run, softbit_interleaver_random(interleaver, k, 1));
    const softbit_coloured_noise_config config = {sizeof config,
                                                  run->isa,
                                                  (uint32_t)k,
                                                  variants[variant].order,
                                                  constellation.modulation,
                                                  .interleaver = interleaver};
    softbit_coloured_noise_receiver *receiver;
    VECTOR_OBJECT(run, softbit_coloured_noise_receiver, receiver, &config);

    uint8_t *code =
        VECTOR_BUFFER(run, uint8_t, bytes_for_bits(SOFTBIT_COLOURED_NOISE_CODE_BITS(k)));
    softbit_ci16 *samples = VECTOR_BUFFER(run, softbit_ci16, count);
    VECTOR_TRY(run, softbit_coloured_noise_encode(code, vector_bits(run, k), &config));
    VECTOR_TRY(run, softbit_map_ci16(run->backend, samples, code, count, &constellation));
    receive(run, samples, count);

    const softbit_noise_model model = {sizeof model, 1, vector_noise_variance(run), {{0.875F, 0}}};
    const softbit_turbo_options options = {sizeof options, run->settings.algorithm,
                                           .iterations = run->settings.iterations};
    uint8_t *bits = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(k));
    softbit_llr *soft = VECTOR_BUFFER(run, softbit_llr, k);
    VECTOR_TRY(run, softbit_coloured_noise_receive_ci16(receiver, bits, soft, NULL, samples,
                                                        variants[variant].estimated ? NULL : &model,
                                                        &options));
    VECTOR(run, INPUT, "interleaver", interleaver, k, NULL);
    VECTOR(run, INPUT, "samples", samples, count, "Q8");
    VECTOR(run, INPUT, "noise_variance", &model.noise_variance, 1, NULL);
    VECTOR(run, OUTPUT, "bits", bits, k, NULL);
    VECTOR(run, OUTPUT, "soft", soft, k, UNIT_LLR);
}

const vector_recipe coloured_noise_vectors[] = {
    {"coloured-noise",
     "softbit_coloured_noise_receive_ci16(), in autoregressive noise with the tap 7/8",
     decode,
     {100},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR,
     -11,
     names},
    {0},
};
