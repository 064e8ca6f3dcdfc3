#include "qam/demap.h"

#include "core/config.h"

softbit_status softbit_demap_with(demap_scratch *scratch, demap_plan *kept,
                                  const softbit_backend *backend, demap_output to, samples symbols,
                                  size_t count, const softbit_constellation *constellation,
                                  float noise_variance, const softbit_demap_options *options) {
    if (!backend || (!to.llr && !to.narrow && !to.nats) || (!symbols.ci16 && !symbols.cf32))
        return SOFTBIT_ERR_NULL;
    demap_job job = {.backend = backend,
                     .scratch = scratch,
                     .to = to,
                     .symbols = symbols,
                     .noise_variance = noise_variance};
    TRY(softbit_read_alphabet(&job.alphabet, constellation));
    TRY(READ_CONFIG(job.options, options));
    if ((unsigned)job.options.algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    if (job.options.gains_ci16 && job.options.gains_cf32)
        return SOFTBIT_ERR_GAINS;
    if (!job.options.variances && !(noise_variance >= 0))
        return SOFTBIT_ERR_NOISE_VARIANCE;

    const bool one_weight =
        !job.options.variances && !job.options.gains_ci16 && !job.options.gains_cf32;
    demap_plan own, *plan = kept ? kept : &own;
    if (!kept || !kept->is_known)
        plan->has_lines =
            one_weight && !to.nats && !needs_search(&job) &&
            softbit_plan_lines(&plan->lines, &job.alphabet, noise_variance, symbols.cf32 != NULL);
    plan->is_known = true;
    return plan->has_lines ? softbit_demap_by_lines(&job, count, &plan->lines)
                           : softbit_demap_in_floats(&job, count);
}

static softbit_status demap(const softbit_backend *backend, demap_output to, samples symbols,
                            size_t count, const softbit_constellation *constellation,
                            float noise_variance, const softbit_demap_options *options) {
    demap_scratch scratch;
    return softbit_demap_with(&scratch, NULL, backend, to, symbols, count, constellation,
                              noise_variance, options);
}

softbit_status softbit_demap_ci16(const softbit_backend *backend, softbit_llr *llr,
                                  const softbit_ci16 *symbols, size_t count,
                                  const softbit_constellation *constellation, float noise_variance,
                                  const softbit_demap_options *options) {
    return demap(backend, (demap_output){.llr = llr}, (samples){.ci16 = symbols}, count,
                 constellation, noise_variance, options);
}

softbit_status softbit_demap_cf32(const softbit_backend *backend, softbit_llr *llr,
                                  const softbit_cf32 *symbols, size_t count,
                                  const softbit_constellation *constellation, float noise_variance,
                                  const softbit_demap_options *options) {
    return demap(backend, (demap_output){.llr = llr}, (samples){.cf32 = symbols}, count,
                 constellation, noise_variance, options);
}

softbit_status softbit_demap_ci16_to_int8(const softbit_backend *backend, int8_t *llr,
                                          const softbit_ci16 *symbols, size_t count,
                                          const softbit_constellation *constellation,
                                          float noise_variance,
                                          const softbit_demap_options *options) {
    return demap(backend, (demap_output){.narrow = llr}, (samples){.ci16 = symbols}, count,
                 constellation, noise_variance, options);
}

softbit_status softbit_demap_cf32_to_int8(const softbit_backend *backend, int8_t *llr,
                                          const softbit_cf32 *symbols, size_t count,
                                          const softbit_constellation *constellation,
                                          float noise_variance,
                                          const softbit_demap_options *options) {
    return demap(backend, (demap_output){.narrow = llr}, (samples){.cf32 = symbols}, count,
                 constellation, noise_variance, options);
}

softbit_status softbit_demap_cf32_to_float(const softbit_backend *backend, float *nats,
                                           const softbit_cf32 *symbols, size_t count,
                                           const softbit_constellation *constellation,
                                           float noise_variance,
                                           const softbit_demap_options *options) {
    return demap(backend, (demap_output){.nats = nats}, (samples){.cf32 = symbols}, count,
                 constellation, noise_variance, options);
}
