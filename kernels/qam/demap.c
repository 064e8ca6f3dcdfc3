#include <string.h>

#include "core/config.h"
#include "core/llr_kernels.h"
#include "qam/kernels.h"

enum { BUFFERED_LLRS = 512 };

/* One call of a public function. */
typedef struct {
    const softbit_backend *backend;
    softbit_llr *llr; /* this, or `narrow`, is NULL */
    int8_t *narrow;
    samples symbols;
    float noise_variance;
    softbit_demap_config config;
    alphabet alphabet;
} request;

static demap_kernel pick_kernel(const request *job) {
    if (job->alphabet.modulation == SOFTBIT_TABLE)
        return *SIMD_PICK(table_search_kernel, job->backend);
    if (job->alphabet.bits > 2 && (job->config.priors || job->config.algorithm == SOFTBIT_LOGMAP))
        return *SIMD_PICK(axis_search_kernel, job->backend);
    return *SIMD_PICK(closed_form_kernel, job->backend);
}

/* Gives up to CHUNK symbols their equalised values and their weights. */
static softbit_status observe(float *values, float *weights, const request *job, size_t first,
                              size_t count) {
    const sample_kernels *kernels = SIMD_PICK(sample_kernels, job->backend);
    const samples gains = {job->config.gains_ci16, job->config.gains_cf32};
    const bool faded = gains.ci16 || gains.cf32;
    const float *variances = job->config.variances ? job->config.variances + first : NULL;
    if (!kernels->read(values, job->symbols, first, count))
        return SOFTBIT_ERR_NAN;
    if (!faded && !variances && first > 0)
        return SOFTBIT_OK; /* the first chunk's weights still hold */

    _Alignas(64) float gain_values[2 * CHUNK];
    if (faded && !kernels->read(gain_values, gains, first, count))
        return SOFTBIT_ERR_NAN;
    return kernels->weigh(weights, values, faded ? gain_values : NULL, variances,
                          job->noise_variance, count)
               ? SOFTBIT_OK
               : SOFTBIT_ERR_NOISE_VARIANCE;
}

/* For int8, and for a last group that is not whole. */
static void demap_buffered(const request *job, observations seen, size_t first_llr) {
    _Alignas(64) softbit_llr buffer[BUFFERED_LLRS];
    const size_t llrs = seen.count * job->alphabet.bits;
    if (seen.priors && seen.count % GROUP != 0) {
        memset(buffer, 0, sizeof buffer);
        seen.priors = memcpy(buffer, seen.priors, llrs * sizeof *buffer);
    }
    seen.count = round_up(seen.count, GROUP);
    pick_kernel(job)(buffer, &seen);
    if (job->narrow)
        SIMD_PICK(llr_kernels, job->backend)->to_int8(job->narrow + first_llr, buffer, llrs);
    else
        memcpy(job->llr + first_llr, buffer, llrs * sizeof *buffer);
}

static void demap_chunk(const request *job, const float *values, const float *weights, size_t first,
                        size_t count) {
    const size_t bits = job->alphabet.bits;
    for (size_t done = 0; done < count;) {
        const size_t first_llr = (first + done) * bits, rest = count - done;
        const bool direct = job->llr && rest >= GROUP;
        const observations seen = {
            .values = values + 2 * done,
            .weights = weights + 2 * done,
            .priors = job->config.priors ? job->config.priors + first_llr : NULL,
            .count =
                direct ? rest - rest % GROUP : min_size(rest, BUFFERED_LLRS / GROUP / bits * GROUP),
            .alphabet = &job->alphabet,
            .exact = job->config.algorithm == SOFTBIT_LOGMAP,
        };
        if (direct)
            pick_kernel(job)(job->llr + first_llr, &seen);
        else
            demap_buffered(job, seen, first_llr);
        done += seen.count;
    }
}

static softbit_status demap(request job, size_t count, const softbit_constellation *constellation,
                            const softbit_demap_config *config) {
    if (!job.backend || (!job.llr && !job.narrow) || (!job.symbols.ci16 && !job.symbols.cf32))
        return SOFTBIT_ERR_NULL;
    TRY(softbit_read_alphabet(&job.alphabet, constellation));
    TRY(READ_CONFIG(job.config, config));
    if ((unsigned)job.config.algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    if (job.config.gains_ci16 && job.config.gains_cf32)
        return SOFTBIT_ERR_GAINS;
    if (!job.config.variances && !(job.noise_variance >= 0))
        return SOFTBIT_ERR_NOISE_VARIANCE;

    _Alignas(64) float values[2 * CHUNK], weights[2 * CHUNK];
    for (size_t first = 0; first < count; first += CHUNK) {
        const size_t length = min_size(CHUNK, count - first);
        TRY(observe(values, weights, &job, first, length));
        demap_chunk(&job, values, weights, first, length);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_demap_ci16(const softbit_backend *backend, softbit_llr *llr,
                                  const softbit_ci16 *symbols, size_t count,
                                  const softbit_constellation *constellation, float noise_variance,
                                  const softbit_demap_config *config) {
    const request job = {
        .backend = backend, .llr = llr, .symbols.ci16 = symbols, .noise_variance = noise_variance};
    return demap(job, count, constellation, config);
}

softbit_status softbit_demap_cf32(const softbit_backend *backend, softbit_llr *llr,
                                  const softbit_cf32 *symbols, size_t count,
                                  const softbit_constellation *constellation, float noise_variance,
                                  const softbit_demap_config *config) {
    const request job = {
        .backend = backend, .llr = llr, .symbols.cf32 = symbols, .noise_variance = noise_variance};
    return demap(job, count, constellation, config);
}

softbit_status softbit_demap_ci16_to_int8(const softbit_backend *backend, int8_t *llr,
                                          const softbit_ci16 *symbols, size_t count,
                                          const softbit_constellation *constellation,
                                          float noise_variance,
                                          const softbit_demap_config *config) {
    const request job = {.backend = backend,
                         .narrow = llr,
                         .symbols.ci16 = symbols,
                         .noise_variance = noise_variance};
    return demap(job, count, constellation, config);
}

softbit_status softbit_demap_cf32_to_int8(const softbit_backend *backend, int8_t *llr,
                                          const softbit_cf32 *symbols, size_t count,
                                          const softbit_constellation *constellation,
                                          float noise_variance,
                                          const softbit_demap_config *config) {
    const request job = {.backend = backend,
                         .narrow = llr,
                         .symbols.cf32 = symbols,
                         .noise_variance = noise_variance};
    return demap(job, count, constellation, config);
}
