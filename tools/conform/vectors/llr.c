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

const vector_recipe llr_vectors[] = {
    {"llr-int8", "softbit_llr_to_int8()", to_int8, .sizes = {1001}},
    {"llr-float", "softbit_llr_from_float()", from_float, .sizes = {1001}},
    {0},
};
