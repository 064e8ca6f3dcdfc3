/* The kernels unrolled into straight code, for whole groups of the commonest small shapes. */
#define MMSE_UNROLL SIMD_UNROLL
#include "mmse/prepare-inl.h"

enum { LARGEST = 4 };

SIMD_INLINE unsigned run_groups(const mmse_job *given, size_t first, size_t end, task work,
                                mmse_shape shape, bool in_grid) {
    const mmse_job job = *given;
    unsigned faults = 0;
    for (; first < end; first += V32_LANES) {
        vf_pair space[MMSE_SPACE_VECTORS(LARGEST, LARGEST) / 2];
        group g = group_in(space, shape, first, V32_LANES);
        g.in_grid = in_grid;
        if (work == SOLVE) {
            faults |= solve_group(&g, &job);
            continue;
        }
        load_problems(&g, &job, work == DETECT);
        if (correlate(&g, work == DETECT)) {
            const vf noise = regularise(&g, &job, vf_splat(SAFE_NOISE_SHARE), &faults);
            if (!is_floored(&g, &job, noise)) {
                faults |=
                    work == DETECT ? detect_group(&g, &job, noise) : prepare_group(&g, &job, noise);
                continue;
            }
        }
        /* Loud or all but noiseless problems are left to the loops. */
        faults |= (work == DETECT ? given->any_size->detect
                                  : given->any_size->prepare)(given, first, first + V32_LANES);
    }
    return faults;
}

#define DEFINE_KERNEL(name, work, n, fixed)                                                        \
    static unsigned name(const mmse_job *job, size_t first, size_t end) {                          \
        return run_groups(job, first, end, work, (mmse_shape){n, n, fixed}, false);                \
    }

#define DEFINE_CHOICE(name, work)                                                                  \
    DEFINE_KERNEL(name##_2x2_ci16, work, 2, true)                                                  \
    DEFINE_KERNEL(name##_2x2_cf32, work, 2, false)                                                 \
    DEFINE_KERNEL(name##_4x4_ci16, work, 4, true)                                                  \
    DEFINE_KERNEL(name##_4x4_cf32, work, 4, false)                                                 \
    static mmse_kernel *name(mmse_shape shape) {                                                   \
        if (shape.antennas == 2 && shape.streams == 2)                                             \
            return shape.fixed ? name##_2x2_ci16 : name##_2x2_cf32;                                \
        if (shape.antennas == 4 && shape.streams == 4)                                             \
            return shape.fixed ? name##_4x4_ci16 : name##_4x4_cf32;                                \
        return NULL;                                                                               \
    }

DEFINE_CHOICE(detect, DETECT)
DEFINE_CHOICE(prepare, PREPARE)
DEFINE_CHOICE(solve, SOLVE)

static unsigned detect_grid_2x2(const mmse_job *job, size_t first, size_t end) {
    return run_groups(job, first, end, DETECT, (mmse_shape){2, 2, true}, true);
}

static unsigned detect_grid_4x4(const mmse_job *job, size_t first, size_t end) {
    return run_groups(job, first, end, DETECT, (mmse_shape){4, 4, true}, true);
}

static mmse_kernel *detect_grid(mmse_shape shape) {
    if (shape.antennas != shape.streams)
        return NULL;
    return shape.streams == 2 ? detect_grid_2x2 : shape.streams == 4 ? detect_grid_4x4 : NULL;
}

SIMD_DEFINE(mmse_small_kernels) = {
    .detect = detect, .detect_grid = detect_grid, .prepare = prepare, .solve = solve};
