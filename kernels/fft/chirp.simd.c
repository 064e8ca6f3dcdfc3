#include "core/common.h"
#include "fft/shared.simd.h"
#include "fft/shared_chirp.h"

enum { CHUNK = 32 };

static void write_chirp(softbit_ci16 *to, size_t count, chirp wave, int fraction_bits) {
    int32_t words[CHUNK] = {0};
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t length = min_size(count - done, CHUNK);
        for (size_t i = 0; i < length; i++) {
            words[i] = (int32_t)(wave.phase >> 32);
            wave.phase += wave.step;
            wave.step += wave.bend;
        }
        for (size_t i = 0; i < length; i += V32_LANES)
            v32_store(words + i, v32_phasor(v32_load(words + i), fraction_bits));
        memcpy(to + done, words, length * sizeof *to);
    }
}

SIMD_DEFINE(chirp_kernels) = {write_chirp};
