#include <softbit/ofdm.h>

#include "conform/vector.h"

static const char *const links[] = {"downlink", "uplink", NULL};

enum { SYMBOLS = 2 };

/* LTE's proportions. The uplink is precoded, so it has 9/16 of the bins. */
static void convert(vector_run *run, bool modulates) {
    const uint32_t points = run->settings.size, uplink = run->settings.variant;
    const softbit_ofdm_config config = {.size = sizeof config,
                                        .isa = run->isa,
                                        .points = points,
                                        .subcarriers = (points * 9 + 15) / 16,
                                        .centre =
                                            uplink ? SOFTBIT_OFDM_HALF_SHIFT : SOFTBIT_OFDM_DC_GAP,
                                        .prefix = points * 9 / 128,
                                        .long_prefix = points * 10 / 128,
                                        .advance = points / 32,
                                        .precoded = uplink ? 0x77 : 0};
    softbit_ofdm *ofdm;
    VECTOR_OBJECT(run, softbit_ofdm, ofdm, &config);
    size_t length;
    VECTOR_TRY(run, softbit_ofdm_length(&length, &config, 0, SYMBOLS));
    const size_t elements = (size_t)SYMBOLS * config.subcarriers;
    const size_t inputs = modulates ? elements : length, outputs = modulates ? length : elements;
    const softbit_ci16 *from = vector_noisy(run, NULL, inputs, 1);
    softbit_ci16 *to = VECTOR_BUFFER(run, softbit_ci16, outputs);
    VECTOR_TRY(run, (modulates ? softbit_ofdm_modulate : softbit_ofdm_demodulate)(
                        ofdm, to, NULL, from, 1, 0, 0, SYMBOLS, 0));
    VECTOR(run, INPUT, modulates ? "grid" : "samples", from, inputs, "Q12");
    VECTOR(run, OUTPUT, modulates ? "samples" : "grid", to, outputs, "Q12");
}

static void modulate(vector_run *run) { convert(run, true); }

static void demodulate(vector_run *run) { convert(run, false); }

static void zadoff_chu(vector_run *run) {
    const uint32_t length = run->settings.size;
    softbit_ci16 *pilots = VECTOR_BUFFER(run, softbit_ci16, length);
    uint32_t root = 1 + rng_below(&run->random, length);
    while (root > 1 && softbit_zadoff_chu(run->backend, pilots, 0, 0, length, root) != SOFTBIT_OK)
        root--;
    VECTOR_TRY(run, softbit_zadoff_chu(run->backend, pilots, 0, length, length, root));
    VECTOR(run, INPUT, "root", &root, 1, NULL);
    VECTOR(run, OUTPUT, "pilots", pilots, length, "Q12");
}

static void gold_pilots(vector_run *run) {
    const size_t count = run->settings.size;
    const uint32_t c_init = rng_below(&run->random, 1U << 31);
    softbit_ci16 *pilots = VECTOR_BUFFER(run, softbit_ci16, count);
    VECTOR_TRY(run, softbit_gold_pilots(run->backend, pilots, 0, count, c_init));
    VECTOR(run, INPUT, "c_init", &c_init, 1, NULL);
    VECTOR(run, OUTPUT, "pilots", pilots, count, "Q12");
}

static void pusch_pilots(vector_run *run) {
    const size_t count = run->settings.size;
    const softbit_lte_pusch_pilot_config cell = {
        sizeof cell, .cell_id = rng_below(&run->random, 504), .group_hopping = true};
    const uint32_t slot = rng_below(&run->random, 20);
    softbit_ci16 *pilots = VECTOR_BUFFER(run, softbit_ci16, count);
    VECTOR_TRY(run, softbit_lte_pusch_pilots(run->backend, pilots, count, slot, &cell));
    VECTOR(run, INPUT, "cell_id", &cell.cell_id, 1, NULL);
    VECTOR(run, INPUT, "slot", &slot, 1, NULL);
    VECTOR(run, OUTPUT, "pilots", pilots, count, "Q12");
}

const vector_recipe ofdm_vectors[] = {
    {"ofdm-modulate",
     "softbit_ofdm_modulate() of an LTE slot's first two symbols, with 9/16 of the bins in use",
     modulate,
     {512, 128},
     .variants = links},
    {"ofdm-demodulate",
     "softbit_ofdm_demodulate() of the same, with an advance of 1/32 of a symbol",
     demodulate,
     {512, 128},
     .variants = links},
    {"zadoff-chu", "softbit_zadoff_chu(), for one period", zadoff_chu, .sizes = {139, 63, 64}},
    {"gold-pilots", "softbit_gold_pilots()", gold_pilots, .sizes = {220, 13}},
    {"pusch-pilots", "softbit_lte_pusch_pilots(), with group hopping", pusch_pilots,
     .sizes = {300, 12, 24}},
    {0},
};
