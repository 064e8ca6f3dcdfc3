#include <inttypes.h>
#include <math.h>
#include <softbit/ref/qam.h>
#include <stdlib.h>

#include "io/llr_file.h"
#include "io/report.h"
#include "io/sample_source.h"
#include "io/symbol_gain.h"
#include "io/table_file.h"
#include "links/modulations.h"

enum { BATCH = 1 << 14 }; /* symbols; the first so many serve the estimates */

typedef struct {
    softbit_modulation modulation;
    const char *constellation, *priors, *gains;
    double noise_variance, scale; /* NaN until they are known */
} demap_settings;

static const option demap_options[] = {
    OPTION(demap_settings, modulation, "modulation", "M",
           "the constellation (default: the recording's)", .choices = all_modulations),
    OPTION(demap_settings, constellation, "constellation", "FILE",
           "any other: its points, in the order of their labels"),
    OPTION(demap_settings, noise_variance, "noise-variance", "V",
           "that of the complex noise (default: the recording's, or else an estimate)",
           .max = INFINITY, .no_default = true),
    OPTION(demap_settings, priors, "priors", "FILE",
           "an LLR for each bit, in the output's format and sign; the output is then extrinsic"),
    OPTION(demap_settings, gains, "gains", "FILE",
           "the channel's complex gain at each symbol, if they are not yet equalised"),
    OPTION(demap_settings, scale, "scale", "S",
           "multiply the symbols by this first (default: 1 for floats, and estimated for integers)",
           .min = 1e-30, .max = 1e30, .no_default = true),
    {0},
};

typedef struct {
    const invocation *call;
    demap_settings set;
    softbit_cf32 points[SOFTBIT_MAX_TABLE_POINTS];
    softbit_constellation constellation;
    size_t bits;

    sample_source from, gain_file;
    llr_reader prior_file;
    llr_writer to;
    uint64_t done; /* symbols */

    softbit_cf32 symbols[BATCH], gains[BATCH];
    softbit_cf64 exact_symbols[BATCH], exact_gains[BATCH];
    softbit_llr llr[BATCH * SOFTBIT_MAX_BITS_PER_SYMBOL];
    double nats[BATCH * SOFTBIT_MAX_BITS_PER_SYMBOL];
} demap_run;

static void read_fields(demap_settings *set, const sigmf_reader *recording) {
    int modulation;
    sigmf_require_channels(recording, 1);
    if (!set->modulation && !set->constellation &&
        sigmf_get_choice(recording, &modulation, "softbit:modulation", all_modulations))
        set->modulation = (softbit_modulation)modulation;
    if (isnan(set->noise_variance))
        sigmf_get_real(recording, &set->noise_variance, "softbit:noise_variance", 0, INFINITY);
}

static void choose_constellation(demap_run *run) {
    const demap_settings *set = &run->set;
    if (!set->modulation == !set->constellation)
        fail("--modulation and --constellation: found %s, expected one of them",
             set->modulation ? "both" : "neither");
    run->constellation.modulation = set->modulation;
    if (set->constellation) {
        const size_t count =
            read_constellation(run->points, SOFTBIT_MAX_TABLE_POINTS, set->constellation);
        run->constellation = (softbit_constellation){SOFTBIT_TABLE, (uint32_t)count, run->points};
        require_ok(softbit_map_cf32(run->call->backend, run->symbols, &(uint8_t){0}, 0,
                                    &run->constellation),
                   set->constellation);
    }
    run->bits = softbit_bits_per_symbol(&run->constellation);
}

/* A table need not have unit energy. */
static double estimate_scale(const demap_run *run, size_t count) {
    const softbit_constellation *set = &run->constellation;
    double energy = set->points ? 0 : 1;
    for (size_t i = 0; i < set->point_count; i++)
        energy += pow(hypotf(run->points[i].re, run->points[i].im), 2) / set->point_count;
    return sqrt(energy) *
           symbol_gain(run->symbols, count, set->modulation, run->set.noise_variance / energy);
}

static double estimate_noise(demap_run *run, size_t count) {
    if (run->call->common.engine == ENGINE_REF) {
        double variance;
        samples_widen(run->exact_symbols, run->symbols, count);
        require_ok(
            softbit_ref_estimate_noise(&variance, run->exact_symbols, count, &run->constellation),
            run->from.name);
        return variance;
    }
    float variance;
    require_ok(softbit_estimate_noise_cf32(run->call->backend, &variance, run->symbols, count,
                                           &run->constellation),
               run->from.name);
    return variance;
}

/* The first batch is whole if anything is to be estimated, so that no result depends on timing. */
static size_t read_symbols(demap_run *run) {
    demap_settings *set = &run->set;
    const bool estimating = isnan(set->scale) || isnan(set->noise_variance);
    const size_t count = source_read(&run->from, run->symbols,
                                     estimating ? BATCH : source_at_hand(&run->from, BATCH));
    if (isnan(set->scale))
        set->scale = estimate_scale(run, count);
    if (set->scale != 1)
        scale_symbols(run->symbols, count, set->scale);
    if (isnan(set->noise_variance))
        set->noise_variance = estimate_noise(run, count);
    return count;
}

