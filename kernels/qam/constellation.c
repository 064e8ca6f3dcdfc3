#include "qam/kernels.h"

const char *softbit_modulation_name(softbit_modulation modulation) {
    switch (modulation) {
    case SOFTBIT_BPSK:
        return "bpsk";
    case SOFTBIT_QPSK:
        return "qpsk";
    case SOFTBIT_QAM16:
        return "16qam";
    case SOFTBIT_QAM64:
        return "64qam";
    case SOFTBIT_QAM256:
        return "256qam";
    case SOFTBIT_QAM1024:
        return "1024qam";
    case SOFTBIT_BPSK_REAL:
        return "bpsk-real";
    case SOFTBIT_TABLE:
        return "table";
    }
    return NULL;
}

size_t softbit_bits_per_symbol(const softbit_constellation *constellation) {
    int bits;
    return check_constellation(&bits, constellation) == SOFTBIT_OK ? (size_t)bits : 0;
}

softbit_status softbit_read_alphabet(alphabet *read, const softbit_constellation *constellation) {
    static const softbit_cf32 diagonal[] = {{0.70710678F, 0.70710678F},
                                            {-0.70710678F, -0.70710678F}};
    static const softbit_cf32 real[] = {{1, 0}, {-1, 0}};
    TRY(check_constellation(&read->bits, constellation));
    read->modulation = constellation->modulation;
    read->points = read->modulation == SOFTBIT_TABLE       ? constellation->points
                   : read->modulation == SOFTBIT_BPSK      ? diagonal
                   : read->modulation == SOFTBIT_BPSK_REAL ? real
                                                           : NULL;
    return SOFTBIT_OK;
}
