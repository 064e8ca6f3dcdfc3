#include <math.h>
#include <stdlib.h>

#include "base/common.h"
#include "cli/doa/plot.h"
#include "io/bit_file.h"
#include "io/report.h"
#include "io/sample_source.h"
#include "links/doa_setup.h"
#include "links/modulations.h"
#include "links/turbo_description.h"

typedef struct {
    softbit_doa_receiver_config link;
    softbit_doa_options told;
    array_settings array;
    softbit_turbo_code code;
    const char *rate, *known, *plot;
    uint64_t interleaver_seed, skip;
    double gain, phase_degrees, noise_variance, from_degrees, to_degrees;

    double code_rate; /* or 0 */
    pool buffers;
} doa_settings;

static const choice standard_choices[] = {
    {"lte", SOFTBIT_TURBO_LTE}, {"umts", SOFTBIT_TURBO_UMTS}, {0}};

static const option doa_options[] = {
    OPTION(doa_settings, link.modulation, "modulation", "M",
           "the constellation (default: the recording's)", .choices = SQUARE_MODULATIONS),
    OPTION(doa_settings, rate, "rate", "R", "the frame has the code of `sim doa`, at this rate"),
    OPTION(doa_settings, interleaver_seed, "interleaver-seed", "N",
           "picks that code's interleavers"),
    OPTION(doa_settings, code.standard, "code", "NAME",
           "or the frame starts with a whole codeword of this code", .choices = standard_choices),
    OPTION(doa_settings, code.k, "k", "K", "that codeword's information bits", .min = 1,
           .max = SOFTBIT_TURBO_MAX_K),
    OPTION(doa_settings, known, "known-bits", "FILE", "the bits that the frame starts with"),
    OPTION(doa_settings, told.estimator, "estimator", "NAME",
           "(default: da with known bits, ca with a code, and otherwise nda)",
           .choices = estimator_choices, .no_default = true),
    OPTION(doa_settings, gain, "gain", "G",
           "the signal's amplitude at the origin; 0 has it and the phase estimated", .max = 1e12),
    OPTION(doa_settings, phase_degrees, "phase", "DEGREES", "with a gain, the phase there",
           .min = -360, .max = 360),
    OPTION(doa_settings, noise_variance, "noise-variance", "V",
           "at each antenna; 0 has it estimated", .max = 1e24),
    OPTION(doa_settings, from_degrees, "from", "DEGREES", "the first angle to search", .min = -360,
           .max = 360, .no_default = true),
    OPTION(doa_settings, to_degrees, "to", "DEGREES",
           "the last (default: a full turn, or the half that a line faces)", .min = -360,
           .max = 360, .no_default = true),
    OPTION(doa_settings, skip, "skip", "N", "snapshots before the frame"),
    OPTION(doa_settings, link.max_snapshots, "snapshots", "N", "in the frame (default: all)",
           .min = 1, .max = SOFTBIT_DOA_MAX_SNAPSHOTS),
    OPTION(doa_settings, link.antennas, "antennas", "N",
           "of --array (default: the recording's channels)", .min = 1,
           .max = SOFTBIT_ARRAY_MAX_ANTENNAS),
    OPTION(doa_settings, plot, "plot", "FILE", "draw the likelihood against the angle, as SVG"),
    {0},
};

static void read_fields(doa_settings *set, const invocation *call, const sigmf_reader *from) {
    static const char *const foreign[] = {"softbit:pilots", "softbit:pilot_symbols",
                                          "softbit:interleaver", "softbit:bit_interleaver"};
    for (size_t i = 0; i < COUNT_OF(foreign); i++)
        if (sigmf_field(from, foreign[i]))
            fail("%s: %s: only softbit receive doa reads such a frame", from->name, foreign[i]);
    int modulation;
    if (!set->link.modulation &&
        sigmf_get_choice(from, &modulation, "softbit:modulation", SQUARE_MODULATIONS))
        set->link.modulation = (softbit_modulation)modulation;
    if (!set->rate && !set->code.standard)
        sigmf_get_real(from, &set->code_rate, "softbit:rate", 0.33, 0.95);
    if (!option_given(call, "interleaver-seed"))
        sigmf_get_integer(from, &set->interleaver_seed, "softbit:interleaver_seed", 0, UINT32_MAX);
    if (!option_given(call, "gain"))
        sigmf_get_real(from, &set->gain, "softbit:gain", 0, 1e12);
    if (!option_given(call, "phase"))
        sigmf_get_real(from, &set->phase_degrees, "softbit:phase_deg", -360, 360);
    if (!option_given(call, "noise-variance"))
        sigmf_get_real(from, &set->noise_variance, "softbit:noise_variance", 0, 1e24);
}

