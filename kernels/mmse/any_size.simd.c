/* The kernels as loops: for any shape, any number of problems and any level. */
#define MMSE_UNROLL
#include "mmse/alone-inl.h"

SIMD_INLINE unsigned run_groups(const mmse_job *job, size_t first, size_t end, task work,
                                bool fixed) {
    const mmse_shape shape = {job->shape.antennas, job->shape.streams, fixed};
    unsigned faults = 0;
    for (; first < end; first += V32_LANES) {
        group g = group_in(job->space, shape, first, min_size(end - first, V32_LANES));
        g.in_grid = work == DETECT && fixed && job->grid;
        if (work == SOLVE) {
            faults |= solve_group(&g, job);
            continue;
        }
        load_problems(&g, job, work == DETECT);
        if (!correlate(&g, work == DETECT))
            correlate_loudly(&g, work == DETECT);
        const vf noise = regularise_as_needed(&g, job, &faults);
        faults |= work == DETECT ? detect_group(&g, job, noise) : prepare_group(&g, job, noise);
    }
    return faults;
}

#define DEFINE_KERNEL(name, work)                                                                  \
    static unsigned name(const mmse_job *job, size_t first, size_t end) {                          \
        return job->shape.fixed ? run_groups(job, first, end, work, true)                          \
                                : run_groups(job, first, end, work, false);                        \
    }

DEFINE_KERNEL(detect, DETECT)
DEFINE_KERNEL(prepare, PREPARE)
DEFINE_KERNEL(solve, SOLVE)

static unsigned prepare_each_alone(const mmse_job *job, size_t first, size_t end) {
    const size_t antennas = job->shape.antennas, streams = job->shape.streams;
    unsigned faults = 0;
    for (; first < end; first++)
        faults |= job->shape.fixed
                      ? prepare_alone(job, first, (mmse_shape){antennas, streams, true})
                      : prepare_alone(job, first, (mmse_shape){antennas, streams, false});
    return faults;
}

SIMD_DEFINE(mmse_any_size_kernels) = {.lanes = V32_LANES,
                                      .detect = detect,
                                      .prepare = prepare,
                                      .solve = solve,
                                      .prepare_alone = prepare_each_alone};
