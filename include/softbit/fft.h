/**
 * The fast Fourier transform of complex int16 samples, for any size 2^a 3^b 5^c up to 8192. That
 * includes every size of LTE's and NR's OFDM and transform precoding.
 *
 * Both directions are unitary, so they keep a signal's power and its Q format:
 *
 *     output[k] 2^exponent = sum of input[n] exp(-+ 2 pi j k n / points) / sqrt(points)
 *
 * All blocks of a call share that exponent. The caller either gives it or lets the call choose.
 */
#ifndef SOFTBIT_FFT_H
#define SOFTBIT_FFT_H

#include <softbit/core.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_FFT_MAX_POINTS 8192
/** In place of an exponent: the call takes its own safe exponent. */
#define SOFTBIT_EXPONENT_AUTO 1000

/* Two working arrays and the twiddles, in complex vectors, with what pads their rows. */
#define SOFTBIT_FFT_CELLS_(points, lanes) (3 * (size_t)(points) / (lanes) + (points) / 12 + 58)
#define SOFTBIT_FFT_(points)                                                                       \
    (SOFTBIT_STRUCT_(7, 384) +                                                                     \
     SOFTBIT_BUFFER_(SOFTBIT_VECTORS_(2 * SOFTBIT_FFT_CELLS_(points, SOFTBIT_MAX_LANES))))

/** At least what softbit_fft_size() asks for, on any instruction set. `max_points` is not 0. */
#define SOFTBIT_FFT_BYTES(max_points) SOFTBIT_OBJECT_(SOFTBIT_FFT_(max_points))

typedef struct softbit_fft softbit_fft;

typedef struct softbit_fft_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t max_points; /**< The largest transform. Default 8192. */
} softbit_fft_config;

/** @return SOFTBIT_ERR_FFT_POINTS above 8192. */
SOFTBIT_API softbit_status softbit_fft_size(size_t *bytes, const softbit_fft_config *config);
SOFTBIT_API softbit_status softbit_fft_init(softbit_fft **fft, void *memory, size_t bytes,
                                            const softbit_fft_config *config);
SOFTBIT_API softbit_status softbit_fft_create(softbit_fft **fft, const softbit_fft_config *config);
SOFTBIT_API void softbit_fft_destroy(softbit_fft *fft);

/**
 * Transforms `count` blocks. The object keeps the tables of the last size, which take as long to
 * make as ten transforms. With an exponent of 0 these are the transform precoding of LTE and NR,
 * and its inverse.
 *
 * @param output        [count][points] It may be `input` itself; no other overlap.
 * @param safe_exponent Output: an exponent at which no output of this call can saturate. There, a
 *                      noise-like output has an RMS of 600 to 6000. NULL if it is not wanted and
 *                      `exponent` is given.
 * @param input         [count][points] Every value is legal.
 * @param exponent      -31 to 31, or SOFTBIT_EXPONENT_AUTO.
 * @return SOFTBIT_ERR_FFT_POINTS, SOFTBIT_ERR_EXPONENT, or SOFTBIT_ERR_TOO_LARGE above
 *         `max_points`.
 *
 * @par Numerics
 * Each block is scaled as it goes, by its own peaks, so nothing wraps and the input's level does
 * not matter. For a noise-like signal the error lies about 58 dB below the output: docs/fft.md has
 * it by size. The result is then rounded to the exponent, and saturates. Every instruction set
 * gives the same bits.
 */
SOFTBIT_API softbit_status softbit_fft_forward(softbit_fft *fft, softbit_ci16 *output,
                                               int *safe_exponent, const softbit_ci16 *input,
                                               size_t points, size_t count, int exponent);
SOFTBIT_API softbit_status softbit_fft_inverse(softbit_fft *fft, softbit_ci16 *output,
                                               int *safe_exponent, const softbit_ci16 *input,
                                               size_t points, size_t count, int exponent);

SOFTBIT_END_DECLS
#endif
