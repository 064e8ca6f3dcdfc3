#include "conform/vector.h"
#include "links/stimuli/source_codes.h"

static const char *const schemes[] = {"standard-16qam", "prioritised-16qam", "prioritised-64qam",
                                      NULL};

static void receive(vector_run *run) {
    const softbit_joint_source_config config = {
        .size = sizeof config,
        .isa = run->isa,
        .k = run->settings.size,
        .modulation = run->settings.variant < 2 ? SOFTBIT_QAM16 : SOFTBIT_QAM64,
        .mapping =
            run->settings.variant > 0 ? SOFTBIT_MAPPING_PRIORITISED : SOFTBIT_MAPPING_STANDARD,
        .source = reversible_code};
    const softbit_joint_source_options options = {sizeof options, run->settings.algorithm,
                                                  run->settings.iterations};
    softbit_joint_source_transmitter *transmitter;
    softbit_joint_source_receiver *receiver;
    VECTOR_OBJECT(run, softbit_joint_source_transmitter, transmitter, &config);
    VECTOR_OBJECT(run, softbit_joint_source_receiver, receiver, &config);
    const size_t k = config.k, count = SOFTBIT_JOINT_SOURCE_SAMPLES(k, (size_t)config.modulation);
    uint8_t *bits = VECTOR_BUFFER(run, uint8_t, k / 8);
    softbit_ci16 *clean = VECTOR_BUFFER(run, softbit_ci16, count);
    softbit_llr *soft = VECTOR_BUFFER(run, softbit_llr, k);
    VECTOR_TRY(run, random_words(&run->random, bits, k, &reversible_code));
    VECTOR_TRY(run, softbit_joint_source_transmit_ci16(transmitter, clean, bits));
    const float variance = vector_noise_variance(run);
    const softbit_ci16 *samples = vector_noisy(run, clean, count, variance);
    VECTOR(run, INPUT, "sent", bits, k, NULL);
    VECTOR(run, INPUT, "samples", samples, count, "Q12");
    VECTOR(run, INPUT, "noise_variance", &variance, 1, NULL);
    VECTOR_TRY(run, softbit_joint_source_receive_ci16(receiver, bits, soft, NULL, samples, variance,
                                                      &options));
    VECTOR(run, OUTPUT, "soft", soft, k, UNIT_LLR);
    VECTOR(run, OUTPUT, "bits", bits, k, NULL);
}

const vector_recipe joint_source_vectors[] = {
    {"joint-source-receive",
     "softbit_joint_source_receive_ci16(), for the source code 00, 01, 11, 1010, 10010",
     receive,
     {512},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR,
     4,
     schemes},
    {0},
};
