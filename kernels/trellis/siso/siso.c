#include "trellis/siso/siso.h"

#include "core/config.h"

/* a * b values, each of `lanes` lanes. */
static int16_t *take_values(arena *from, size_t a, size_t b, size_t lanes) {
    return arena_take(from, a, b * lanes * sizeof(int16_t));
}

static void lay_out_lanes(lanes_engine *engine, arena *from, const trellis_shape *shape,
                          size_t window, size_t rows, size_t lanes) {
    const size_t classes = softbit_siso_most_classes(shape);
    const size_t labels = min_size(classes, (size_t)1 << label_bits(shape));
    branch_fan *fans[] = {&engine->into, &engine->out_of};
    for (size_t i = 0; i < COUNT_OF(fans); i++) {
        fans[i]->pairs = ARENA_TAKE(from, branch_link, 2 * shape->states);
        fans[i]->extras = ARENA_TAKE(from, extra_link, shape->shift_register ? 0 : shape->branches);
    }
    engine->classes = ARENA_TAKE(from, branch_class, classes);
    engine->edges = ARENA_TAKE(from, branch_edge, shape->branches);
    engine->labels = ARENA_TAKE(from, uint16_t, labels);
    for (size_t i = 0; i < STREAMS; i++)
        engine->values[i] = take_values(from, rows, shape->widths[i], lanes);
    for (size_t i = 0; i < BIT_STREAMS; i++)
        engine->soft[i] = take_values(from, window, shape->widths[i], lanes);
    engine->alpha = take_values(from, window + 1, shape->states + 1, lanes);
    engine->beta = take_values(from, LANES_PERIOD + 1, shape->states + 1, lanes);
    engine->gamma = take_values(from, LANES_PERIOD, classes + 1, lanes);
    engine->label_sums = take_values(from, LANES_PERIOD, labels, lanes);
    engine->stage = take_values(from, STAGE_VALUES, 1, lanes);
}

static void lay_out_parts(parts_engine *engine, arena *from, const trellis_shape *shape,
                          size_t window, size_t rows, size_t lanes) {
    const size_t octets = divide_up(shape->states, OCTET), bits = label_bits(shape);
    const size_t set = ways_of(shape) * lanes;
    engine->window = window;
    engine->rows = rows;
    const bool product = shape->layout == IN_PRODUCT;
    const size_t bundles = product ? 2 : 2 * octets;
    parts_direction *directions[] = {&engine->forward, &engine->backward};
    for (size_t i = 0; i < COUNT_OF(directions); i++) {
        directions[i]->bundles = ARENA_TAKE(from, bundle, bundles);
        /* An octet that no branch serves has one empty link. */
        directions[i]->links = ARENA_TAKE(from, product_link, product ? shape->links + octets : 0);
    }
    engine->llr = take_values(from, rows / OCTET, bits, set);
    engine->tables = take_values(from, rows, divide_up(bits, OCTET_BITS), set);
    engine->sums = take_values(from, window, bits, set);
    engine->alpha = take_values(from, window + 1, octets, set);
    engine->states = take_values(from, 2, octets, set);
    engine->paths = take_values(from, bundles, 1, lanes);
    engine->stage = take_values(from, rows / OCTET, bits, lanes);
}

static const siso_kernel *kernel_of(const softbit_siso *siso) {
    return siso->shape.layout == IN_LANES ? SIMD_PICK(siso_lanes_kernel, siso->backend)
                                          : SIMD_PICK(siso_parts_kernel, siso->backend);
}

softbit_status softbit_siso_build(arena *memory, const void *given_trellis, const void *config) {
    softbit_siso made = {0};
    softbit_trellis trellis;
    TRY(softbit_trellis_read(&trellis, &made.shape, given_trellis));
    TRY(softbit_siso_read_config(&made.config, config, &made.shape));
    TRY(softbit_backend_get(&made.backend, made.config.isa));
    const size_t window = softbit_siso_longest_window(&made.shape, &made.config);
    const size_t rows = window + 2 * (size_t)made.config.warm_up, lanes = kernel_of(&made)->lanes;

    softbit_siso *siso = ARENA_TAKE(memory, softbit_siso, 1);
    if (made.shape.layout == IN_LANES)
        lay_out_lanes(&made.lanes, memory, &made.shape, window, rows, lanes);
    else
        lay_out_parts(&made.parts, memory, &made.shape, window, rows, lanes);
    if (!siso)
        return SOFTBIT_OK;
    if (made.shape.layout == IN_LANES)
        softbit_siso_fill_lanes_tables(&made.lanes, &trellis, &made.shape, lanes);
    else
        softbit_siso_fill_parts_tables(&made.parts, &trellis, &made.shape, lanes);
    *siso = made;
    return SOFTBIT_OK;
}

softbit_status softbit_siso_size(size_t *bytes, const softbit_trellis *trellis,
                                 const softbit_siso_config *config) {
    return object_size(softbit_siso_build, bytes, trellis, config);
}

softbit_status softbit_siso_init(softbit_siso **siso, void *memory, size_t bytes,
                                 const softbit_trellis *trellis,
                                 const softbit_siso_config *config) {
    return object_init(softbit_siso_build, siso, memory, bytes, trellis, config);
}

softbit_status softbit_siso_run(const softbit_siso *siso, siso_job *job) {
    if (job->steps > siso->config.max_steps)
        return SOFTBIT_ERR_TOO_LARGE;
    if (job->steps == 0 || job->blocks == 0)
        return SOFTBIT_OK;
    for (size_t i = 0; i < STREAMS; i++)
        if (siso->shape.widths[i] == 0)
            job->values[i] = NULL;
    if (siso->shape.widths[CODE_BITS] == 0)
        job->soft[CODE_BITS] = NULL;
    job->plan = softbit_siso_plan(&siso->shape, &siso->config, job->steps, job->blocks, job->ends);
    kernel_of(siso)->run(siso, job);
    return SOFTBIT_OK;
}

static softbit_status check_edge_costs(const int16_t *costs, size_t count) {
    for (size_t i = 0; costs && i < count; i++)
        if (costs[i] < 0)
            return SOFTBIT_ERR_RANGE;
    return SOFTBIT_OK;
}

softbit_status softbit_siso_decode(softbit_siso *siso, softbit_llr *input_soft,
                                   softbit_llr *code_soft, const softbit_siso_input *input,
                                   size_t steps, size_t blocks,
                                   const softbit_siso_options *options) {
    if (!siso || !input)
        return SOFTBIT_ERR_NULL;
    softbit_siso_input known;
    TRY(READ_CONFIG(known, input));
    TRY(softbit_check_ends(known.ends, known.start_costs || known.end_costs));
    TRY(check_edge_costs(known.start_costs, blocks * siso->shape.states));
    TRY(check_edge_costs(known.end_costs, blocks * siso->shape.states));
    siso_job job = {
        .values = {known.input_llr, known.code_llr, known.metrics},
        .start_costs = known.start_costs,
        .end_costs = known.end_costs,
        .ends = known.ends,
        .steps = steps,
        .blocks = blocks,
        .kept_steps = steps,
    };
    job.soft[INPUT_BITS] = input_soft;
    job.soft[CODE_BITS] = code_soft;
    TRY(softbit_siso_read_options(&job.options, options));
    return softbit_siso_run(siso, &job);
}
