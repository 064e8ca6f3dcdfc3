/* The fixed-point trellis decoder's choices, in the reference's terms. */
#include <math.h>
#include <softbit/ref/trellis.h>

#include "core/config.h"
#include "ref/core/levels.h"
#include "spec/trellis/plan.h"

/* Those above `low` and up to `high`, in steps. */
static size_t count_between(const double *llr, size_t count, double low, double high) {
    size_t found = 0;
    for (size_t i = 0; llr && i < count; i++) {
        const double magnitude = fabs(llr[i]) * SOFTBIT_LLR_PER_NAT;
        found += magnitude > low && magnitude <= high;
    }
    return found;
}

static bool many_between(const double *llr, size_t count, int low, int high) {
    return count_between(llr, count, low, high) > count / CLIPPED_ONE_IN;
}

static int block_shift(const trellis_shape *shape, const softbit_ref_siso_input *input,
                       size_t steps) {
    const size_t stream = input->code_llr && shape->widths[CODE_BITS] ? CODE_BITS : INPUT_BITS;
    const double *llr = stream == CODE_BITS ? input->code_llr : input->input_llr;
    if (!llr || !shape->scale_free || input->start_costs || input->end_costs)
        return 0;
    enum { LARGEST = INT16_MAX - 1 }; /* of a bit that is not known */
    const size_t count = steps * shape->widths[stream];
    const int limit = shape->limits[stream];
    int shift = 0;
    while (many_between(llr, count, limit << shift, LARGEST))
        shift++;
    const size_t known =
        count_between(input->input_llr, steps * shape->widths[INPUT_BITS], LARGEST, INFINITY) +
        count_between(input->code_llr, steps * shape->widths[CODE_BITS], LARGEST, INFINITY);
    if (known > 0 &&
        many_between(llr, count, 0, (limit << shift) / KNOWN_HEADROOM / KNOWN_HEADROOM))
        while (limit << shift < LARGEST &&
               many_between(llr, count, (limit << shift) / KNOWN_HEADROOM, LARGEST))
            shift++;
    const double finest = ldexp(1, finer_bits(shape)) / SOFTBIT_LLR_PER_NAT;
    const double step = softbit_ref_finer_step(
        llr, count, surveyed_bits(shape, steps, stream == CODE_BITS && input->input_llr),
        ldexp(finest, shift), finest);
    return ilogb(step / finest);
}

softbit_status softbit_ref_siso_kernel_arithmetic(softbit_ref_siso_arithmetic *arithmetic,
                                                  const softbit_trellis *trellis,
                                                  const softbit_ref_siso_input *input, size_t steps,
                                                  size_t blocks, const softbit_siso_config *config,
                                                  const softbit_siso_options *options) {
    if (!arithmetic || !input)
        return SOFTBIT_ERR_NULL;
    softbit_trellis table;
    trellis_shape shape;
    softbit_ref_siso_input block;
    softbit_siso_config sizes;
    softbit_siso_options how;
    TRY(softbit_trellis_read(&table, &shape, trellis));
    TRY(READ_CONFIG(block, input));
    TRY(softbit_siso_read_config(&sizes, config, &shape));
    TRY(softbit_siso_read_options(&how, options));
    if (steps > sizes.max_steps)
        return SOFTBIT_ERR_TOO_LARGE;

    const siso_plan plan =
        softbit_siso_plan(&shape, &sizes, max_size(steps, 1), max_size(blocks, 1), block.ends);
    const int shift = how.algorithm == SOFTBIT_LOGMAP ? -1 : block_shift(&shape, &block, steps);
    const double step = ldexp(1, shift) / SOFTBIT_LLR_PER_NAT;
    *arithmetic = (softbit_ref_siso_arithmetic){
        .size = sizeof *arithmetic,
        .window = (uint32_t)plan.window,
        .warm_up = (uint32_t)plan.warm_up,
        .period = shape.layout == BY_WINDOW ? BY_WINDOW_PERIOD : BY_STATE_PERIOD,
        .step = step,
        .llr_max = step * shape.limits[INPUT_BITS],
        .metric_max = step * shape.limits[METRICS],
        .path_max = step * COST_INFINITE,
        .drop_at = step * COST_DROPPED,
        .output_max = step * fmin(SOFT_MAX, floor(ldexp(INT16_MAX, -shift))),
    };
    return SOFTBIT_OK;
}