static sample_source open_array_and_samples(doa_settings *set, const invocation *call,
                                            sample_settings samples) {
    softbit_doa_receiver_config *link = &set->link;
    if (!set->array.path && !option_given(call, "array"))
        fail("--positions: expected the antennas' positions, or else --array");
    const uint32_t stated = link->antennas;
    if (set->array.path || stated)
        link->antennas = array_lay_out(&set->array, call, stated);
    if (stated && stated != link->antennas)
        fail("%s: found %lu positions, expected the %lu of --antennas", set->array.path,
             (unsigned long)link->antennas, (unsigned long)stated);
    samples.channels = link->antennas;
    const sample_source from = source_open(call->operands[0], samples);
    const unsigned long channels = from.recording ? from.recording->channels : link->antennas;
    if (channels == 0)
        fail("--antennas: %s does not say how many channels it has, so expected this", from.name);
    if (channels == 1 || channels > SOFTBIT_ARRAY_MAX_ANTENNAS)
        fail("%s: the channel count is %lu, expected 2 to %d%s", from.name, channels,
             SOFTBIT_ARRAY_MAX_ANTENNAS,
             channels == 1 ? ": one antenna cannot find a direction" : "");
    if (link->antennas == 0)
        link->antennas = array_lay_out(&set->array, call, (uint32_t)channels);
    if (channels != link->antennas)
        fail("%s: the channel count is %lu, expected one for each of the array's %lu antennas",
             from.name, channels, (unsigned long)link->antennas);
    link->positions = set->array.positions;
    return from;
}

/* Antenna by antenna, for free(). It sets the link's count of snapshots. */
static softbit_cf32 *read_frame(doa_settings *set, sample_source *from) {
    enum { MOST = SOFTBIT_DOA_MAX_SNAPSHOTS };
    const size_t antennas = set->link.antennas, asked = set->link.max_snapshots;
    softbit_cf32 *instants = ALLOCATE(softbit_cf32, antennas * (MOST + 1));
    size_t count = 1;
    for (uint64_t left = set->skip; left > 0 && count > 0; left -= count)
        count = source_read(from, instants, left < MOST ? (size_t)left : MOST);
    count = source_read(from, instants, asked ? asked : MOST + 1);
    if (count > MOST)
        fail("%s: too long, expected at most %d snapshots; --skip and --snapshots pick a frame",
             from->name, MOST);
    if (count < max_size(asked, 1))
        fail("%s: found %zu snapshots%s, expected %zu", from->name, count,
             set->skip ? " after --skip" : "", max_size(asked, 1));

    softbit_cf32 *snapshots = ALLOCATE(softbit_cf32, antennas * count);
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < antennas; i++)
            snapshots[i * count + k] = instants[k * antennas + i];
    free(instants);
    set->link.max_snapshots = (uint32_t)count;
    return snapshots;
}

static void choose_code(doa_settings *set, const char *name) {
    if (!set->code.standard != !set->code.k || (set->rate && set->code.standard))
        fail("--code: expected either --code with --k, or --rate");
    if (set->rate)
        set->code_rate = rate_of(set->rate);
    if (set->code_rate > 0)
        require_frame_code(&set->code, &set->buffers, &set->link, set->code_rate,
                           set->interleaver_seed);
    if (set->code.k == 0)
        return;
    size_t length;
    require_ok(softbit_turbo_code_length(&length, &set->code), "--k");
    if (length > (size_t)set->link.max_snapshots * set->link.modulation)
        fail("%s: found %lu snapshots, expected %zu for the codeword", name,
             (unsigned long)set->link.max_snapshots, divide_up(length, set->link.modulation));
    set->link.code = &set->code;
}

