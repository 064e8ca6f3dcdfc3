#include "links/modulations.h"

const choice all_modulations[] = {
    {"pi2bpsk", SOFTBIT_PI2_BPSK}, {"bpsk-real", SOFTBIT_BPSK_REAL},
    {"bpsk", SOFTBIT_BPSK},        {"qpsk", SOFTBIT_QPSK},
    {"4qam", SOFTBIT_QPSK},        {"16qam", SOFTBIT_QAM16},
    {"64qam", SOFTBIT_QAM64},      {"256qam", SOFTBIT_QAM256},
    {"1024qam", SOFTBIT_QAM1024},  {0},
};
