#include <float.h>

#include "mmse/kernels.h"
#include "mmse/shared_size.h"
#include "spec/mmse/arguments.h"

struct softbit_mmse {
    const softbit_backend *backend;
    size_t antennas, streams, max_filters;
    void *space;
    int32_t *filters;
    size_t filter_count;
    enum { NO_FILTERS, FIXED_FILTERS, FLOAT_FILTERS } prepared;
};

softbit_status softbit_mmse_build(arena *memory, const void *code, const void *given) {
    (void)code;
    softbit_mmse_config config;
    const softbit_backend *backend;
    TRY(read_mmse_config(&config, given));
    TRY(softbit_backend_get(&backend, config.isa));
    const size_t lanes = SIMD_PICK(mmse_any_size_kernels, backend)->lanes;
    const mmse_shape shape = {.antennas = config.antennas, .streams = config.streams};

    softbit_mmse *mmse = ARENA_TAKE(memory, softbit_mmse, 1);
    void *space = arena_take(memory, MMSE_SPACE_VECTORS(shape.antennas, shape.streams),
                             lanes * sizeof(float));
    /* The last row's last vector reaches beyond the filters. */
    int32_t *filters = arena_take_padded(
        memory, config.max_filters, filter_words(shape) * sizeof *filters, lanes * sizeof *filters);
    if (mmse)
        *mmse = (softbit_mmse){.backend = backend,
                               .antennas = shape.antennas,
                               .streams = shape.streams,
                               .max_filters = config.max_filters,
                               .space = space,
                               .filters = filters};
    return SOFTBIT_OK;
}

softbit_status softbit_mmse_size(size_t *bytes, const softbit_mmse_config *config) {
    return object_size(softbit_mmse_build, bytes, NULL, config);
}

softbit_status softbit_mmse_init(softbit_mmse **mmse, void *memory, size_t bytes,
                                 const softbit_mmse_config *config) {
    return object_init(softbit_mmse_build, mmse, memory, bytes, NULL, config);
}

static mmse_job job_for(const softbit_mmse *mmse, bool fixed) {
    return (mmse_job){.shape = {mmse->antennas, mmse->streams, .fixed = fixed},
                      .any_size = SIMD_PICK(mmse_any_size_kernels, mmse->backend),
                      .space = mmse->space,
                      .filters = mmse->filters};
}

static bool is_finite(float x) { return x >= -FLT_MAX && x <= FLT_MAX; }

/* So that a demapper gives LLRs of 0 for what a NaN has reached. */
static void erase_spoilt(const mmse_job *job, size_t values) {
    softbit_cf32 *estimates = job->estimates;
    for (size_t i = 0; i < values; i++) {
        if (is_finite(estimates[i].re) && is_finite(estimates[i].im))
            continue;
        estimates[i] = (softbit_cf32){0, 0};
        if (job->variances)
            job->variances[i] = FLT_MAX;
    }
}

static softbit_status conclude(const mmse_job *job, unsigned faults, size_t values) {
    if (faults & FAULT_NAN && job->estimates)
        erase_spoilt(job, values);
    if (faults & FAULT_PRIORS)
        return SOFTBIT_ERR_PRIORS;
    if (faults & FAULT_NAN)
        return SOFTBIT_ERR_NAN;
    return faults & FAULT_NOT_DEFINITE ? SOFTBIT_ERR_NOT_DEFINITE : SOFTBIT_OK;
}

/* An unrolled kernel, if there is one, takes the whole groups of lanes. */
static softbit_status run(const mmse_job *job, size_t count, mmse_kernel *unrolled,
                          mmse_kernel *any_size) {
    const size_t whole = unrolled ? count & ~(job->any_size->lanes - 1) : 0;
    unsigned faults = whole > 0 ? unrolled(job, 0, whole) : 0;
    if (whole < count)
        faults |= any_size(job, whole, count);
    return conclude(job, faults, count * job->shape.streams);
}

#define RUN(mmse, job, count, kernel)                                                              \
    run(&(job), count, SIMD_PICK(mmse_small_kernels, (mmse)->backend)->kernel((job).shape),        \
        (job).any_size->kernel)

