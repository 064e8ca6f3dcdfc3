/* The widely linear filter takes each real and imaginary part as an antenna of its own. Doubling
 * the noise variance of a part and each prior variance leaves that filter as it is, and doubles the
 * stated variances: as the demapper needs, since it counts half of them along the real axis. */
#include "receivers/rotated/filter.h"

#include "receivers/rotated/rotation.h"

/* What one block adds to H: a row, or for the widely linear filter two. */
static size_t row_floats(const rotated_filter *filter) {
    return 2 * filter->shape->blocks << filter->widely_linear;
}

softbit_status softbit_rotated_filter_lay_out(rotated_filter *filter, arena *from, size_t frames) {
    const rotated_shape *shape = filter->shape;
    const size_t antennas = shape->blocks << filter->widely_linear;
    const size_t entries = frames * antennas * shape->blocks, symbols = frames * shape->symbols;
    filter->mmse_config = (softbit_mmse_config){.size = sizeof filter->mmse_config,
                                                .isa = filter->backend->isa,
                                                .antennas = (uint32_t)antennas,
                                                .streams = (uint32_t)shape->blocks,
                                                .max_filters = (uint32_t)frames};
    TRY(softbit_mmse_size(&filter->mmse_bytes, &filter->mmse_config));
    filter->mmse_memory = ARENA_TAKE(from, uint8_t, filter->mmse_bytes);
    filter->llr = ARENA_TAKE(from, softbit_llr, frames * shape->length);
    filter->rows = ARENA_TAKE(from, float, 2 * shape->blocks * row_floats(filter) + ROTATED_SLACK);
    filter->matrices = ARENA_TAKE(from, float, 2 * entries + ROTATED_SLACK);
    filter->channels = ARENA_TAKE(from, softbit_ci16, entries);
    filter->split = ARENA_TAKE(from, softbit_cf32, filter->widely_linear ? 2 * symbols : 0);
    filter->means = ARENA_TAKE(from, softbit_cf32, symbols);
    filter->estimates = ARENA_TAKE(from, softbit_cf32, symbols);
    filter->variances = ARENA_TAKE(from, float, symbols + ROTATED_SLACK);
    filter->stream_variances = ARENA_TAKE(from, float, frames * shape->blocks + ROTATED_SLACK);
    return SOFTBIT_OK;
}

softbit_status softbit_rotated_filter_init(rotated_filter *filter) {
    const size_t blocks = filter->shape->blocks, width = row_floats(filter);
    memset(filter->rows, 0, (2 * blocks * width + ROTATED_SLACK) * sizeof *filter->rows);
    for (size_t i = 0; i < 2 * blocks; i++)
        for (size_t j = 0; j < blocks; j++) {
            const softbit_cf32 gain = {i < blocks ? 1.F : 0.F, i < blocks ? 0.F : 1.F};
            const softbit_cf32 h = complex_product(gain, filter->rotation[i % blocks * blocks + j]);
            float *entry = filter->rows + i * width + 2 * j;
            entry[0] = h.re;
            entry[filter->widely_linear ? 2 * blocks : 1] = h.im;
        }
    return softbit_mmse_init(&filter->mmse, filter->mmse_memory, filter->mmse_bytes,
                             &filter->mmse_config);
}

static const rotated_sample_kernels *kernels_of(const rotated_filter *filter) {
    return SIMD_PICK(rotated_sample_kernels, filter->backend);
}

/* H = diag(d) V. */
static void begin(const rotated_filter *filter, const rotated_group *group) {
    const size_t blocks = filter->shape->blocks;
    const size_t width = row_floats(filter);
    kernels_of(filter)->scale_rows(filter->matrices, group, filter->rows,
                                   filter->rows + blocks * width, blocks, width);
    if (!group->floats)
        kernels_of(filter)->to_q12(filter->channels, filter->matrices,
                                   group->frames * blocks * width);
    if (filter->widely_linear)
        kernels_of(filter)->split(filter->split, group->received,
                                  2 * group->frames * filter->shape->symbols, group->floats);
}

static softbit_status soft_map(const rotated_filter *filter, const rotated_group *group) {
    const size_t symbols = group->frames * filter->shape->symbols;
    const softbit_constellation *constellation = &filter->shape->constellation;
    return group->floats ? softbit_soft_map_cf32(filter->backend, filter->means, filter->variances,
                                                 filter->llr, symbols, constellation)
                         : softbit_soft_map_ci16(filter->backend, filter->means, filter->variances,
                                                 filter->llr, symbols, constellation);
}

/* Each stream's mean variance over its frame. */
static void average_variances(const rotated_filter *filter, size_t frames, bool first) {
    const rotated_shape *shape = filter->shape;
    const float whole = filter->widely_linear ? 2 : 1;
    if (first)
        for (size_t i = 0; i < frames * shape->blocks; i++)
            filter->stream_variances[i] = whole;
    else
        kernels_of(filter)->sum_streams(filter->stream_variances, filter->variances, shape, frames,
                                        whole / (float)shape->vectors);
}

softbit_status softbit_rotated_filter_run(const rotated_filter *filter, const rotated_group *group,
                                          bool first) {
    const rotated_shape *shape = filter->shape;
    if (first)
        begin(filter, group);
    else
        TRY(soft_map(filter, group));
    average_variances(filter, group->frames, first);

    const size_t symbols = group->frames * shape->symbols;
    const void *received = filter->widely_linear ? filter->split : group->received;
    const void *means = first ? NULL : filter->means;
    const softbit_demap_options config = {.size = sizeof config,
                                          .algorithm = group->options.algorithm,
                                          .variances = filter->variances};
    if (group->floats) {
        TRY(softbit_mmse_prepare_cf32(filter->mmse, (const softbit_cf32 *)filter->matrices,
                                      filter->stream_variances, group->frames,
                                      group->noise_variance));
        TRY(softbit_mmse_apply_cf32(filter->mmse, filter->estimates, filter->variances, received,
                                    means, shape->vectors));
        return softbit_demap_cf32(filter->backend, filter->llr, filter->estimates, symbols,
                                  &shape->constellation, 0, &config);
    }
    TRY(softbit_mmse_prepare_ci16(filter->mmse, filter->channels, filter->stream_variances,
                                  group->frames, group->noise_variance));
    TRY(softbit_mmse_apply_ci16(filter->mmse, filter->estimates, filter->variances, received, means,
                                shape->vectors));
    return softbit_demap_ci16(filter->backend, filter->llr, filter->estimates, symbols,
                              &shape->constellation, 0, &config);
}
