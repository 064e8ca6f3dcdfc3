/* In place of libFuzzer: feeds a target seeded random inputs, as a property test. */
#include "fuzz/fuzz.h"

int main(int argc, char **argv) {
    const long inputs = argc > 1 ? strtol(argv[1], NULL, 10) : 1000;
    rng random = {1};
    for (long i = 0; i < inputs; i++) {
        uint8_t bytes[256];
        rng_bytes(&random, bytes, sizeof bytes);
        LLVMFuzzerTestOneInput(bytes, sizeof bytes);
    }
    return 0;
}
