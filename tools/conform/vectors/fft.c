#include <softbit/fft.h>

#include "conform/vector.h"

static const char *const directions[] = {"forward", "inverse", NULL};

static void transform(vector_run *run) {
    const size_t points = run->settings.size;
    const softbit_fft_config config = {sizeof config, run->isa, .max_points = run->settings.size};
    softbit_fft *fft;
    VECTOR_OBJECT(run, softbit_fft, fft, &config);
    const softbit_ci16 *input = vector_noisy(run, NULL, points, 1);
    softbit_ci16 *output = VECTOR_BUFFER(run, softbit_ci16, points);
    int chosen;
    VECTOR_TRY(run, (run->settings.variant ? softbit_fft_inverse : softbit_fft_forward)(
                        fft, output, &chosen, input, points, 1, SOFTBIT_EXPONENT_AUTO));
    const int16_t exponent = (int16_t)chosen;
    VECTOR(run, INPUT, "input", input, points, "Q12");
    VECTOR(run, OUTPUT, "output", output, points, "Q12, times 2^exponent");
    VECTOR(run, OUTPUT, "exponent", &exponent, 1, NULL);
}

const vector_recipe fft_vectors[] = {
    {"fft",
     "softbit_fft_forward() or softbit_fft_inverse(), which chooses its exponent",
     transform,
     {2048, 1200, 12},
     .variants = directions},
    {0},
};
