#include <softbit/fft.h>

#include "fuzz/objects.h"

void fft_trial(trial *self) {
    softbit_fft_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    const uint32_t points = pick_fft_points(self);
    config.max_points = pick(self, 0, 1) ? points : pick_rashly(self, 1, SOFTBIT_FFT_MAX_POINTS);
    softbit_fft *fft;
    TRIAL_OBJECT(self, softbit_fft, fft, &config);
    for (uint32_t turn = 0, size = points; turn < 2; turn++, size = pick_fft_points(self)) {
        const size_t count = size > SOFTBIT_FFT_MAX_POINTS ? 0 : pick(self, 0, 2);
        const softbit_ci16 *input = TRIAL_BUFFER(self, softbit_ci16, count * size);
        softbit_ci16 *output = TRIAL_BUFFER(self, softbit_ci16, count * size);
        int safe;
        if ((turn ? softbit_fft_inverse : softbit_fft_forward)(
                fft, output, &safe, input, size, count, pick_exponent(self)) == SOFTBIT_OK)
            MUST(safe >= -31 && safe <= 31);
    }
}
