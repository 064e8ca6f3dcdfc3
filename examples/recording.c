/* Decodes the frame that `softbit sim SCENARIO --replay N --save NAME` wrote, with any of the five
 * receivers, and writes its packed bits:
 *
 *     recording NAME.sigmf-meta NAME.sigmf-data OUT
 *
 * It takes a known channel and the receivers' usual options, and refuses any other field.
 * docs/receive.md describes the recording. The metadata is read with Jansson. */
#include <jansson.h>
#include <softbit/softbit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 1 << 16 }; /* of samples, gains and bits */

static json_t *fields;
static softbit_cf32 samples[MOST], table[MOST];
static size_t sample_count;
static uint32_t indices[3 * MOST];
static uint8_t bits[MOST / 8];

static void insist(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "%s: missing, or not what this example takes\n", what);
        exit(2);
    }
}

static void require(softbit_status status) {
    insist(status == SOFTBIT_OK, softbit_status_message(status));
}

/* Each field is marked as it is read. */
static json_t *field(const char *name) {
    char key[64];
    snprintf(key, sizeof key, "softbit:%s", name);
    json_t *value = json_object_get(fields, key);
    insist(value != NULL, key);
    json_object_set(json_object_get(fields, "read"), key, value);
    return value;
}

static double real(const char *name) { return json_number_value(field(name)); }

static uint32_t whole(const char *name) {
    insist(real(name) >= 0 && real(name) <= MOST, name);
    return (uint32_t)real(name);
}

static const char *text(const char *name) {
    insist(json_is_string(field(name)), name);
    return json_string_value(field(name));
}

static softbit_modulation modulation(void) {
    for (softbit_modulation m = SOFTBIT_BPSK; m <= SOFTBIT_BPSK_REAL; m++)
        if (softbit_modulation_name(m) && !strcmp(softbit_modulation_name(m), text("modulation")))
            return m;
    return 0;
}

static const softbit_cf32 *pairs(const char *name, size_t count) {
    insist(count <= MOST && json_array_size(field(name)) == count, name);
    for (size_t i = 0; i < count; i++) {
        double re = 0, im = 0;
        insist(json_unpack(json_array_get(field(name), i), "[FF]", &re, &im) == 0, name);
        table[i] = (softbit_cf32){(float)re, (float)im};
    }
    return table;
}

/* Each of these returns the number of bits. */

static size_t coloured_noise(void) {
    const softbit_coloured_noise_config config = {.size = sizeof config,
                                                  .k = whole("k"),
                                                  .order = 1,
                                                  .modulation = modulation(),
                                                  .interleaver = indices};
    const bool qpsk = config.modulation == SOFTBIT_QPSK;
    char *end;
    insist(strncmp(text("noise"), "ar:", 3) == 0, "noise");
    const softbit_noise_model model = {.size = sizeof model,
                                       .order = 1,
                                       /* twice the variance of real noise */
                                       .noise_variance =
                                           (float)real("noise_variance") * (qpsk ? 1 : 2),
                                       .taps = {{strtof(text("noise") + 3, &end), 0}}};
    insist(*end == '\0', "noise");
    insist(sample_count == (size_t)config.k * (qpsk ? 2 : 4), "the length");
    require(softbit_interleaver_random(indices, config.k, whole("interleaver_seed")));
    softbit_coloured_noise_receiver *receiver;
    require(softbit_coloured_noise_receiver_create(&receiver, &config));
    require(softbit_coloured_noise_receive_cf32(receiver, bits, NULL, NULL, samples, &model, NULL));
    softbit_coloured_noise_receiver_destroy(receiver);
    return config.k;
}

