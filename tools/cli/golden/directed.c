#include "cli/golden/directed.h"

const choice directed_choices[] = {
    {"saturation", DIRECTED_SATURATION}, {"ties", DIRECTED_TIES}, {"sizes", DIRECTED_SIZES}, {0}};

static double random_sign(rng *random) { return rng_below(random, 2) ? -1 : 1; }

static double saturating_sign(unsigned block, size_t index, double sent, rng *random) {
    switch (block) {
    case 0:
        return sent;
    case 1:
        return rng_below(random, 10) ? sent : -sent;
    case 2:
        return random_sign(random);
    case 3:
        return 1;
    case 4:
        return -1;
    default:
        return index % 2 ? -1 : 1;
    }
}

static double tying_value(unsigned block, double sent, rng *random) {
    switch (block) {
    case 0:
        return 0;
    case 1:
        return random_sign(random);
    case 2:
        return (double)rng_below(random, 3) - 1;
    case 3:
        return rng_below(random, 4) ? 0 : sent;
    case 4:
        return 2 * random_sign(random);
    default:
        return (double)rng_below(random, 8) - 3.5;
    }
}

double directed_value(directed_set set, uint64_t block, size_t index, bool bit, rng *random) {
    const unsigned kind = (unsigned)(block % DIRECTED_BLOCKS);
    const double sent = bit ? -1 : 1, beyond_any_word = 1 << 15;
    return set == DIRECTED_SATURATION ? beyond_any_word * saturating_sign(kind, index, sent, random)
                                      : tying_value(kind, sent, random);
}
