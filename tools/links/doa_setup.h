/* What `softbit doa` and `softbit sim doa` both take: an array, an estimator and a frame's code. */
#ifndef SOFTBIT_LINKS_DOA_SETUP_H
#define SOFTBIT_LINKS_DOA_SETUP_H

#include "base/command.h"
#include "links/complex_numbers.h"
#include "links/stimuli/doa_frame.h"

typedef enum { ARRAY_LINEAR, ARRAY_CIRCULAR } array_shape;

typedef struct {
    const char *path;
    array_shape shape;
    double spacing, wavelength;
    softbit_position positions[SOFTBIT_ARRAY_MAX_ANTENNAS];
} array_settings;

extern const array_settings array_defaults;
/* --positions, --array, --spacing and --wavelength. */
extern const option array_options[];
extern const choice estimator_choices[];

/* Fills `positions` in wavelengths, and returns their number: the file's, or `antennas` for a
 * shape. Fails for an array that cannot find a direction. */
uint32_t array_lay_out(array_settings *array, const invocation *call, uint32_t antennas);

/* That failure, for positions from elsewhere. */
void require_usable_array(const softbit_position *positions, uint32_t antennas,
                          const char *subject);

/* Fails for an --angle that the array cannot tell from another. */
void require_in_sight(const array_settings *array, double degrees);

/* doa_frame_code() for this link, or a failure. */
void require_frame_code(softbit_turbo_code *code, pool *buffers,
                        const softbit_doa_receiver_config *link, double rate, uint64_t seed);

#endif
