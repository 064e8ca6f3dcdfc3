/* From code bits to their LLRs: a bit interleaver, a mapper, a channel and a demapper. */
#ifndef SOFTBIT_SIM_MODEM_H
#define SOFTBIT_SIM_MODEM_H

#include <softbit/qam.h>
#include <softbit/ref/core.h>

#include "links/arithmetic.h"
#include "sim/channel.h"

typedef struct {
    softbit_modulation modulation;
    const char *constellation_path, *interleaver;
    channel_settings channel; /* the receiver knows the gains, and takes the noise as white */

    /* Set by modem_prepare(). */
    softbit_constellation constellation;
    const uint32_t *order; /* or NULL: the user's bit interleaver */
} modem_settings;

extern const option modem_options[], bit_interleaver_options[];
/* clang-format off */
#define UNCODED_MODEM_GROUPS(modem)                                                                \
    {modem_options, &(modem)}, {optional_fading_options, &(modem).channel},                        \
    {fading_block_options, &(modem).channel}, {noise_options, &(modem).channel}
#define MODEM_GROUPS(modem) UNCODED_MODEM_GROUPS(modem), {bit_interleaver_options, &(modem)}
/* clang-format on */

/* What is sent of each frame, which carries the link's `bits`. */
typedef struct {
    size_t code_bits;
    const int16_t *copies; /* [code_bits] how often each is sent; NULL: once */
    bool uncoded;          /* otherwise the bits are by default interleaved at random */
    softbit_algorithm demapping;
    const arithmetic_file *arithmetic; /* or NULL */
} modem_frame;

/* Checks the settings and reads their files, or fails. */
void modem_prepare(modem_settings *settings, sim_link *link, const invocation *call,
                   modem_frame frame);

typedef struct modem modem;

/* It lives in the worker's buffers, and needs closing only if the frame has an `arithmetic`. */
modem *modem_create(sim_worker *worker, modem_settings settings, modem_frame frame);
void modem_close(modem *self);

/* Sends one frame at this Eb/N0, or Es/N0 if the link says `snr`. A bit's copies are combined, and
 * one without any gets 0. The two forms see the same channel; the second has the reference's
 * demapper. */
softbit_status modem_llrs(modem *self, softbit_llr *llr, const uint8_t *bits, sim_random *random,
                          double db);
softbit_status modem_nats(modem *self, double *nats, const uint8_t *bits, sim_random *random,
                          double db);
/* The same as that, unless the frame has an `arithmetic`: then it has that file's demapper, or else
 * Max-Log in single precision. */
softbit_status modem_hardware(modem *self, double *nats, const uint8_t *bits, sim_random *random,
                              double db);

#endif