static size_t joint_source(void) {
    softbit_source_word words[SOFTBIT_SOURCE_MAX_NODES + 1];
    softbit_joint_source_config config = {.size = sizeof config,
                                          .k = whole("k"),
                                          .modulation = modulation(),
                                          .mapping = whole("scheme") == 4,
                                          .source.words = words};
    insist(whole("scheme") >= 3, "scheme");
    for (const char *next = text("source_code"); *next;) { /* 00:0.33,01:0.30,... */
        char *colon, *end;
        const uint32_t word = (uint32_t)strtoul(next, &colon, 2);
        insist(*colon == ':' && config.source.word_count <= SOFTBIT_SOURCE_MAX_NODES,
               "source_code");
        words[config.source.word_count++] =
            (softbit_source_word){word, (uint32_t)(colon - next), strtof(colon + 1, &end)};
        next = end + (*end == ',');
    }
    softbit_joint_source_receiver *receiver;
    require(softbit_joint_source_receiver_create(&receiver, &config));
    insist(sample_count * config.modulation == SOFTBIT_LTE_CODE_BITS(config.k), "the length");
    require(softbit_joint_source_receive_cf32(receiver, bits, NULL, NULL, samples,
                                              (float)real("noise_variance"), NULL));
    softbit_joint_source_receiver_destroy(receiver);
    return config.k;
}

static size_t space_time(void) {
    const softbit_space_time_config config = {.size = sizeof config,
                                              .antennas = whole("antennas"),
                                              .streams = whole("streams"),
                                              .fading_blocks = whole("fading_blocks"),
                                              .modulation = modulation()};
    const size_t vectors = whole("vectors"), length = vectors * config.streams * config.modulation;
    insist(sample_count == vectors * config.antennas && length <= MOST, "the length");
    softbit_turbo_code code;
    require(softbit_space_time_code(&code, indices, length, whole("spread"),
                                    whole("interleaver_seed")));
    softbit_space_time_receiver *receiver;
    require(softbit_space_time_receiver_create(&receiver, &code, &config));
    const size_t gains = (size_t)config.fading_blocks * config.antennas * config.streams;
    require(softbit_space_time_receive_cf32(receiver, bits, NULL, NULL, samples,
                                            pairs("channel_gains", gains),
                                            (float)real("noise_variance"), NULL));
    softbit_space_time_receiver_destroy(receiver);
    return code.k;
}

static size_t rotated(void) {
    const softbit_rotated_code code = {.size = sizeof code,
                                       .k = whole("k"),
                                       .blocks = whole("blocks"),
                                       .modulation = modulation(),
                                       .constraint_length = whole("constraint_length")};
    const softbit_rotated_receiver_config config = {.size = sizeof config};
    const softbit_rotated_options options = {.size = sizeof options, .algorithm = SOFTBIT_LOGMAP};
    size_t vectors;
    insist(strcmp(text("rotation"), "dft") == 0, "rotation");
    require(softbit_rotated_vectors(&vectors, &code));
    insist(sample_count == vectors * code.blocks, "the length");
    softbit_rotated_receiver *receiver;
    require(softbit_rotated_receiver_create(&receiver, &code, &config));
    require(softbit_rotated_receive_cf32(receiver, bits, NULL, samples,
                                         pairs("channel_gains", code.blocks), 1,
                                         (float)real("noise_variance"), &options));
    softbit_rotated_receiver_destroy(receiver);
    return code.k;
}

/* At rate 1/2 the encoders' parities take turns. The tails are whole, and all is then shuffled. */
static softbit_turbo_code doa_code(uint32_t length, uint64_t seed) {
    const uint32_t k = (length - 12) / 2;
    insist(real("rate") == 0.5 && length > 12 && length <= MOST && k % 2 == 0, "rate");
    uint32_t *order = indices + k, *in_turn = order + length, *next = in_turn;
    for (uint32_t i = 0; i < k + 3; i++)
        for (uint32_t encoder = 0; encoder < 2; encoder++) {
            if (encoder == 0 || i >= k)
                *next++ = SOFTBIT_TURBO_BIT(i, encoder, 0);
            if (encoder == i % 2 || i >= k)
                *next++ = SOFTBIT_TURBO_BIT(i, encoder, 1);
        }
    require(softbit_interleaver_random(indices, k, 2 * seed));
    require(softbit_interleaver_random(order, length, 2 * seed + 1));
    for (size_t i = 0; i < length; i++)
        order[i] = in_turn[order[i]];
    const softbit_turbo_constituent lte = {.feedback = 013, .parity = {015}};
    return (softbit_turbo_code){.size = sizeof(softbit_turbo_code),
                                .k = k,
                                .constituents = {lte, lte},
                                .interleaver = indices,
                                .order = order,
                                .order_length = length};
}

