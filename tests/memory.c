/* Holds every object's _BYTES macros to its `_size`, over a grid of sizes and on each instruction
 * set. With --verbose it prints each miss, and not only an object's first. It needs no test
 * framework, so the cross builds run it with their own pointers and alignments. */
#include <stddef.h>

/* The macros are tried as each build would define this. */
static size_t max_lanes;
#undef SOFTBIT_MAX_LANES
#define SOFTBIT_MAX_LANES max_lanes

#include <softbit/softbit.h>
#include <stdio.h>
#include <string.h>

#include "base/common.h"
#include "released_bytes.h"

/* One point of a grid. A new object has no released macro, and leaves that 0. */
typedef struct {
    softbit_status status;
    size_t needed;
    size_t tight;    /* at least that, and at most a quarter more */
    size_t loose;    /* at least that, and what any smaller object needs: by default `tight` */
    size_t released; /* at least that */
    bool is_narrow;  /* 8-bit metrics save memory, and have no macro of their own */
} sizes;

enum { AXES = 5, MOST_VALUES = 24, MOST_POINTS = 1400 };
typedef const uint32_t point[AXES];

/* A configuration for this instruction set, and what `_size` makes of it. */
#define CONFIG(type, ...)                                                                          \
    (&(softbit_##type){.size = sizeof(softbit_##type), .isa = isa, __VA_ARGS__})
#define SIZE(of, object, ...) ((of).status = softbit_##object##_size(&(of).needed, __VA_ARGS__))

/* ---- LTE and NR ---- */

static sizes lte_turbo_decoder(softbit_isa isa, point at) {
    const uint32_t k = at[0], bits = at[1], low_memory = at[2];
    sizes of = {.tight = SOFTBIT_LTE_TURBO_DECODER_BYTES(k),
                .released = RELEASED_LTE_TURBO_DECODER_BYTES(k)};
    if (low_memory)
        of.tight = SOFTBIT_LTE_TURBO_LOW_MEMORY_BYTES(k);
    SIZE(of, lte_turbo_decoder,
         CONFIG(lte_turbo_decoder_config, .max_k = k, .metric_bits = bits,
                .low_memory = low_memory));
    of.is_narrow = bits == 8;
    return of;
}

static sizes lte_turbo_batch(softbit_isa isa, point at) {
    const uint32_t k = at[0], bits = at[1];
    sizes of = {.tight = SOFTBIT_LTE_TURBO_BATCH_BYTES(k),
                .released = RELEASED_LTE_TURBO_BATCH_BYTES(k)};
    SIZE(of, lte_turbo_batch, CONFIG(lte_turbo_decoder_config, .max_k = k, .metric_bits = bits));
    of.is_narrow = bits == 8;
    return of;
}

static sizes lte_encoder(softbit_isa isa, point at) {
    sizes of = {.tight = SOFTBIT_LTE_ENCODER_BYTES(at[0]),
                .released = RELEASED_LTE_ENCODER_BYTES(at[0])};
    SIZE(of, lte_encoder, CONFIG(lte_config, .max_tbs = at[0]));
    return of;
}

static sizes lte_decoder(softbit_isa isa, point at) {
    const uint32_t tbs = at[0], bits = at[1], low_memory = at[2];
    sizes of = {.tight = low_memory ? SOFTBIT_LTE_LOW_MEMORY_BYTES(tbs, bits)
                                    : SOFTBIT_LTE_DECODER_BYTES(tbs),
                .released = RELEASED_LTE_DECODER_BYTES(tbs)};
    SIZE(of, lte_decoder,
         CONFIG(lte_config, .max_tbs = tbs, .metric_bits = low_memory ? 16 : bits,
                .harq_bits = bits, .low_memory = low_memory));
    of.is_narrow = bits == 8 && !low_memory;
    return of;
}

static sizes lte_harq(softbit_isa isa, point at) {
    const uint32_t tbs = at[0], bits = at[1];
    sizes of = {.tight = bits == 8 ? SOFTBIT_LTE_HARQ8_BYTES(tbs) : SOFTBIT_LTE_HARQ_BYTES(tbs),
                .released =
                    bits == 8 ? RELEASED_LTE_HARQ8_BYTES(tbs) : RELEASED_LTE_HARQ_BYTES(tbs)};
    SIZE(of, lte_harq, CONFIG(lte_config, .max_tbs = tbs, .harq_bits = bits));
    return of;
}

static sizes ldpc_encoder(softbit_isa isa, point at) {
    const softbit_ldpc_code code = {.size = sizeof code, .lifting = at[0], .graph = at[1]};
    sizes of = {.tight = SOFTBIT_LDPC_ENCODER_TIGHT_BYTES(code.graph, code.lifting),
                .loose = SOFTBIT_LDPC_ENCODER_BYTES,
                .released = RELEASED_LDPC_ENCODER_BYTES};
    SIZE(of, ldpc_encoder, &code, CONFIG(ldpc_config, ));
    return of;
}

static sizes ldpc_decoder(softbit_isa isa, point at) {
    const softbit_ldpc_code code = {.size = sizeof code, .lifting = at[0], .graph = at[1]};
    sizes of = {.tight = SOFTBIT_LDPC_DECODER_TIGHT_BYTES(code.graph, code.lifting),
                .loose = SOFTBIT_LDPC_DECODER_BYTES(code.lifting),
                .released = RELEASED_LDPC_DECODER_BYTES(code.lifting)};
    SIZE(of, ldpc_decoder, &code, CONFIG(ldpc_config, ));
    return of;
}

static sizes nr_encoder(softbit_isa isa, point at) {
    sizes of = {.tight = SOFTBIT_NR_ENCODER_BYTES(at[0]),
                .released = RELEASED_NR_ENCODER_BYTES(at[0])};
    SIZE(of, nr_encoder, CONFIG(nr_config, .max_tbs = at[0]));
    return of;
}

static sizes nr_decoder(softbit_isa isa, point at) {
    sizes of = {.tight = SOFTBIT_NR_DECODER_BYTES(at[0]),
                .released = RELEASED_NR_DECODER_BYTES(at[0])};
    SIZE(of, nr_decoder, CONFIG(nr_config, .max_tbs = at[0]));
    return of;
}

static sizes nr_harq(softbit_isa isa, point at) {
    const uint32_t tbs = at[0], bits = at[1];
    sizes of = {.tight = bits == 8 ? SOFTBIT_NR_HARQ8_BYTES(tbs) : SOFTBIT_NR_HARQ_BYTES(tbs),
                .released = RELEASED_NR_HARQ8_BYTES(tbs) * bits / 8};
    SIZE(of, nr_harq, CONFIG(nr_config, .max_tbs = tbs, .harq_bits = bits));
    return of;
}

static sizes polar_decoder(softbit_isa isa, point at) {
    sizes of = {.tight = SOFTBIT_POLAR_DECODER_BYTES(at[0], at[1], at[2]),
                .released = RELEASED_POLAR_DECODER_BYTES(at[0], at[1], at[2])};
    SIZE(of, polar_decoder,
         CONFIG(polar_decoder_config, .max_length = at[0], .max_list = at[1],
                .one_at_a_time = at[2]));
    return of;
}

/* ---- Any turbo code ---- */

static const uint32_t unread[1]; /* `_size` looks into no interleaver */

/* Of each parity stream, one bit in `at[3]` is sent. */
static softbit_turbo_code turbo_code(size_t *length, point at) {
    static const char *const puncturing[][5] = {
        {NULL, "1,10,01", "1,100,010", "1,1000,0010", "1,10000000,00001000"},
        {NULL, "1,10,10,10,01,01,01"}};
    const uint32_t states = 1U << at[1], more = at[2] == 6 ? states + 1 : 0;
    const softbit_turbo_constituent both = {2 * states - 1, {states, more, more}, SOFTBIT_TAIL_OWN};
    const softbit_turbo_code code = {.size = sizeof code,
                                     .k = at[0],
                                     .constituents = {both, both},
                                     .interleaver = unread,
                                     .puncturing = puncturing[at[2] == 6][at[3]]};
    softbit_turbo_code_length(length, &code);
    return code;
}

static sizes turbo_encoder(softbit_isa isa, point at) {
    (void)isa;
    size_t length = 0;
    const softbit_turbo_code code = turbo_code(&length, at);
    sizes of = {.tight = SOFTBIT_TURBO_ENCODER_BYTES(code.k, length, at[2]),
                .released = RELEASED_TURBO_ENCODER_BYTES(code.k, length, at[2])};
    SIZE(of, turbo_encoder, &code);
    return of;
}

static sizes turbo_bounds(size_t k, size_t length, size_t parities, size_t memory) {
    return (sizes){.tight = SOFTBIT_TURBO_DECODER_TIGHT_BYTES(k, length, parities, memory),
                   .loose = SOFTBIT_TURBO_DECODER_BYTES(k, length, parities, memory),
                   .released = RELEASED_TURBO_DECODER_BYTES(k, length, parities, memory)};
}

static sizes turbo_decoder(softbit_isa isa, point at) {
    size_t length = 0;
    const softbit_turbo_code code = turbo_code(&length, at);
    sizes of = turbo_bounds(code.k, length, at[2], at[1]);
    SIZE(of, turbo_decoder, &code, CONFIG(turbo_decoder_config, .metric_bits = at[4]));
    of.is_narrow = at[4] == 8;
    return of;
}

/* ---- Trellises ---- */

static softbit_conv_code conv_code(uint32_t constraint_length, uint32_t n) {
    softbit_conv_code code = {.size = sizeof code, .constraint_length = constraint_length};
    for (uint32_t i = 0; i < n; i++) /* the first has one tap, so the code is not catastrophic */
        code.generators[i] = i == 0 ? 1U << (constraint_length - 1) : (1U << constraint_length) - 1;
    return code;
}

typedef enum { WITH_COSTS, WITH_METRICS, BUTTERFLIES, PRODUCT } trellis_kind;

/* A shift register; or, for a product, one of octets that each hold another. */
static softbit_trellis trellis_of(trellis_kind kind, uint32_t states, uint32_t code_bits) {
    static softbit_branch branches[2 * SOFTBIT_TRELLIS_MAX_STATES];
    for (uint32_t b = 0; b < 2 * states; b++) {
        const uint32_t from = b / 2, input = b % 2;
        const uint32_t to =
            kind == PRODUCT ? (from / 8 * 2 + input) * 8 + (2 * from + (input ^ from / 4 % 2)) % 8
                            : b;
        branches[b] = (softbit_branch){.from = (uint16_t)from,
                                       .to = (uint16_t)(to % states),
                                       .input = (uint8_t)input,
                                       .code = (uint8_t)(kind == WITH_COSTS ? b % 3 == 0 : input),
                                       .cost = (int16_t)(kind == WITH_COSTS ? b % 5 : 0)};
    }
    return (softbit_trellis){sizeof(softbit_trellis),
                             states,
                             2 * states,
                             1,
                             code_bits,
                             kind == WITH_METRICS ? 2 * states : 0,
                             branches};
}

static sizes siso(softbit_isa isa, point at) {
    const uint32_t steps = at[0], states = at[1], bits = at[2], branches = 2 * states;
    const trellis_kind kind = (trellis_kind)at[3];
    if ((kind >= BUTTERFLIES && states < 16) || (kind == BUTTERFLIES && (states & (states - 1))) ||
        (kind == PRODUCT && bits > 3))
        return (sizes){.status = SOFTBIT_ERR_TRELLIS_SIZE};
    const softbit_trellis trellis = trellis_of(kind, states, bits - 1);
    sizes of = {.loose = SOFTBIT_SISO_BYTES(states, branches, bits, trellis.metric_count, steps),
                .released =
                    RELEASED_SISO_BYTES(states, branches, bits, trellis.metric_count, steps)};
    of.tight = kind == BUTTERFLIES ? SOFTBIT_SISO_BUTTERFLY_BYTES(states, bits, steps)
               : kind == PRODUCT   ? SOFTBIT_SISO_PRODUCT_BYTES(states, branches, bits, steps)
                                   : SOFTBIT_SISO_IRREGULAR_BYTES(states, branches, bits,
                                                                  trellis.metric_count, steps);
    SIZE(of, siso, &trellis, CONFIG(siso_config, .max_steps = steps));
    return of;
}

static sizes conv_decoder(softbit_isa isa, point at) {
    const uint32_t k = at[0], length = at[1], n = at[2];
    const softbit_conv_code code = conv_code(length, n);
    sizes of = {.tight = SOFTBIT_CONV_DECODER_TIGHT_BYTES(length, n, k),
                .loose = SOFTBIT_CONV_DECODER_BYTES(length, n, k),
                .released = RELEASED_CONV_DECODER_BYTES(length, n, k)};
    SIZE(of, conv_decoder, &code, CONFIG(conv_decoder_config, .max_k = k));
    return of;
}

static sizes viterbi(softbit_isa isa, point at) {
    const softbit_conv_code code = conv_code(at[1], at[2]);
    sizes of = {.tight = SOFTBIT_VITERBI_BYTES(at[1], at[2], at[0]),
                .released = RELEASED_VITERBI_BYTES(at[1], at[2], at[0])};
    SIZE(of, viterbi, &code, CONFIG(viterbi_config, .max_k = at[0]));
    return of;
}

/* With a period, the first generator is always sent, and the second once. */
static sizes viterbi_stream(softbit_isa isa, point at) {
    const uint32_t period = at[0], length = at[1], n = at[2];
    const softbit_conv_code code = conv_code(length, n);
    sizes of = {.tight = SOFTBIT_VITERBI_STREAM_TIGHT_BYTES(length, n, period ? period : 1,
                                                            period ? period + 1 : n),
                .loose = SOFTBIT_VITERBI_STREAM_BYTES(length, n),
                .released = RELEASED_VITERBI_STREAM_BYTES(length, n)};
    SIZE(of, viterbi_stream, &code,
         CONFIG(viterbi_stream_config, .period = period,
                .puncturing = {(uint32_t)((UINT64_C(1) << period) - 1), period > 0}));
    return of;
}

/* ---- Detection, and the receivers ---- */

static sizes mmse(softbit_isa isa, point at) {
    sizes of = {.tight = SOFTBIT_MMSE_BYTES(at[0], at[1], at[2]),
                .released = RELEASED_MMSE_BYTES(at[0], at[1], at[2])};
    SIZE(of, mmse, CONFIG(mmse_config, .antennas = at[0], .streams = at[1], .max_filters = at[2]));
    return of;
}

static sizes shifter(softbit_isa isa, point at) {
    sizes of = {.tight = SOFTBIT_SHIFTER_BYTES};
    SIZE(of, shifter, CONFIG(shifter_config, .step = at[0]));
    return of;
}

static sizes resampler(softbit_isa isa, point at) {
    const uint32_t bandwidth = 100;
    sizes of = {.tight = SOFTBIT_RESAMPLER_BYTES(at[0], bandwidth, at[1])};
    SIZE(of, resampler,
         CONFIG(resampler_config, .input_rate = at[0], .output_rate = bandwidth, .taps = at[1]));
    return of;
}

static sizes correlator(softbit_isa isa, point at) {
    static const softbit_ci16 pattern[SOFTBIT_CORRELATOR_MAX_LENGTH] = {{1, 0}};
    sizes of = {.tight = SOFTBIT_CORRELATOR_BYTES(at[0])};
    SIZE(of, correlator, CONFIG(correlator_config, .pattern = pattern, .length = at[0]));
    return of;
}

static sizes fft(softbit_isa isa, point at) {
    sizes of = {.tight = SOFTBIT_FFT_BYTES(at[0])};
    SIZE(of, fft, CONFIG(fft_config, .max_points = at[0]));
    return of;
}

/* If `at[1]` is not 0, so many subcarriers are precoded. */
static sizes ofdm(softbit_isa isa, point at) {
    sizes of = {.tight = SOFTBIT_OFDM_BYTES(at[0], at[1])};
    SIZE(of, ofdm,
         CONFIG(ofdm_config, .points = at[0], .subcarriers = at[1], .precoded = at[1] > 0));
    return of;
}

static sizes estimator(softbit_isa isa, point at) {
    const uint32_t subcarriers = at[0], spacing = at[1], symbols = at[2];
    const uint32_t window = (uint32_t)min_size(at[3], subcarriers / spacing);
    sizes of = {.tight = SOFTBIT_ESTIMATOR_BYTES(subcarriers, spacing, symbols, window)};
    SIZE(of, estimator,
         CONFIG(estimator_config, .subcarriers = subcarriers, .spacing = spacing,
                .max_pilot_symbols = symbols, .frequency_window = window));
    return of;
}

static sizes coloured_noise_receiver(softbit_isa isa, point at) {
    const uint32_t k = at[0], order = at[1];
    const softbit_modulation modulation = (softbit_modulation)at[2];
    sizes of = {.tight = SOFTBIT_COLOURED_NOISE_RECEIVER_TIGHT_BYTES(k, order, modulation),
                .loose = SOFTBIT_COLOURED_NOISE_RECEIVER_BYTES(k, order),
                .released = RELEASED_COLOURED_NOISE_RECEIVER_BYTES(k, order)};
    SIZE(of, coloured_noise_receiver,
         CONFIG(coloured_noise_config, .k = k, .order = order, .modulation = modulation,
                .interleaver = unread, .metric_bits = at[3]));
    of.is_narrow = at[3] == 8;
    return of;
}

static sizes joint_source_transmitter(softbit_isa isa, point at) {
    sizes of = {.tight = SOFTBIT_JOINT_SOURCE_TRANSMITTER_BYTES(at[0]),
                .released = RELEASED_JOINT_SOURCE_TRANSMITTER_BYTES(at[0])};
    SIZE(of, joint_source_transmitter, CONFIG(joint_source_config, .k = at[0]));
    return of;
}

/* The words are 1, 01, 001 and so on, and last all zeros. */
static sizes joint_source_receiver(softbit_isa isa, point at) {
    const uint32_t k = at[0], nodes = at[1];
    softbit_source_word words[SOFTBIT_SOURCE_MAX_NODES + 1];
    for (uint32_t i = 0; i <= nodes; i++)
        words[i] = (softbit_source_word){i < nodes, i + (i < nodes), 1 / (float)(nodes + 1)};
    sizes of = {.tight = SOFTBIT_JOINT_SOURCE_RECEIVER_TIGHT_BYTES(k, nodes),
                .loose = SOFTBIT_JOINT_SOURCE_RECEIVER_BYTES(k, nodes),
                .released = RELEASED_JOINT_SOURCE_RECEIVER_BYTES(k, nodes)};
    SIZE(of, joint_source_receiver,
         CONFIG(joint_source_config, .k = k,
                .source = {nodes ? words : NULL, nodes ? nodes + 1 : 0}));
    return of;
}

/* At rate 1/3, with no tail, in QPSK. */
static softbit_turbo_code space_time_code(uint32_t k) {
    const softbit_turbo_constituent both = {07, {05}, SOFTBIT_TAIL_NONE};
    return (softbit_turbo_code){.size = sizeof(softbit_turbo_code),
                                .k = k,
                                .constituents = {both, both},
                                .interleaver = unread};
}

static sizes space_time_transmitter(softbit_isa isa, point at) {
    const uint32_t k = at[0], length = 3 * k;
    const softbit_turbo_code code = space_time_code(k);
    sizes of = {.tight = SOFTBIT_SPACE_TIME_TRANSMITTER_BYTES(
                    SOFTBIT_TURBO_ENCODER_BYTES(k, length, 2), length),
                .released = RELEASED_SPACE_TIME_TRANSMITTER_BYTES(
                    RELEASED_TURBO_ENCODER_BYTES(k, length, 2), length)};
    SIZE(of, space_time_transmitter, &code,
         CONFIG(space_time_config, .streams = 1, .modulation = SOFTBIT_QPSK));
    return of;
}

static sizes space_time_receiver(softbit_isa isa, point at) {
    const uint32_t k = at[0], length = 3 * k, n = at[1], blocks = at[2], symbols = length / at[3];
    const softbit_turbo_code code = space_time_code(k);
    const sizes decoder = turbo_bounds(k, length, 2, 2);
    sizes of = {
        .tight = SOFTBIT_SPACE_TIME_RECEIVER_BYTES(decoder.tight, length, symbols, n, n, blocks),
        .loose = SOFTBIT_SPACE_TIME_RECEIVER_BYTES(decoder.loose, length, symbols, n, n, blocks),
        .released =
            RELEASED_SPACE_TIME_RECEIVER_BYTES(decoder.released, length, symbols, n, n, blocks)};
    SIZE(of, space_time_receiver, &code,
         CONFIG(space_time_config, .streams = n, .fading_blocks = blocks,
                .modulation = (softbit_modulation)at[3]));
    return of;
}

/* K is raised until the frame fills whole vectors. */
static softbit_rotated_code rotated_code(point at) {
    softbit_rotated_code code = {.size = sizeof code,
                                 .k = at[0],
                                 .blocks = at[1],
                                 .modulation = (softbit_modulation)at[2],
                                 .constraint_length = at[3]};
    for (size_t vectors; softbit_rotated_vectors(&vectors, &code) == SOFTBIT_ERR_FRAME_SIZE;)
        code.k++;
    return code;
}

static sizes rotated_transmitter(softbit_isa isa, point at) {
    const softbit_rotated_code code = rotated_code(at);
    sizes of = {.tight =
                    SOFTBIT_ROTATED_TRANSMITTER_TIGHT_BYTES(code.k, code.blocks, code.modulation),
                .loose = SOFTBIT_ROTATED_TRANSMITTER_BYTES(code.k, code.blocks),
                .released = RELEASED_ROTATED_TRANSMITTER_BYTES(code.k, code.blocks)};
    SIZE(of, rotated_transmitter, &code, CONFIG(rotated_transmitter_config, ));
    return of;
}

static sizes rotated_receiver(softbit_isa isa, point at) {
    const softbit_rotated_code code = rotated_code(at);
    const softbit_equaliser equaliser = (softbit_equaliser)at[4];
    const size_t vector_bits = code.blocks * (code.modulation == SOFTBIT_BPSK_REAL ? 1 : at[2]);
    const size_t exact_bits = equaliser == SOFTBIT_EQUALISER_EXACT ? min_size(vector_bits, 16) : 0;
    sizes of = {.tight = SOFTBIT_ROTATED_RECEIVER_TIGHT_BYTES(code.k, code.blocks, code.modulation,
                                                              code.constraint_length, equaliser),
                .loose = SOFTBIT_ROTATED_RECEIVER_BYTES(code.k, code.blocks, exact_bits),
                .released = RELEASED_ROTATED_RECEIVER_BYTES(code.k, code.blocks, exact_bits)};
    SIZE(of, rotated_receiver, &code, CONFIG(rotated_receiver_config, .equaliser = equaliser));
    return of;
}

/* With a code, if `at[3]` is its K. */
static sizes doa_receiver(softbit_isa isa, point at) {
    const uint32_t snapshots = at[0], antennas = at[1], k = at[3];
    const softbit_modulation modulation = (softbit_modulation)at[2];
    softbit_position positions[SOFTBIT_ARRAY_MAX_ANTENNAS];
    softbit_array_linear(positions, antennas, 0.5F);
    const softbit_turbo_code code = {.size = sizeof code, .standard = SOFTBIT_TURBO_LTE, .k = k};
    const sizes decoder = k ? turbo_bounds(k, SOFTBIT_LTE_CODE_BITS(k), 2, 3) : (sizes){0};
    sizes of = {
        .tight = SOFTBIT_DOA_RECEIVER_TIGHT_BYTES(decoder.tight, antennas, snapshots, modulation),
        .loose = SOFTBIT_DOA_RECEIVER_BYTES(decoder.loose, antennas, snapshots),
        .released = RELEASED_DOA_RECEIVER_BYTES(decoder.released, antennas, snapshots)};
    SIZE(of, doa_receiver,
         CONFIG(doa_receiver_config, .modulation = modulation, .antennas = antennas,
                .max_snapshots = snapshots, .positions = positions, .code = k ? &code : NULL));
    return of;
}

static sizes chain(softbit_isa isa, point at) {
    const uint32_t tbs = at[0], bits = at[1];
    const softbit_chain_standard standard = (softbit_chain_standard)at[2];
    sizes of = {.tight = standard == SOFTBIT_CHAIN_LTE ? SOFTBIT_CHAIN_LTE_BYTES(tbs, bits)
                                                       : SOFTBIT_CHAIN_NR_BYTES(tbs, bits)};
    SIZE(of, chain, CONFIG(chain_config, .standard = standard, .max_tbs = tbs, .max_bits = bits));
    return of;
}

static sizes whitener(softbit_isa isa, point at) {
    sizes of = {.tight = SOFTBIT_WHITENER_BYTES(at[0])};
    SIZE(of, whitener, CONFIG(whitener_config, .max_symbols = at[0]));
    return of;
}

/* ---- The grids. They stand on both sides of each size at which a layout changes. ---- */

typedef struct {
    bool is_size; /* its values rise, and a macro for one must cover those before it */
    size_t count;
    uint32_t values[MOST_VALUES];
} axis;

/* clang-format off */
#define VALUES(...) COUNT_OF(((uint32_t[]){__VA_ARGS__})), {__VA_ARGS__}
#define SIZES(...) {true, VALUES(__VA_ARGS__)}
#define KINDS(...) {false, VALUES(__VA_ARGS__)}
#define OBJECT(name, ...) {#name, name, {__VA_ARGS__}}
/* clang-format on */

#define WIDTHS KINDS(16, 8)
#define OFF_ON KINDS(0, 1)
#define LTE_KS                                                                                     \
    SIZES(40, 64, 72, 104, 120, 128, 256, 504, 512, 768, 1008, 1024, 1504, 2016, 2048, 3072, 3136, \
          4096, 6144)
#define PAYLOADS                                                                                   \
    SIZES(8, 16, 104, 176, 184, 480, 544, 552, 624, 632, 1000, 1992, 2000, 3824, 3832, 6120, 6128, \
          8424, 8432, 20000, 75376, 391656)
#define LIFTINGS SIZES(2, 7, 16, 18, 32, 36, 64, 72, 128, 144, 208, 256, 288, 384)
#define TURBO_CODES                                                                                \
    SIZES(1, 40, 127, 128, 255, 256, 1000, 1784, 3072, 3073, 4672, 4673, 5114, 8920, 10881, 12000, \
          33000),                                                                                  \
        SIZES(1, 2, 3, 4, 8), SIZES(2, 6), KINDS(0, 1, 2, 4)
#define STEPS SIZES(8, 40, 100, 192, 256, 384, 512, 1000, 16384)
#define POINTS SIZES(1, 12, 64, 128, 300, 512, 1200, 1536, 2048, 4096, 8192)
#define CONV_CODES SIZES(2, 3, 4, 5, 6, 7, 8, 9), SIZES(2, 3, 4, 5, 8)
#define ROTATED_CODES                                                                              \
    SIZES(16, 100, 1000, 20000), SIZES(1, 2, 3, 8, 16),                                            \
        KINDS(SOFTBIT_BPSK_REAL, SOFTBIT_QPSK, SOFTBIT_QAM64), KINDS(2, 3, 5)

static const struct object {
    const char *name;
    sizes (*measure)(softbit_isa isa, point at);
    axis grid[AXES];
} objects[] = {
    OBJECT(lte_turbo_decoder, LTE_KS, WIDTHS, OFF_ON),
    OBJECT(lte_turbo_batch, LTE_KS, WIDTHS),
    OBJECT(lte_encoder, PAYLOADS),
    OBJECT(lte_decoder, PAYLOADS, WIDTHS, OFF_ON),
    OBJECT(lte_harq, PAYLOADS, WIDTHS),
    OBJECT(ldpc_encoder, LIFTINGS, KINDS(1, 2)),
    OBJECT(ldpc_decoder, LIFTINGS, KINDS(1, 2)),
    OBJECT(nr_encoder, PAYLOADS),
    OBJECT(nr_decoder, PAYLOADS),
    OBJECT(nr_harq, PAYLOADS, WIDTHS),
    OBJECT(polar_decoder, SIZES(8, 32, 128, 512, 1024), SIZES(1, 8, 9, 16, 32), OFF_ON),
    OBJECT(turbo_encoder, TURBO_CODES),
    OBJECT(turbo_decoder, TURBO_CODES, WIDTHS),
    OBJECT(siso, STEPS, SIZES(2, 8, 16, 24, 32, 64, 72, 256), SIZES(2, 3, 9),
           KINDS(WITH_COSTS, WITH_METRICS, BUTTERFLIES, PRODUCT)),
    OBJECT(conv_decoder, STEPS, CONV_CODES),
    OBJECT(viterbi, SIZES(1, 8, 40, 100, 192, 256, 384, 512, 1000, 16384), CONV_CODES),
    OBJECT(viterbi_stream, KINDS(0, 2, 3, 7, 32), CONV_CODES),
    OBJECT(mmse, SIZES(1, 2, 4, 16), SIZES(1, 2, 4, 16), SIZES(1, 64, 1200)),
    OBJECT(shifter, KINDS(0)),
    OBJECT(resampler, KINDS(100, 101, 125, 200, 1000, 1042, 6400, 25600), SIZES(8, 17, 32, 64)),
    OBJECT(correlator, SIZES(1, 8, 13, 128, 1000, 4096)),
    OBJECT(fft, POINTS),
    OBJECT(ofdm, POINTS, SIZES(0, 12, 72, 300, 1200)),
    OBJECT(estimator, SIZES(12, 72, 1200, 3276), KINDS(1, 2, 6, 12), SIZES(1, 4, 40),
           SIZES(1, 4, 15, 32)),
    OBJECT(coloured_noise_receiver, SIZES(16, 100, 512, 1000, 65536), SIZES(0, 1, 2, 3, 4),
           KINDS(SOFTBIT_BPSK_REAL, SOFTBIT_QPSK), WIDTHS),
    OBJECT(joint_source_transmitter, LTE_KS),
    OBJECT(joint_source_receiver, LTE_KS, SIZES(0, 1, 2, 4, 8, 9, 32)),
    OBJECT(space_time_transmitter, SIZES(32, 1024, 16384)),
    OBJECT(space_time_receiver, SIZES(32, 1024, 16384), SIZES(1, 4, 16), SIZES(1, 3, 48),
           KINDS(SOFTBIT_QPSK, SOFTBIT_QAM64)),
    OBJECT(rotated_transmitter, ROTATED_CODES),
    OBJECT(rotated_receiver, ROTATED_CODES,
           KINDS(SOFTBIT_EQUALISER_DFE, SOFTBIT_EQUALISER_WIDELY_LINEAR, SOFTBIT_EQUALISER_EXACT)),
    OBJECT(doa_receiver, SIZES(16, 100, 2000, 65536), SIZES(2, 4, 17, 64),
           KINDS(SOFTBIT_QPSK, SOFTBIT_QAM16, SOFTBIT_QAM1024), KINDS(0, 40, 1024)),
    OBJECT(chain, PAYLOADS, SIZES(1, 2000, 500000), KINDS(SOFTBIT_CHAIN_LTE, SOFTBIT_CHAIN_NR)),
    OBJECT(whitener, STEPS),
};

/* ---- Running ---- */

/* Returns false past the grid's last point. */
static bool find_point(uint32_t at[AXES], const axis grid[AXES], size_t number) {
    for (size_t i = 0; i < AXES && grid[i].count > 0; number /= grid[i++].count)
        at[i] = grid[i].values[number % grid[i].count];
    return number == 0;
}

/* The most that is needed at any point before this one that is no larger in any size. */
static size_t most_below(const size_t *most, const axis grid[AXES], size_t number) {
    size_t below = 0;
    for (size_t i = 0, stride = 1; i < AXES && grid[i].count > 0; stride *= grid[i++].count)
        if (grid[i].is_size && number / stride % grid[i].count > 0)
            below = max_size(below, most[number - stride]);
    return below;
}

/* What is wrong with the macros of a build whose widest vector has `max_lanes`, or NULL. */
static const char *fault_of(sizes of, size_t most, bool must_be_tight) {
    if (of.tight < of.needed)
        return "a macro is too small";
    if ((of.loose ? of.loose : of.tight) < most)
        return "the plain macro does not cover every size up to this";
    if (SOFTBIT_RED_ZONE_BYTES > 0) /* the rest is about the sizes that ship */
        return NULL;
    if (of.released && of.released < of.needed)
        return "the released macro is too small";
    return must_be_tight && of.tight > of.needed + of.needed / 4 ? "no macro is tight" : NULL;
}

static bool holds(const struct object *object, softbit_isa isa, bool verbose) {
    const size_t lanes = isa == SOFTBIT_ISA_AVX512 ? 32 : isa == SOFTBIT_ISA_AVX2 ? 16 : 8;
    size_t points = 0, faults = 0;
    double worst = 0;
    uint32_t at[AXES] = {0};
    static size_t most[MOST_POINTS];
    for (size_t number = 0; find_point(at, object->grid, number); number++) {
        if (number == MOST_POINTS) {
            printf("%s: the grid has more than %d points\n", object->name, MOST_POINTS);
            return false;
        }
        most[number] = most_below(most, object->grid, number);
        for (max_lanes = lanes; max_lanes <= SOFTBIT_FAMILY_LANES_; max_lanes *= 2) {
            const sizes of = object->measure(isa, at);
            if (of.status != SOFTBIT_OK) /* not every point is a legal object */
                break;
            most[number] = max_size(most[number], of.needed);
            const bool must_be_tight = max_lanes == lanes && !of.is_narrow;
            const double ratio = (double)of.tight / (double)of.needed;
            points += must_be_tight;
            worst = must_be_tight && ratio > worst ? ratio : worst;
            const char *fault = fault_of(of, most[number], must_be_tight);
            if (fault && (faults++ == 0 || verbose))
                printf("%s(%u, %u, %u, %u, %u), %s, %u lanes: %s: needs %lu, or %lu; tight %lu, "
                       "loose %lu, "
                       "released %lu\n",
                       object->name, (unsigned)at[0], (unsigned)at[1], (unsigned)at[2],
                       (unsigned)at[3], (unsigned)at[4], softbit_isa_name(isa), (unsigned)max_lanes,
                       fault, (unsigned long)of.needed, (unsigned long)most[number],
                       (unsigned long)of.tight, (unsigned long)of.loose,
                       (unsigned long)of.released);
        }
    }
    printf("%-26s %-9s %4u points, at most %.3f times, %u faults\n", object->name,
           softbit_isa_name(isa), (unsigned)points, worst, (unsigned)faults);
    return points > 0 && faults == 0;
}

int main(int argc, char **argv) {
    const bool verbose = argc > 1 && strcmp(argv[1], "--verbose") == 0;
    bool passed = true;
    const softbit_backend *backend;
    for (size_t i = 0; i < COUNT_OF(objects); i++)
        for (int isa = SOFTBIT_ISA_PORTABLE; softbit_isa_name((softbit_isa)isa); isa++)
            if (softbit_backend_get(&backend, (softbit_isa)isa) == SOFTBIT_OK)
                passed &= holds(&objects[i], (softbit_isa)isa, verbose);
    return passed ? 0 : 1;
}
