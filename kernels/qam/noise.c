#include <string.h>

#include "qam/kernels.h"

enum {
    BATCH = 16 * CHUNK, /* symbols that a float sums well */
    BISECTIONS = 13,
};

static float from_bits(uint32_t bits) {
    float x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* The nearest point is no farther than the one sent, so the variance is at least the observed
 * distance. The search covers 26 dB from there, in the bits of a float, which are nearly its
 * logarithm. */
static float variance_that_explains(float distance, const noise_kernels *kernels,
                                    const alphabet *of) {
    uint32_t bits;
    memcpy(&bits, &distance, sizeof bits);
    const uint32_t octave = 1U << 23, one = 127 * octave;
    uint32_t low = (bits + one) / 2 - octave, width = 5 * octave; /* of the deviation per axis */
    for (int step = 0; step < BISECTIONS; step++) {
        width /= 2;
        if (kernels->expect(from_bits(low + width), of) < distance)
            low += width;
    }
    const float deviation = from_bits(low + width / 2);
    return 2 * deviation * deviation;
}

static softbit_status estimate(const softbit_backend *backend, float *noise_variance,
                               samples symbols, size_t count,
                               const softbit_constellation *constellation) {
    if (!backend || !noise_variance || (!symbols.ci16 && !symbols.cf32))
        return SOFTBIT_ERR_NULL;
    alphabet of;
    TRY(softbit_read_alphabet(&of, constellation));
    const noise_kernels *kernels = SIMD_PICK(noise_kernels, backend);

    double distances = 0, sent = 0;
    for (size_t batch = 0; batch < count; batch += BATCH) {
        tally sums = {0};
        for (size_t first = batch; first < min_size(count, batch + BATCH); first += CHUNK) {
            _Alignas(64) float values[2 * CHUNK];
            const size_t length = min_size(CHUNK, count - first);
            if (!SIMD_PICK(sample_kernels, backend)->read(values, symbols, first, length))
                return SOFTBIT_ERR_NAN;
            if (of.alternates)
                SIMD_PICK(sample_kernels, backend)->alternate(values, length);
            kernels->measure(&sums, values, round_up(length, GROUP), &of);
        }
        for (int i = 0; i < TALLY_WIDTH; i++) {
            distances += sums.squared_distances[i];
            sent += sums.symbols[i];
        }
    }

    if (sent == 0)
        *noise_variance = from_bits(INFINITY_BITS);
    else if (distances < sent * 0x1p-60)
        *noise_variance = 0;
    else
        *noise_variance = variance_that_explains((float)(distances / sent), kernels, &of);
    return SOFTBIT_OK;
}

softbit_status softbit_estimate_noise_ci16(const softbit_backend *backend, float *noise_variance,
                                           const softbit_ci16 *symbols, size_t count,
                                           const softbit_constellation *constellation) {
    return estimate(backend, noise_variance, (samples){.ci16 = symbols}, count, constellation);
}

softbit_status softbit_estimate_noise_cf32(const softbit_backend *backend, float *noise_variance,
                                           const softbit_cf32 *symbols, size_t count,
                                           const softbit_constellation *constellation) {
    return estimate(backend, noise_variance, (samples){.cf32 = symbols}, count, constellation);
}