static void choose_sector(doa_settings *set, const invocation *call) {
    const bool given = option_given(call, "from");
    const double width = set->to_degrees - set->from_degrees;
    if (given != option_given(call, "to") || (given && (width <= 0 || width > 360)))
        fail("--from and --to: expected both, rising by at most 360 degrees");
    set->link.first_angle = (float)(set->from_degrees * DEGREE);
    set->link.last_angle = (float)(set->to_degrees * DEGREE);
}

static void choose_estimator(doa_settings *set, const invocation *call) {
    softbit_doa_options *told = &set->told;
    if (!option_given(call, "estimator"))
        told->estimator = set->known       ? SOFTBIT_DOA_DATA_AIDED
                          : set->link.code ? SOFTBIT_DOA_CODE_AIDED
                                           : SOFTBIT_DOA_NON_DATA_AIDED;
    if ((told->estimator == SOFTBIT_DOA_DATA_AIDED) != (set->known != NULL))
        fail("--known-bits and --estimator da: expected each with the other");
    if (!set->link.code && (call->common.output || told->estimator == SOFTBIT_DOA_CODE_AIDED))
        fail("%s: it needs the frame's code, so expected --rate or --code",
             call->common.output ? "-o" : "--estimator ca");
    if (option_given(call, "phase") && set->gain == 0)
        fail("--phase: expected --gain with it");
    told->algorithm = call->common.algorithm;
    told->iterations = call->common.iterations;
    told->gain = (float)set->gain;
    told->phase = (float)(set->phase_degrees * DEGREE);
    told->noise_variance = (float)set->noise_variance;
}

/* Or NULL. A packed file may overrun the frame by a part of a byte. */
static softbit_llr *read_known_bits(doa_settings *set, bit_packing packing) {
    if (!set->known)
        return NULL;
    const size_t slots = (size_t)set->link.max_snapshots * set->link.modulation;
    size_t count;
    uint8_t *bits = bits_read_all(set->known, packing, &count, round_up(slots, 8));
    softbit_llr *priors = ALLOCATE(softbit_llr, slots);
    for (size_t i = 0; i < min_size(count, slots); i++)
        priors[i] = (softbit_llr)(get_bit(bits, i) ? -INT16_MAX : INT16_MAX);
    free(bits);
    return priors;
}

static double snr_db_of(const softbit_doa_result *found) {
    return 20 * log10f(found->gain) - 10 * log10f(found->noise_variance);
}

static json_t *result_as_json(const softbit_doa_result *found, const doa_settings *set,
                              const invocation *call) {
    json_t *report = json_pack(
        "{sf sf so so sb so s[ff] sf sf sf sf ss sI sI ss}", "angle_deg", found->angle / DEGREE,
        "angle", (double)found->angle, "variance", json_measure(found->variance), "deviation_deg",
        json_measure(sqrtf(found->variance) / DEGREE), "ambiguous", found->ambiguous,
        "alternative_deg",
        found->alternative == found->angle ? json_null() : json_real(found->alternative / DEGREE),
        "sector_deg", round(found->first_angle / DEGREE * 1e4) / 1e4,
        round(found->last_angle / DEGREE * 1e4) / 1e4, "gain", (double)found->gain, "phase_deg",
        found->phase / DEGREE, "noise_variance", (double)found->noise_variance, "snr_db",
        snr_db_of(found), "estimator", choice_name(estimator_choices, (int)set->told.estimator),
        "antennas", (json_int_t)set->link.antennas, "snapshots",
        (json_int_t)set->link.max_snapshots, "isa", engine_name(call));
    if (set->link.code)
        json_object_update_new(report, json_pack("{sb sI sI}", "locked", found->locked, "k",
                                                 (json_int_t)set->code.k, "iterations",
                                                 (json_int_t)found->iterations));
    return report;
}

