#include "core/config.h"
#include "fft/plan.h"
#include "spec/fft/arguments.h"

softbit_status softbit_fft_build(arena *memory, const void *code, const void *given) {
    (void)code;
    softbit_fft_config config;
    const softbit_backend *backend;
    TRY(READ_CONFIG(config, given));
    if (config.max_points > SOFTBIT_FFT_MAX_POINTS)
        return SOFTBIT_ERR_FFT_POINTS;
    TRY(softbit_backend_get(&backend, config.isa));
    softbit_fft_take(memory, backend,
                     config.max_points ? config.max_points : SOFTBIT_FFT_MAX_POINTS);
    return SOFTBIT_OK;
}

softbit_status softbit_fft_size(size_t *bytes, const softbit_fft_config *config) {
    return object_size(softbit_fft_build, bytes, NULL, config);
}

softbit_status softbit_fft_init(softbit_fft **fft, void *memory, size_t bytes,
                                const softbit_fft_config *config) {
    return object_init(softbit_fft_build, fft, memory, bytes, NULL, config);
}

int softbit_fft_run(softbit_fft *fft, const softbit_ci16 *input, bool inverse) {
    fft->inverse = inverse;
    fft->kernels->run(fft, input);
    return fft->exponent;
}

void softbit_fft_read(softbit_fft *fft, softbit_ci16 *to, const fft_reading *reading) {
    fft->outputs->read_outputs(fft, to, reading);
}

int softbit_fft_share_exponent(const softbit_fft *fft, fft_outputs *outputs,
                               const softbit_ci16 *next, int safe) {
    const bool chooses = outputs->asked == SOFTBIT_EXPONENT_AUTO;
    if (safe > outputs->safe) {
        const size_t end = chooses ? (size_t)(next - outputs->start) : 0;
        for (size_t row = 0; row < end; row += outputs->stride)
            fft->outputs->scale_down(outputs->start + row, min_size(outputs->length, end - row),
                                     safe - outputs->safe);
        outputs->safe = safe;
    }
    return chooses ? outputs->safe : outputs->asked;
}

static softbit_status transform(softbit_fft *fft, softbit_ci16 *output, int *safe_exponent,
                                const softbit_ci16 *input, size_t points, size_t count,
                                int exponent, bool inverse) {
    if (!fft || !output || !input)
        return SOFTBIT_ERR_NULL;
    if (points == 0 || points != fft->points)
        TRY(check_fft_points(points));
    if (points > fft->max_points)
        return SOFTBIT_ERR_TOO_LARGE;
    TRY(check_exponent(safe_exponent, exponent));
    softbit_fft_plan(fft, points, false);
    fft_outputs outputs = {output, count * points, count * points, exponent, LEAST_EXPONENT};
    for (size_t block = 0; block < count; block++, input += points, output += points) {
        const int safe = softbit_fft_run(fft, input, inverse);
        const fft_reading all = {
            .count = points, .exponent = softbit_fft_share_exponent(fft, &outputs, output, safe)};
        softbit_fft_read(fft, output, &all);
    }
    if (safe_exponent)
        *safe_exponent = outputs.safe;
    return SOFTBIT_OK;
}

softbit_status softbit_fft_forward(softbit_fft *fft, softbit_ci16 *output, int *safe_exponent,
                                   const softbit_ci16 *input, size_t points, size_t count,
                                   int exponent) {
    return transform(fft, output, safe_exponent, input, points, count, exponent, false);
}

softbit_status softbit_fft_inverse(softbit_fft *fft, softbit_ci16 *output, int *safe_exponent,
                                   const softbit_ci16 *input, size_t points, size_t count,
                                   int exponent) {
    return transform(fft, output, safe_exponent, input, points, count, exponent, true);
}
