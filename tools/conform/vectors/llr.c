#include <softbit/llr.h>

#include "conform/vector.h"

static softbit_llr *any_llrs(vector_run *run) {
    softbit_llr *llr = VECTOR_BUFFER(run, softbit_llr, run->settings.size);
    rng_extremes(&run->random, llr, run->settings.size);
    return llr;
}

static void to_int8(vector_run *run) {
    const size_t count = run->settings.size;
    const softbit_llr *llr = any_llrs(run);
    int8_t *narrow = VECTOR_BUFFER(run, int8_t, count);
    VECTOR_TRY(run, softbit_llr_to_int8(run->backend, narrow, llr, count));
    VECTOR(run, INPUT, "llr", llr, count, UNIT_LLR);
    VECTOR(run, OUTPUT, "narrow", narrow, count, UNIT_LLR);
}

static void from_float(vector_run *run) {
    const size_t count = run->settings.size;
    softbit_llr *llr = any_llrs(run);
    float *nats = VECTOR_BUFFER(run, float, count);
    for (size_t i = 0; i < count; i++)
        nats[i] = (float)llr[i] * (5.0F / 32); /* ties, and values past the limit */
    VECTOR_TRY(run, softbit_llr_from_float(run->backend, llr, nats, count));
    VECTOR(run, INPUT, "nats", nats, count, "nat");
    VECTOR(run, OUTPUT, "llr", llr, count, UNIT_LLR);
}

/* Far below any true LLR, with a third of the values 256 times as strong as the rest. */
static void from_float_block(vector_run *run) {
    const size_t count = run->settings.size;
    softbit_llr *llr = any_llrs(run);
    float *values = VECTOR_BUFFER(run, float, count);
    for (size_t i = 0; i < count; i++)
        values[i] = i % 3 ? (float)llr[i] * 0x1p-36F : llr[i] < 0 ? -0x1p-13F : 0x1p-13F;
    int exponent;
    VECTOR_TRY(
        run, softbit_llr_from_float_block(run->backend, llr, &exponent, values, count, count / 3));
    int16_t *stored = VECTOR_BUFFER(run, int16_t, 1);
    *stored = (int16_t)exponent;
    VECTOR(run, INPUT, "values", values, count, "any");
    VECTOR(run, OUTPUT, "llr", llr, count, UNIT_LLR);
    VECTOR(run, OUTPUT, "exponent", stored, 1, "octave");
}

const vector_recipe llr_vectors[] = {
    {"llr-int8", "softbit_llr_to_int8()", to_int8, .sizes = {1001}},
    {"llr-float", "softbit_llr_from_float()", from_float, .sizes = {1001}},
    {"llr-block", "softbit_llr_from_float_block()", from_float_block, .sizes = {1001}},
    {0},
};