static size_t doa(void) {
    const uint32_t antennas = whole("antennas"), count = whole("snapshots");
    insist(sample_count == (size_t)antennas * count, "the length");
    insist(antennas <= SOFTBIT_ARRAY_MAX_ANTENNAS, "antennas");
    softbit_position positions[SOFTBIT_ARRAY_MAX_ANTENNAS];
    const softbit_cf32 *places = pairs("positions", antennas);
    for (size_t i = 0; i < antennas; i++)
        positions[i] = (softbit_position){places[i].re, places[i].im};
    /* A recording takes the antennas in turn, and the receiver one after another. */
    for (size_t i = 0; i < sample_count; i++)
        table[i % antennas * count + i / antennas] = samples[i];
    const softbit_turbo_code code = doa_code(count * modulation(), whole("interleaver_seed"));
    const softbit_doa_receiver_config config = {.size = sizeof config,
                                                .modulation = modulation(),
                                                .antennas = antennas,
                                                .positions = positions,
                                                .code = &code};
    const softbit_doa_options options = {.size = sizeof options,
                                         .noise_variance = (float)real("noise_variance"),
                                         .gain = (float)real("gain"),
                                         .phase = (float)(real("phase_deg") / 57.29577951308232)};
    softbit_doa_receiver *receiver;
    softbit_doa_result found;
    require(softbit_doa_receiver_create(&receiver, &config));
    require(
        softbit_doa_receive_cf32(receiver, bits, &found, table, NULL, antennas, count, &options));
    softbit_doa_receiver_destroy(receiver);
    printf("%.2f degrees, for %.2f\n", found.angle * 57.29577951308232, real("true_angle_deg"));
    return code.k;
}

int main(int argc, char **argv) {
    static const struct {
        const char *link;
        size_t (*receive)(void);
    } receivers[] = {{"coloured-noise", coloured_noise},
                     {"joint-source", joint_source},
                     {"space-time", space_time},
                     {"rotated-dfe", rotated},
                     {"doa", doa}};
    insist(argc == 4, "META DATA OUT");
    json_t *metadata = json_load_file(argv[1], 0, NULL);
    fields = json_object_get(metadata, "global");
    const char *type = json_string_value(json_object_get(fields, "core:datatype"));
    insist(type && strcmp(type, "cf32_le") == 0, argv[1]);
    json_object_set_new(fields, "read", json_object());
    FILE *data = fopen(argv[2], "rb");
    insist(data != NULL, argv[2]);
    sample_count = fread(samples, sizeof *samples, MOST, data);
    fclose(data);

    size_t k = 0;
    for (size_t i = 0; i < sizeof receivers / sizeof *receivers; i++)
        if (strcmp(text("link"), receivers[i].link) == 0)
            k = receivers[i].receive();
    insist(k > 0, "link");
    const char *key;
    json_t *value;
    json_object_foreach(fields, key, value) {
        insist(strncmp(key, "softbit:", 8) != 0 ||
                   json_object_get(json_object_get(fields, "read"), key),
               key);
    }
    json_decref(metadata);

    FILE *out = fopen(argv[3], "wb");
    insist(out && fwrite(bits, (k + 7) / 8, 1, out) == 1 && fclose(out) == 0, argv[3]);
    return 0;
}