static softbit_status detect(softbit_mmse *mmse, void *estimates, float *variances,
                             const void *received, const void *channels, const void *means,
                             const float *prior_variances, size_t count, float noise_variance,
                             bool fixed) {
    if (!mmse || !estimates || !variances || !received || !channels)
        return SOFTBIT_ERR_NULL;
    if (!(noise_variance >= 0))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    TRY(check_mmse_priors(means, prior_variances));
    mmse_job job = job_for(mmse, fixed);
    job.estimates = estimates;
    job.variances = variances;
    job.received = received;
    job.channels = channels;
    job.means = means;
    job.prior_variances = prior_variances;
    job.noise_variance = noise_variance;
    return RUN(mmse, job, count, detect);
}

softbit_status softbit_mmse_detect_ci16(softbit_mmse *mmse, softbit_ci16 *estimates,
                                        float *variances, const softbit_ci16 *samples,
                                        const softbit_ci16 *channels, const softbit_ci16 *means,
                                        const float *prior_variances, size_t count,
                                        float noise_variance) {
    return detect(mmse, estimates, variances, samples, channels, means, prior_variances, count,
                  noise_variance, true);
}

softbit_status softbit_mmse_detect_cf32(softbit_mmse *mmse, softbit_cf32 *estimates,
                                        float *variances, const softbit_cf32 *samples,
                                        const softbit_cf32 *channels, const softbit_cf32 *means,
                                        const float *prior_variances, size_t count,
                                        float noise_variance) {
    return detect(mmse, estimates, variances, samples, channels, means, prior_variances, count,
                  noise_variance, false);
}

softbit_status softbit_mmse_detect_grid_ci16(softbit_mmse *mmse, softbit_ci16 *estimates,
                                             uint32_t *variances_q24, const softbit_ci16 *samples,
                                             const softbit_ci16 *channels,
                                             const uint32_t *noise_variances_q24, size_t count,
                                             size_t stride) {
    if (!mmse || !estimates || !variances_q24 || !samples || !channels || !noise_variances_q24)
        return SOFTBIT_ERR_NULL;
    if (stride < count)
        return SOFTBIT_ERR_STRIDE;
    mmse_grid grid = {.count = count, .stride = stride};
    grid.variances_q24 = variances_q24;
    mmse_job job = job_for(mmse, true);
    job.estimates = estimates;
    job.received = samples;
    job.channels = channels;
    const antenna_rows rows = {samples, channels, count, stride, mmse->antennas, job.shape.streams};
    job.noise_variance =
        (float)softbit_whitening_gains(grid.gains, noise_variances_q24, &rows) * 0x1p-24F;
    job.grid = &grid;
    return run(&job, count, SIMD_PICK(mmse_small_kernels, mmse->backend)->detect_grid(job.shape),
               job.any_size->detect);
}

static softbit_status prepare(softbit_mmse *mmse, const void *channels,
                              const float *prior_variances, size_t count, float noise_variance,
                              bool fixed) {
    if (!mmse)
        return SOFTBIT_ERR_NULL;
    mmse->prepared = NO_FILTERS;
    if (!channels)
        return SOFTBIT_ERR_NULL;
    if (!(noise_variance >= 0))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    if (count > mmse->max_filters)
        return SOFTBIT_ERR_TOO_LARGE;
    mmse_job job = job_for(mmse, fixed);
    job.channels = channels;
    job.prior_variances = prior_variances;
    job.noise_variance = noise_variance;
    /* The two ways round differently, so the choice must not depend on the number of lanes. */
    if (count <= 2 && min_size(mmse->antennas, mmse->streams) >= LEAST_ALONE)
        TRY(run(&job, count, NULL, job.any_size->prepare_alone));
    else
        TRY(RUN(mmse, job, count, prepare));
    mmse->prepared = fixed ? FIXED_FILTERS : FLOAT_FILTERS;
    mmse->filter_count = count;
    return SOFTBIT_OK;
}

