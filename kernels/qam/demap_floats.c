#include <string.h>

#include "qam/demap.h"

static demap_kernel pick_kernel(const demap_job *job) {
    if (job->alphabet.modulation == SOFTBIT_TABLE || (job->to.nats && job->alphabet.points))
        return *SIMD_PICK(table_search_kernel, job->backend);
    if (job->to.nats || needs_search(job))
        return *SIMD_PICK(axis_search_kernel, job->backend);
    return *SIMD_PICK(closed_form_kernel, job->backend);
}

/* Gives up to CHUNK symbols their equalised values and their weights. */
static softbit_status observe(float *values, float *weights, const demap_job *job, size_t first,
                              size_t count) {
    const sample_kernels *kernels = SIMD_PICK(sample_kernels, job->backend);
    const samples gains = {job->options.gains_ci16, job->options.gains_cf32};
    const bool faded = gains.ci16 || gains.cf32;
    const float *variances = job->options.variances ? job->options.variances + first : NULL;
    if (!kernels->read(values, job->symbols, first, count))
        return SOFTBIT_ERR_NAN;
    if (!faded && !variances && first > 0)
        return SOFTBIT_OK; /* the first chunk's weights still hold */

    float *gain_values = job->scratch->gains;
    if (faded && !kernels->read(gain_values, gains, first, count))
        return SOFTBIT_ERR_NAN;
    return kernels->weigh(weights, values, faded ? gain_values : NULL, variances,
                          job->noise_variance, count)
               ? SOFTBIT_OK
               : SOFTBIT_ERR_NOISE_VARIANCE;
}

static void demap_buffered(const demap_job *job, observations seen, size_t first) {
    softbit_llr *buffer = job->scratch->from_floats;
    const size_t count = seen.count;
    if (seen.priors && seen.count % GROUP != 0) {
        memset(buffer, 0, sizeof job->scratch->from_floats);
        seen.priors = memcpy(buffer, seen.priors, count * job->alphabet.bits * sizeof *buffer);
    }
    seen.count = round_up(seen.count, GROUP);
    pick_kernel(job)(buffer, &seen);
    if (seen.nats)
        memcpy(job->to.nats + first * job->alphabet.bits, seen.nats,
               count * job->alphabet.bits * sizeof *seen.nats);
    else
        deliver_llrs(job, buffer, first, count);
}

static void demap_chunk(const demap_job *job, const float *values, const float *weights,
                        size_t first, size_t count) {
    const size_t bits = job->alphabet.bits, buffered = job->to.nats ? GROUP : buffered_symbols(job);
    for (size_t done = 0; done < count;) {
        const size_t first_llr = (first + done) * bits, rest = count - done;
        const bool direct = job->to.llr && rest >= GROUP;
        const observations seen = {
            .values = values + 2 * done,
            .weights = weights + 2 * done,
            .priors = job->options.priors ? job->options.priors + first_llr : NULL,
            .count = direct ? rest - rest % GROUP : min_size(rest, buffered),
            .alphabet = &job->alphabet,
            .exact = job->options.algorithm == SOFTBIT_LOGMAP,
            .nats = job->to.nats ? job->scratch->nats : NULL,
        };
        if (direct)
            pick_kernel(job)(job->to.llr + first_llr, &seen);
        else
            demap_buffered(job, seen, first + done);
        done += seen.count;
    }
}

softbit_status softbit_demap_in_floats(const demap_job *job, size_t count) {
    float *values = job->scratch->values, *weights = job->scratch->weights;
    for (size_t first = 0; first < count; first += CHUNK) {
        const size_t length = min_size(CHUNK, count - first);
        TRY(observe(values, weights, job, first, length));
        if (job->alphabet.alternates)
            SIMD_PICK(sample_kernels, job->backend)->alternate(values, length);
        demap_chunk(job, values, weights, first, length);
    }
    return SOFTBIT_OK;
}
