/* From code bits to their LLRs: a bit interleaver, a mapper, a channel and a demapper. */
#ifndef SOFTBIT_SIM_MODEM_H
#define SOFTBIT_SIM_MODEM_H

#include <softbit/qam.h>
#include <softbit/ref/core.h>

#include "links/arithmetic.h"
#include "sim/scenario.h"

typedef enum { FADING_NONE, FADING_RAYLEIGH } fading;

typedef struct {
    softbit_modulation modulation;
    fading fading; /* a new gain for each symbol, which the receiver knows */
} modem_settings;

/* --modulation and --fading. */
extern const option modem_options[];

/* What is sent of each frame, which carries the link's `bits`. */
typedef struct {
    size_t code_bits;
    const int16_t *copies; /* [code_bits] how often each is sent; NULL: once */
    bool uncoded;          /* otherwise the bits are interleaved at random */
    softbit_algorithm demapping;
    const arithmetic_file *arithmetic; /* or NULL */
} modem_frame;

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
