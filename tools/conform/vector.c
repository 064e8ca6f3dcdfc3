#include "conform/vector.h"

#include <math.h>
#include <softbit/qam.h>

#include "base/common.h"

size_t vector_variant_count(const vector_recipe *recipe) {
    size_t count = 1;
    while (recipe->variants && recipe->variants[count])
        count++;
    return count;
}

size_t vector_bytes(vector_type type, size_t count) {
    static const uint8_t sizes[VECTOR_TYPES] = {0, 1, 2, 4, 4, 4, 8};
    return type == VECTOR_BITS ? bytes_for_bits(count) : count * sizes[type];
}

bool vector_ok(vector_run *run, softbit_status status) {
    if (run->status == SOFTBIT_OK)
        run->status = status;
    return run->status == SOFTBIT_OK;
}

void vector_give(vector_run *run, const vector_array *array) {
    if (run->status == SOFTBIT_OK)
        run->take(run, array);
}

bool vector_run_block(vector_run *run, const vector_recipe *recipe) {
    run->isa = softbit_backend_isa(run->backend);
    recipe->run(run);
    if (!pool_release(&run->buffers))
        run->failure = "something was written outside a buffer";
    return run->status == SOFTBIT_OK && !run->failure;
}

static void add_to_digest(vector_run *run, const vector_array *array) {
    uint64_t *digest = run->taker;
    if (array->role == VECTOR_OUTPUT)
        *digest = digest_add(*digest, array->values, vector_bytes(array->type, array->count));
}

uint64_t vector_digest(const vector_recipe *recipe, const softbit_backend *backend, bool floats) {
    uint64_t digest = EMPTY_DIGEST;
    vector_run run = {.backend = backend,
                      .random = {1},
                      .floats = floats,
                      .take = add_to_digest,
                      .taker = &digest};
    const unsigned algorithms = recipe->uses & USES_ALGORITHM ? SOFTBIT_LOGMAP + 1 : 1;
    for (size_t i = 0; i < COUNT_OF(recipe->sizes) && recipe->sizes[i]; i++)
        for (uint32_t variant = 0; variant < vector_variant_count(recipe); variant++)
            for (unsigned algorithm = 0; algorithm < algorithms; algorithm++) {
                run.settings = (vector_settings){.size = recipe->sizes[i],
                                                 .variant = variant,
                                                 .iterations = 3,
                                                 .algorithm = (softbit_algorithm)algorithm,
                                                 .snr_db = recipe->snr_db};
                if (!vector_run_block(&run, recipe))
                    return 0;
            }
    return digest;
}

uint8_t *vector_bits(vector_run *run, size_t count) {
    uint8_t *bits = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(count));
    rng_bytes(&run->random, bits, bytes_for_bits(count));
    for (size_t i = count; i % 8 != 0; i++)
        set_bit(bits, i, 0);
    return bits;
}

softbit_llr *vector_llrs(vector_run *run, const uint8_t *bits, size_t count) {
    softbit_llr *llr = VECTOR_BUFFER(run, softbit_llr, count);
    rng_bpsk_llrs(&run->random, llr, bits, count, run->settings.snr_db);
    return llr;
}

float vector_noise_variance(const vector_run *run) {
    return (float)pow(10, -run->settings.snr_db / 10);
}

softbit_ci16 *vector_noisy(vector_run *run, const softbit_ci16 *clean, size_t count,
                           double variance) {
    const double deviation = SOFTBIT_SYMBOL_ONE * sqrt(variance / 2);
    softbit_ci16 *noisy = VECTOR_BUFFER(run, softbit_ci16, count);
    for (size_t i = 0; i < count; i++) {
        const softbit_ci16 sample = clean ? clean[i] : (softbit_ci16){0, 0};
        noisy[i].re = rng_noisy(&run->random, sample.re, deviation);
        noisy[i].im = rng_noisy(&run->random, sample.im, deviation);
    }
    return noisy;
}

softbit_cf32 *vector_floats(vector_run *run, const softbit_ci16 *samples, size_t count) {
    softbit_cf32 *floats = VECTOR_BUFFER(run, softbit_cf32, count);
    for (size_t i = 0; i < count; i++)
        floats[i] = (softbit_cf32){(float)samples[i].re / SOFTBIT_SYMBOL_ONE,
                                   (float)samples[i].im / SOFTBIT_SYMBOL_ONE};
    return floats;
}

static double noise_in_steps(const vector_run *run) {
    return fmin(vector_noise_variance(run), 100) * SOFTBIT_VARIANCE_ONE;
}

uint32_t vector_noise_variance_q24(const vector_run *run) { return (uint32_t)noise_in_steps(run); }

uint32_t *vector_variances_q24(vector_run *run, size_t count) {
    const double half_q24 = noise_in_steps(run) / 2;
    uint32_t *variances_q24 = VECTOR_BUFFER(run, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        variances_q24[i] = (uint32_t)(half_q24 * (1 + 3 * rng_uniform(&run->random)));
    return variances_q24;
}
