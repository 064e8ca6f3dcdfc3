#include "qam/kernels.h"

softbit_status softbit_read_alphabet(alphabet *read, const softbit_constellation *constellation) {
    static const softbit_cf32 diagonal[] = {{0.70710678F, 0.70710678F},
                                            {-0.70710678F, -0.70710678F}};
    static const softbit_cf32 real[] = {{1, 0}, {-1, 0}};
    TRY(check_constellation(&read->bits, constellation));
    read->alternates = constellation->modulation == SOFTBIT_PI2_BPSK;
    read->modulation = read->alternates ? SOFTBIT_BPSK : constellation->modulation;
    read->points = read->modulation == SOFTBIT_TABLE       ? constellation->points
                   : read->modulation == SOFTBIT_BPSK      ? diagonal
                   : read->modulation == SOFTBIT_BPSK_REAL ? real
                                                           : NULL;
    return SOFTBIT_OK;
}
