#include "fft/shared_chirp.h"

void softbit_write_chirp(const softbit_backend *backend, softbit_ci16 *to, size_t count, chirp wave,
                         int fraction_bits) {
    SIMD_PICK(chirp_kernels, backend)->write_chirp(to, count, wave, fraction_bits);
}