softbit_status softbit_mmse_prepare_ci16(softbit_mmse *mmse, const softbit_ci16 *channels,
                                         const float *prior_variances, size_t count,
                                         float noise_variance) {
    return prepare(mmse, channels, prior_variances, count, noise_variance, true);
}

softbit_status softbit_mmse_prepare_cf32(softbit_mmse *mmse, const softbit_cf32 *channels,
                                         const float *prior_variances, size_t count,
                                         float noise_variance) {
    return prepare(mmse, channels, prior_variances, count, noise_variance, false);
}

static softbit_status apply(softbit_mmse *mmse, void *estimates, float *variances,
                            const void *received, const void *means, size_t vectors, bool fixed) {
    if (!mmse || !estimates || !received)
        return SOFTBIT_ERR_NULL;
    if (mmse->prepared != (fixed ? FIXED_FILTERS : FLOAT_FILTERS))
        return SOFTBIT_ERR_NO_FILTER;
    mmse_job job = job_for(mmse, fixed);
    job.estimates = estimates;
    job.variances = variances;
    job.received = received;
    job.means = means;
    job.vectors = vectors;
    const unsigned faults =
        SIMD_PICK(mmse_filter_kernels, mmse->backend)->apply(&job, 0, mmse->filter_count);
    return conclude(&job, faults, mmse->filter_count * vectors * mmse->streams);
}

softbit_status softbit_mmse_apply_ci16(softbit_mmse *mmse, softbit_ci16 *estimates,
                                       float *variances, const softbit_ci16 *samples,
                                       const softbit_ci16 *means, size_t vectors) {
    return apply(mmse, estimates, variances, samples, means, vectors, true);
}

softbit_status softbit_mmse_apply_cf32(softbit_mmse *mmse, softbit_cf32 *estimates,
                                       float *variances, const softbit_cf32 *samples,
                                       const softbit_cf32 *means, size_t vectors) {
    return apply(mmse, estimates, variances, samples, means, vectors, false);
}

softbit_status softbit_mmse_restate(softbit_mmse *mmse, const float *prior_variances) {
    if (!mmse || !prior_variances)
        return SOFTBIT_ERR_NULL;
    if (mmse->prepared == NO_FILTERS)
        return SOFTBIT_ERR_NO_FILTER;
    for (size_t i = 0; i < mmse->filter_count * mmse->streams; i++)
        if (!(prior_variances[i] >= 0))
            return SOFTBIT_ERR_PRIORS;
    mmse_job job = job_for(mmse, mmse->prepared == FIXED_FILTERS);
    job.prior_variances = prior_variances;
    SIMD_PICK(mmse_filter_kernels, mmse->backend)->restate(&job, 0, mmse->filter_count);
    return SOFTBIT_OK;
}

static softbit_status solve(softbit_mmse *mmse, void *solutions, const void *matrices,
                            const void *right_sides, size_t count, bool fixed) {
    if (!mmse || !solutions || !matrices || !right_sides)
        return SOFTBIT_ERR_NULL;
    mmse_job job = job_for(mmse, fixed);
    job.shape.antennas = mmse->streams;
    job.estimates = solutions;
    job.channels = matrices;
    job.received = right_sides;
    return RUN(mmse, job, count, solve);
}

softbit_status softbit_mmse_solve_ci16(softbit_mmse *mmse, softbit_ci16 *solutions,
                                       const softbit_ci16 *matrices,
                                       const softbit_ci16 *right_sides, size_t count) {
    return solve(mmse, solutions, matrices, right_sides, count, true);
}

softbit_status softbit_mmse_solve_cf32(softbit_mmse *mmse, softbit_cf32 *solutions,
                                       const softbit_cf32 *matrices,
                                       const softbit_cf32 *right_sides, size_t count) {
    return solve(mmse, solutions, matrices, right_sides, count, false);
}

void softbit_mmse_dimensions(const softbit_mmse *mmse, size_t *antennas, size_t *streams) {
    *antennas = mmse->antennas;
    *streams = mmse->streams;
}