static int conclude(const softbit_doa_result *found, const doa_settings *set,
                    const invocation *call, const char *name) {
    if (call->common.json)
        print_json(result_as_json(found, set, call));
    else
        print_summary("%.3f° ± %.3f°, searched from %.0f° to %.0f°; %.1f dB at each antenna%s",
                      found->angle / DEGREE, sqrtf(found->variance) / DEGREE,
                      found->first_angle / DEGREE, found->last_angle / DEGREE, snr_db_of(found),
                      found->locked ? "; decoded" : "");
    const bool undecoded = set->link.code && !found->locked;
    if (found->ambiguous && found->alternative != found->angle)
        notice("%s: ambiguous: %.2f° fits as well as %.2f°; --from and --to can rule one out", name,
               found->alternative / DEGREE, found->angle / DEGREE);
    else if (found->ambiguous)
        notice("%s: ambiguous: no direction stands out from the noise", name);
    else if (undecoded)
        notice("%s: the decoder did not lock%s", name,
               call->common.output ? ", so no bits are written" : "");
    return found->ambiguous || undecoded ? EXIT_NO : EXIT_YES;
}

static int run(invocation *call) {
    doa_settings set = {.link.size = sizeof set.link,
                        .told.size = sizeof set.told,
                        .code.size = sizeof set.code,
                        .array = array_defaults,
                        .interleaver_seed = 1};
    sample_settings samples = {0};
    bit_packing known_packing = BITS_AUTO, packing = BITS_AUTO;
    parse_arguments(call, GROUPS({array_options, &set.array}, {doa_options, &set},
                                 {sample_options, &samples}, {bit_input_options, &known_packing},
                                 {bit_output_options, &packing}));
    set.link.isa = softbit_backend_isa(call->backend);
    set.link.metric_bits = call->common.metric_bits;
    choose_sector(&set, call);
    sample_source from = open_array_and_samples(&set, call, samples);
    if (from.recording)
        read_fields(&set, call, from.recording);
    if (!set.link.modulation)
        fail("--modulation: %s does not name one, so expected this", from.name);
    softbit_cf32 *snapshots = read_frame(&set, &from);
    choose_code(&set, from.name);
    choose_estimator(&set, call);
    softbit_llr *priors = read_known_bits(&set, known_packing);

    doa_finder finder;
    softbit_doa_result found;
    uint8_t *bits = set.link.code ? ALLOCATE(uint8_t, bytes_for_bits(set.code.k)) : NULL;
    require_ok(doa_finder_open(&finder, &set.link, call->common.engine == ENGINE_REF), from.name);
    require_ok(doa_find(&finder, bits, &found, snapshots, priors, &set.told), from.name);
    if (call->common.output && found.locked) {
        const bit_writer to = bit_writer_open(call, call->common.output, packing);
        bits_write(&to, bits, set.code.k, 1);
    }
    if (set.plot)
        plot_likelihood(output_stream(output_open(call, set.plot)), &finder, &found);
    const int status = conclude(&found, &set, call, from.name);

    doa_finder_close(&finder);
    source_close(&from);
    pool_release(&set.buffers);
    free(bits);
    free(priors);
    free(snapshots);
    return status;
}

const command doa_command = {
    .name = "doa",
    .summary = "find the direction of a QAM signal at an antenna array, and decode it",
    .details =
        "IN has a channel for each antenna, and one sample for each symbol. Angles run from the y "
        "axis towards the x axis, so 0 is broadside to a line along x. The gain, the phase and the "
        "noise level are estimated unless an option or the recording gives them. -o takes the "
        "decoded bits. The exit status is 1 if the direction is ambiguous, or the decoder does not "
        "lock.",
    .example =
        "softbit doa frame.sigmf-meta --positions frame.positions.txt --plot likelihood.svg\n"
        "softbit doa iq.npy --array circular --antennas 5 --spacing 0.4 --modulation qpsk",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = TAKES_OUTPUT | TAKES_ENGINE | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_ISA |
              TAKES_JSON | TAKES_METRIC_BITS,
    .run = run,
};