/* `symbols` is 0 after the last one, where any value that was found is a surplus. */
static void require_in_step(const demap_run *run, const char *name, size_t found, size_t symbols) {
    if (symbols == 0 && found > 0)
        fail("%s: found more values than the %" PRIu64 " symbols of %s need", name, run->done,
             run->from.name);
    if (found < symbols)
        fail("%s: found values for %" PRIu64 " symbols, expected them for all of %s", name,
             run->done + found, run->from.name);
}

static void read_companions(demap_run *run, size_t count) {
    const size_t wanted = count > 0 ? count : 1;
    if (run->set.gains)
        require_in_step(run, run->gain_file.name, source_read(&run->gain_file, run->gains, wanted),
                        count);
    if (!run->set.priors)
        return;
    size_t found = 0;
    for (size_t more = 1; more > 0 && found < wanted; found += more)
        more = run->call->common.engine == ENGINE_REF
                   ? llr_read_nats(&run->prior_file, run->nats + found * run->bits, run->bits,
                                   wanted - found)
                   : llr_read(&run->prior_file, run->llr + found * run->bits, run->bits,
                              wanted - found);
    require_in_step(run, run->prior_file.file->name, found, count);
}

static void demap_batch(demap_run *run, size_t count) {
    const softbit_demap_options config = {.size = sizeof config,
                                          .algorithm = run->call->common.algorithm,
                                          .gains_cf32 = run->set.gains ? run->gains : NULL,
                                          .priors = run->set.priors ? run->llr : NULL};
    require_ok(softbit_demap_cf32(run->call->backend, run->llr, run->symbols, count,
                                  &run->constellation, (float)run->set.noise_variance, &config),
               run->from.name);
    llr_write(&run->to, run->llr, count * run->bits);
}

static void demap_batch_exactly(demap_run *run, size_t count) {
    const softbit_ref_demap_options config = {.size = sizeof config,
                                              .algorithm = run->call->common.algorithm,
                                              .gains = run->set.gains ? run->exact_gains : NULL,
                                              .priors = run->set.priors ? run->nats : NULL};
    samples_widen(run->exact_symbols, run->symbols, count);
    samples_widen(run->exact_gains, run->gains, count);
    require_ok(softbit_ref_demap(run->nats, run->exact_symbols, count, &run->constellation,
                                 run->set.noise_variance, &config),
               run->from.name);
    llr_write_nats(&run->to, run->nats, count * run->bits);
}

static void open_files(demap_run *run, sample_settings samples, llr_settings llrs) {
    const invocation *call = run->call;
    demap_settings *set = &run->set;
    samples.may_be_real = set->modulation == SOFTBIT_BPSK_REAL;
    run->from = source_open(call->operands[0], samples);
    if (run->from.recording)
        read_fields(set, run->from.recording);
    choose_constellation(run);
    if (isnan(set->scale) && (!run->from.is_integer || set->gains))
        set->scale = 1;
    if (set->gains) {
        if (isnan(set->noise_variance))
            fail("--gains: only equalised symbols give an estimate, so expected --noise-variance");
        run->gain_file = source_open(set->gains, samples);
        if (run->gain_file.recording)
            sigmf_require_channels(run->gain_file.recording, 1);
    }
    if (set->priors)
        run->prior_file = llr_reader_open(call, set->priors, llrs);
    run->to = llr_writer_open(call, call->common.output, llrs);
}

static int demap(invocation *call) {
    demap_settings set = {.noise_variance = NAN, .scale = NAN};
    sample_settings samples = {0};
    llr_settings llrs = {0};
    parse_arguments(
        call, GROUPS({demap_options, &set}, {sample_options, &samples}, {llr_options, &llrs}));
    demap_run *run = ALLOCATE(demap_run, 1);
    run->call = call;
    run->set = set;
    open_files(run, samples, llrs);

    for (size_t count; (count = read_symbols(run)) > 0; run->done += count) {
        read_companions(run, count);
        if (call->common.engine == ENGINE_REF)
            demap_batch_exactly(run, count);
        else
            demap_batch(run, count);
        if (count < BATCH)
            outputs_flush();
    }
    read_companions(run, 0);

    if (call->common.json)
        print_json(json_pack("{sI sI ss so so ss}", "symbols", (json_int_t)run->done, "llrs",
                             (json_int_t)run->done * (json_int_t)run->bits, "modulation",
                             softbit_modulation_name(run->constellation.modulation),
                             "noise_variance", json_measure(run->set.noise_variance), "scale",
                             json_measure(run->set.scale), "isa", engine_name(call)));
    if (set.priors)
        llr_reader_close(&run->prior_file);
    if (set.gains)
        source_close(&run->gain_file);
    source_close(&run->from);
    free(run);
    return EXIT_YES;
}

const command demap_command = {
    .name = "demap",
    .summary = "turn symbols into an LLR for each bit",
    .details =
        "IN is a SigMF recording, or a file of complex samples. The named constellations have "
        "unit mean energy and the labels of 3GPP, where bpsk lies on the diagonal; bpsk-real "
        "is +1 and -1. --algorithm logmap is exact; the other two are both true Max-Log.",
    .example =
        "softbit demap burst.sigmf-meta -o burst.llr --modulation 16qam --noise-variance 0.1\n"
        "softbit demap burst.npy -o llr.npy --constellation apsk.txt --algorithm logmap",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ALGORITHM | TAKES_ISA | TAKES_JSON,
    .run = demap,
};
