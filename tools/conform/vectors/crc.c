#include <softbit/crc.h>

#include "conform/vector.h"

static const char *const types[] = {"crc24a", "crc24b", "crc16", NULL};

static void crc(vector_run *run) {
    const size_t count = run->settings.size;
    const uint8_t *bits = vector_bits(run, count);
    uint32_t remainder;
    VECTOR_TRY(run, softbit_crc(run->backend, &remainder, bits, count,
                                (softbit_crc_type)run->settings.variant));
    VECTOR(run, INPUT, "bits", bits, count, NULL);
    VECTOR(run, OUTPUT, "crc", &remainder, 1, NULL);
}

const vector_recipe crc_vectors[] = {
    {"crc", "softbit_crc()", crc, {6120, 13, 1001}, .variants = types},
    {0},
};
