/* The FFT in steps, for a family that wants only some of its outputs: plan, then for each block
 * run and read. Nothing here checks its arguments. */
#ifndef SOFTBIT_FFT_SHARED_H
#define SOFTBIT_FFT_SHARED_H

#include <softbit/fft.h>

#include "core/arena.h"
#include "fft/shared_chirp.h"

/* NULL while the arena counts. */
softbit_fft *softbit_fft_take(arena *memory, const softbit_backend *backend, size_t max_points);

/* With `half_bins`, a forward transform's output k is that of frequency k + 1/2. */
void softbit_fft_plan(softbit_fft *fft, size_t points, bool half_bins);

/* Factors for the outputs, in Q15: `points` real parts, and then the imaginary ones. */
int16_t *softbit_fft_take_factors(arena *memory, const softbit_backend *backend, size_t points);
/* For the planned size. An inverse transform applies their conjugates. */
void softbit_fft_set_factors(softbit_fft *fft, int16_t *factors, chirp wave);

/* Keeps the result in the object, and returns the least exponent at which it cannot saturate. */
int softbit_fft_run(softbit_fft *fft, const softbit_ci16 *input, bool inverse);

typedef struct {
    size_t first, count;
    int exponent;
    const int16_t *factors; /* or NULL */
    bool negated;
} fft_reading;
void softbit_fft_read(softbit_fft *fft, softbit_ci16 *to, const fft_reading *reading);

/* The outputs of one call, which share an exponent: rows of `length`, filled in order. */
typedef struct {
    softbit_ci16 *start;
    size_t length, stride;
    int asked; /* the caller's exponent */
    int safe;  /* for the blocks so far; it starts at LEAST_EXPONENT */
} fft_outputs;
enum { LEAST_EXPONENT = -31 };

/* The exponent for a block that goes to `next`, given what softbit_fft_run() returned. If the call
 * chooses its exponent and must raise it, this scales down all that lies before `next`. */
int softbit_fft_share_exponent(const softbit_fft *fft, fft_outputs *outputs,
                               const softbit_ci16 *next, int safe);

#endif
