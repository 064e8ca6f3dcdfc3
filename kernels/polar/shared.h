/* What the polar codes offer to the channels that are built on them. */
#ifndef SOFTBIT_POLAR_SHARED_H
#define SOFTBIT_POLAR_SHARED_H

#include "spec/polar/layout.h"

/* ---- Sending ---- */

/* Writes the E bits from bit `first` of `sent` on, which must be 0 unless there is a triangle.
 * Zeros fill their last byte. `crc_mask` is XORed onto the CRC. */
void softbit_polar_send(const softbit_backend *backend, uint8_t *sent, size_t first,
                        const uint8_t *payload, const polar_layout *layout, uint32_t crc_mask);

/* ---- Receiving: choose the code; then, for each group, load its blocks, run, and read them ----
 */

const softbit_backend *softbit_polar_backend(const softbit_polar_decoder *decoder);
softbit_status softbit_polar_take_options(const softbit_polar_decoder *decoder,
                                          softbit_polar_options *known,
                                          const softbit_polar_options *given);
bool softbit_polar_fits(const softbit_polar_decoder *decoder, polar_shape shape);
/* It must fit. */
void softbit_polar_choose_nr(softbit_polar_decoder *decoder, polar_shape shape);

enum { POLAR_LARGEST_GROUP = 32 };

/* How many of the blocks that are left should form the next group. */
size_t softbit_polar_group_size(const softbit_polar_decoder *decoder, size_t list, size_t left);

/* The Gold sequence of `c_init`, from its bit `from` on. */
typedef struct {
    uint32_t c_init, from;
} polar_scrambling;

/* `scrambling` may be NULL. */
void softbit_polar_load(softbit_polar_decoder *decoder, size_t slot, const softbit_llr *llr,
                        const polar_scrambling *scrambling);
void softbit_polar_run(softbit_polar_decoder *decoder, size_t list, size_t blocks);

/* The CRC holds if it is off by `offset`, and in its low 16 bits also by one of the masks. */
typedef struct {
    uint32_t offset;
    const uint16_t *masks; /* or NULL for any */
    size_t mask_count;
} polar_crc_test;

typedef struct {
    bool passed;
    uint16_t mask;
} polar_verdict;

/* Writes the first `bits` bits of the payload, and zeros to the end of their last byte. */
polar_verdict softbit_polar_read(const softbit_polar_decoder *decoder, size_t slot,
                                 uint8_t *payload, size_t bits, const polar_crc_test *test);

/* ---- The detection figure of softbit_polar_result ---- */

static inline float polar_detection(int32_t correlation, uint64_t energy) {
    return correlation > 0 ? (float)correlation * (float)correlation / (float)energy : 0;
}
float softbit_polar_detection(const softbit_llr *llr, const uint8_t *sent, size_t count);

#endif
