/* What the whitener and its reference share. */
#ifndef SOFTBIT_SPEC_COLOURED_NOISE_WHITENING_H
#define SOFTBIT_SPEC_COLOURED_NOISE_WHITENING_H

#include <softbit/whitener.h>

/* A tap must make the samples this many nats likelier. White noise does that once in e^8 tries. */
enum { TAP_EVIDENCE = 8 };

static inline softbit_status check_whitening(size_t count, size_t most,
                                             const softbit_constellation *constellation) {
    if (!constellation)
        return SOFTBIT_ERR_NULL;
    if (constellation->modulation == SOFTBIT_BPSK_REAL)
        return SOFTBIT_ERR_MODULATION;
    return count <= most ? SOFTBIT_OK : SOFTBIT_ERR_TOO_LARGE;
}

#endif
