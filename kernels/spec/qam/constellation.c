#include "spec/qam/constellation.h"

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
    case SOFTBIT_PI2_BPSK:
        return "pi2bpsk";
    }
    return NULL;
}

size_t softbit_bits_per_symbol(const softbit_constellation *constellation) {
    int bits;
    return check_constellation(&bits, constellation) == SOFTBIT_OK ? (size_t)bits : 0;
}
