#include <softbit/doa.h>

#include "conform/vector.h"
#include "links/stimuli/doa_frame.h"

enum { ANTENNAS = 4 };

static const char *const channels[] = {"known", "estimated", NULL};

static void beamform(vector_run *run) {
    const size_t count = run->settings.size;
    softbit_position positions[ANTENNAS];
    softbit_cf32 weights[ANTENNAS];
    VECTOR_TRY(run, softbit_array_circular(positions, ANTENNAS, 0.4F));
    VECTOR_TRY(run, softbit_array_steer(run->backend, weights, positions, ANTENNAS, 0.35F));
    const softbit_ci16 *snapshots = vector_noisy(run, NULL, ANTENNAS * count, 1);
    softbit_ci16 *beam = VECTOR_BUFFER(run, softbit_ci16, count);
    VECTOR_TRY(
        run, softbit_array_beamform_ci16(run->backend, beam, snapshots, weights, ANTENNAS, count));
    VECTOR(run, INPUT, "snapshots", snapshots, ANTENNAS * count, "Q12");
    VECTOR(run, OUTPUT, "weights", weights, ANTENNAS, NULL);
    VECTOR(run, OUTPUT, "beam", beam, count, "Q12");
}

/* At 30 degrees each antenna is a quarter turn on from the one before, which needs no rounding. */
static void radiate(softbit_ci16 *snapshots, size_t count) {
    for (size_t i = count; i < ANTENNAS * count; i++)
        snapshots[i] = (softbit_ci16){(int16_t)-snapshots[i - count].im, snapshots[i - count].re};
}

static void receive(vector_run *run) {
    const size_t count = run->settings.size;
    const bool known = run->settings.variant == 0;
    softbit_position positions[ANTENNAS];
    softbit_turbo_code code;
    VECTOR_TRY(run, softbit_array_linear(positions, ANTENNAS, 0.5F));
    VECTOR_TRY(run, doa_frame_code(&code, &run->buffers, count * SOFTBIT_QAM16, 0.5, 1));
    const softbit_doa_receiver_config config = {
        sizeof config, run->isa, SOFTBIT_QAM16, ANTENNAS, .positions = positions, .code = &code};
    softbit_doa_receiver *receiver;
    softbit_turbo_encoder *encoder;
    VECTOR_OBJECT(run, softbit_doa_receiver, receiver, &config);
    VECTOR_OBJECT(run, softbit_turbo_encoder, encoder, &code);

    uint8_t *bits = vector_bits(run, code.k), *codeword = vector_bits(run, count * SOFTBIT_QAM16);
    softbit_ci16 *clean = VECTOR_BUFFER(run, softbit_ci16, ANTENNAS * count);
    VECTOR_TRY(run, softbit_turbo_encode(encoder, codeword, bits));
    VECTOR_TRY(run, softbit_map_ci16(run->backend, clean, codeword, count,
                                     &(softbit_constellation){.modulation = SOFTBIT_QAM16}));
    radiate(clean, count);
    const float noise = vector_noise_variance(run);
    const softbit_ci16 *snapshots = vector_noisy(run, clean, ANTENNAS * count, noise);

    const softbit_doa_options options = {.size = sizeof options,
                                         .algorithm = run->settings.algorithm,
                                         .iterations = run->settings.iterations,
                                         .noise_variance = known ? noise : 0,
                                         .gain = known ? 1 : 0};
    softbit_doa_result found;
    const softbit_cf32 *floats = vector_floats(run, snapshots, ANTENNAS * count);
    VECTOR_TRY(run, run->floats ? softbit_doa_receive_cf32(receiver, bits, &found, floats, NULL,
                                                           ANTENNAS, count, &options)
                                : softbit_doa_receive_ci16(receiver, bits, &found, snapshots, NULL,
                                                           ANTENNAS, count, &options));
    VECTOR(run, INPUT, "snapshots", snapshots, ANTENNAS * count, "Q12");
    VECTOR(run, INPUT, "noise_variance", &options.noise_variance, 1, NULL);
    VECTOR(run, OUTPUT, "bits", bits, code.k, NULL);
    VECTOR(run, OUTPUT, "angle", &found.angle, 1, "rad");
    VECTOR(run, OUTPUT, "variance", &found.variance, 1, "rad^2");
}

const vector_recipe doa_vectors[] = {
    {"array-beamform",
     "softbit_array_steer() to 0.35 rad, for 4 antennas on a circle of radius 0.4, and "
     "softbit_array_beamform_ci16()",
     beamform, .sizes = {100}},
    {"doa-receiver",
     "softbit_doa_receive_ci16(), on the link of `softbit sim doa --angle 30`",
     receive,
     {206},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR | USES_FLOATS,
     2,
     channels},
    {0},
};
