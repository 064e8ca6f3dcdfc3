/* A trellis of your own: a soft equaliser for BPSK through the channel y = x(t) + 0.8 x(t - 1).
 * The state is the last bit, and the caller gives each branch its squared distance. */
#include <softbit/trellis.h>
#include <stdio.h>
#include <stdlib.h>

enum { STEPS = 200 };

static float level(unsigned bit, unsigned previous) {
    return (bit ? -1.0F : 1.0F) + (previous ? -0.8F : 0.8F);
}

int main(void) {
    static const softbit_branch branches[] = {
        {.from = 0, .to = 0, .input = 0, .metric = 0},
        {.from = 0, .to = 1, .input = 1, .metric = 1},
        {.from = 1, .to = 0, .input = 0, .metric = 2},
        {.from = 1, .to = 1, .input = 1, .metric = 3},
    };
    const softbit_trellis trellis = {.size = sizeof trellis,
                                     .states = 2,
                                     .branch_count = 4,
                                     .input_bits = 1,
                                     .metric_count = 4,
                                     .branches = branches};

    const float variance = 0.1F;
    static int16_t metrics[STEPS][4];
    unsigned bits[STEPS];
    for (unsigned t = 0, previous = 0; t < STEPS; previous = bits[t++]) {
        bits[t] = t * t / 5 % 2;
        const float y = level(bits[t], previous) + (float)(t * 7 % 11) / 10 - 0.5F;
        for (unsigned b = 0; b < 4; b++) {
            const float distance = y - level(branches[b].input, branches[b].from);
            metrics[t][b] = (int16_t)(SOFTBIT_LLR_PER_NAT * distance * distance / (2 * variance));
        }
    }

    softbit_siso *siso;
    softbit_llr soft[STEPS];
    const softbit_siso_input input = {
        .size = sizeof input, .ends = SOFTBIT_TRUNCATED, .metrics = &metrics[0][0]};
    const softbit_siso_options options = {.size = sizeof options, .algorithm = SOFTBIT_LOGMAP};
    softbit_status status = softbit_siso_create(&siso, &trellis, NULL);
    if (status == SOFTBIT_OK)
        status = softbit_siso_decode(siso, soft, NULL, &input, STEPS, 1, &options);
    softbit_siso_destroy(siso);
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        return EXIT_FAILURE;
    }

    unsigned errors = 0;
    for (unsigned t = 0; t < STEPS; t++)
        errors += (soft[t] < 0) != bits[t];
    printf("%u of %d bits wrong\n", errors, STEPS);
    return errors == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
