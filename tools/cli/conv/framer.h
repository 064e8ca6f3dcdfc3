/* Cuts decoded bits into the frames that follow CCSDS's marker. */
#ifndef SOFTBIT_CLI_CONV_FRAMER_H
#define SOFTBIT_CLI_CONV_FRAMER_H

#include <jansson.h>

#include "cli/block_check.h"
#include "cli/ccsds.h"
#include "io/bit_file.h"

typedef struct {
    bool randomised, cadu;
    randomiser_kind randomiser;
} frame_settings;

typedef struct framer framer;

/* Frames have k bits after the marker; for 0, as many as the first markers show. */
framer *framer_open(const bit_writer *to, frame_settings settings, size_t k, block_check check,
                    const softbit_backend *backend);
void framer_close(framer *self);

/* Writes the frames that these bits complete. `count` is a multiple of 8, unless they are the last.
 */
void framer_take(framer *self, const uint8_t *bits, size_t count, bool last);

void add_frame_totals(json_t *report, const framer *self);
/* It explains an EXIT_NO, and warns of frames that a slip cut. */
int frame_verdict(const framer *self, const char *file_name);

#endif
