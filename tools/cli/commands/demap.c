#include <inttypes.h>
#include <math.h>
#include <softbit/ref/qam.h>
#include <stdlib.h>
#include <string.h>

#include "io/llr_file.h"
#include "io/report.h"
#include "io/sample_source.h"
#include "io/symbol_gain.h"
#include "io/symbol_tracker.h"
#include "io/table_file.h"
#include "links/arithmetic.h"
#include "links/modulations.h"

enum { BATCH = TRACKER_WINDOW }; /* symbols */

#define WEAK_SNR 0.25 /* below -6 dB, eighths of a nat begin to be coarse */

typedef struct {
    softbit_modulation modulation;
    const char *constellation, *priors, *gains;
    double noise_variance, scale; /* NaN for an estimate */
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
           "multiply the symbols by this first (default: an estimate; 1 for floats that fit, or "
           "whose noise is stated)",
           .min = 1e-30, .max = 1e30, .no_default = true),
    {0},
};

typedef struct {
    const invocation *call;
    demap_settings set;
    softbit_cf32 points[SOFTBIT_MAX_TABLE_POINTS];
    softbit_constellation constellation;
    size_t bits;
    softbit_ref_model *model; /* of --arithmetic, or NULL */
    bool alternates;          /* pi/2-BPSK, which is read as BPSK */

    sample_source from, gain_file;
    llr_reader prior_file;
    llr_writer to;
    uint64_t done, weak; /* symbols; and those below WEAK_SNR that were rounded */
    uint64_t clipped;    /* LLRs */

    symbol_tracker *tracker; /* NULL if nothing is estimated */
    stretch now, longest;    /* the count of `longest` is that of all its symbols */
    uint64_t stretches;
    size_t since_new, waiting;

    softbit_cf32 window[BATCH], symbols[BATCH], gains[BATCH];
    softbit_cf64 exact_symbols[BATCH], exact_gains[BATCH];
    softbit_llr llr[BATCH * SOFTBIT_MAX_BITS_PER_SYMBOL];
    float floats[BATCH * SOFTBIT_MAX_BITS_PER_SYMBOL];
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
    run->alternates = set->modulation == SOFTBIT_PI2_BPSK;
    run->constellation.modulation = run->alternates ? SOFTBIT_BPSK : set->modulation;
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

/* A batch may start anywhere, so the odd symbols of pi/2-BPSK are turned back as they come. */
static size_t read_more(demap_run *run, softbit_cf32 *symbols, size_t most) {
    const size_t count = source_read(&run->from, symbols, most);
    for (size_t i = (run->done + run->waiting + 1) % 2; run->alternates && i < count; i += 2)
        symbols[i] = (softbit_cf32){symbols[i].im, -symbols[i].re};
    return count;
}

/* The window is always filled first, so that no estimate depends on timing. */
static void read_stretch(demap_run *run) {
    run->waiting += read_more(run, run->window + run->waiting, BATCH - run->waiting);
    run->now = tracker_next(run->tracker, run->window, run->waiting);
    const size_t count = run->now.count;
    run->waiting -= count;
    memcpy(run->symbols, run->window, count * sizeof *run->window);
    memmove(run->window, run->window + count, run->waiting * sizeof *run->window);
    if (is_silent(run->symbols[0]) || count == 0)
        return;
    run->stretches += run->now.is_new;
    run->since_new = count + (run->now.is_new ? 0 : run->since_new);
    if (run->since_new > run->longest.count) {
        run->longest = run->now;
        run->longest.count = run->since_new;
    }
}

static size_t read_symbols(demap_run *run) {
    if (run->tracker)
        read_stretch(run);
    else
        run->now.count = read_more(run, run->symbols, source_at_hand(&run->from, BATCH));
    if (run->now.scale != 1)
        scale_symbols(run->symbols, run->now.count, run->now.scale);
    return run->now.count;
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

/* ---- LLRs ---- */

static bool is_weak(const demap_run *run) {
    const double variance = run->now.noise_variance;
    return isfinite(variance) && WEAK_SNR * variance > mean_energy(&run->constellation);
}

static bool writes_floats(const demap_run *run) {
    return run->to.numbers->type.kind == NUMBER_FLOAT;
}

/* The magnitude above which the output saturates, in eighths of a nat. */
static double output_limit(const demap_run *run) {
    const llr_format format = run->to.settings.format;
    return format == LLR_INT8 || format == LLR_UINT8 ? INT8_MAX : INT16_MAX - 1;
}

/* What the estimates take as not sent says nothing of its bits. */
static void erase_silence(const demap_run *run, void *llrs, size_t llr_size, size_t count) {
    for (size_t i = 0; run->tracker && i < count; i++)
        if (is_silent(run->symbols[i]))
            memset((char *)llrs + i * run->bits * llr_size, 0, run->bits * llr_size);
}

static void write_llrs(demap_run *run, size_t count) {
    const size_t llrs = count * run->bits;
    const int limit = (int)output_limit(run);
    erase_silence(run, run->llr, sizeof *run->llr, count);
    uint32_t clipped = 0;
    for (size_t i = 0; i < llrs; i++)
        clipped += abs(run->llr[i]) > limit;
    run->clipped += clipped;
    llr_write(&run->to, run->llr, llrs);
}

static void write_nats(demap_run *run, size_t count) {
    const size_t llrs = count * run->bits;
    const bool is_unlimited = writes_floats(run) && run->call->common.engine == ENGINE_REF;
    const double limit = is_unlimited ? INFINITY : output_limit(run) + 0.5;
    erase_silence(run, run->nats, sizeof *run->nats, count);
    for (size_t i = 0; i < llrs; i++)
        run->clipped += fabs(run->nats[i]) * SOFTBIT_LLR_PER_NAT > limit;
    llr_write_nats(&run->to, run->nats, llrs);
}

static void demap_batch(demap_run *run, size_t count) {
    const softbit_demap_options config = {.size = sizeof config,
                                          .algorithm = run->call->common.algorithm,
                                          .gains_cf32 = run->set.gains ? run->gains : NULL,
                                          .priors = run->set.priors ? run->llr : NULL};
    const float variance = (float)run->now.noise_variance;
    if (writes_floats(run) && (run->set.gains || is_weak(run))) {
        require_ok(softbit_demap_cf32_to_float(run->call->backend, run->floats, run->symbols, count,
                                               &run->constellation, variance, &config),
                   run->from.name);
        for (size_t i = 0; i < count * run->bits; i++)
            run->nats[i] = run->floats[i];
        write_nats(run, count);
        return;
    }
    require_ok(softbit_demap_cf32(run->call->backend, run->llr, run->symbols, count,
                                  &run->constellation, variance, &config),
               run->from.name);
    write_llrs(run, count);
}

/* Hardware rounds a symbol as it arrives. So for the model, the quarter turns of pi/2-BPSK are put
 * back, and become part of the channel's gains. */
static void restore_turns(demap_run *run, size_t count) {
    for (size_t i = 0; i < count; i++) {
        softbit_cf64 *symbol = &run->exact_symbols[i], *gain = &run->exact_gains[i];
        if (!run->set.gains)
            *gain = (softbit_cf64){1, 0};
        if ((run->done + i) % 2 == 0)
            continue;
        *symbol = (softbit_cf64){-symbol->im, symbol->re};
        *gain = (softbit_cf64){-gain->im, gain->re};
    }
}

static void demap_batch_exactly(demap_run *run, size_t count) {
    const bool turns = run->model && run->alternates;
    const softbit_ref_demap_options config = {.size = sizeof config,
                                              .algorithm = run->call->common.algorithm,
                                              .gains =
                                                  run->set.gains || turns ? run->exact_gains : NULL,
                                              .priors = run->set.priors ? run->nats : NULL};
    samples_widen(run->exact_symbols, run->symbols, count);
    samples_widen(run->exact_gains, run->gains, count);
    if (turns)
        restore_turns(run, count);
    const double variance = run->now.noise_variance;
    require_ok(run->model ? softbit_ref_model_demap(run->model, run->nats, run->exact_symbols,
                                                    count, variance, &config)
                          : softbit_ref_demap(run->nats, run->exact_symbols, count,
                                              &run->constellation, variance, &config),
               run->from.name);
    write_nats(run, count);
}

/* ---- The command ---- */

static void report(const demap_run *run) {
    const uint64_t llrs = run->done * run->bits;
    const softbit_modulation modulation =
        run->alternates ? SOFTBIT_PI2_BPSK : run->constellation.modulation;
    if (run->clipped > 0 && output_limit(run) == INT8_MAX)
        notice("%s: %" PRIu64 " of %" PRIu64 " LLRs were clipped to 127 eighths of a nat",
               run->from.name, run->clipped, llrs);
    if (2 * run->weak > run->done)
        notice("%s: below -6 dB, LLRs lose by being rounded to eighths of a nat; --format float32 "
               "keeps them",
               run->from.name);
    if (run->call->common.json)
        print_json(json_pack("{sI sI ss so so sI sI ss}", "symbols", (json_int_t)run->done, "llrs",
                             (json_int_t)llrs, "modulation", softbit_modulation_name(modulation),
                             "noise_variance", json_measure(run->longest.noise_variance), "scale",
                             json_measure(run->longest.scale), "stretches",
                             (json_int_t)run->stretches, "clipped", (json_int_t)run->clipped, "isa",
                             engine_name(run->call)));
}

static void start_estimates(demap_run *run) {
    const demap_settings *set = &run->set;
    run->now = run->longest =
        (stretch){.scale = isnan(set->scale) ? 1 : set->scale,
                  .noise_variance = isnan(set->noise_variance) ? INFINITY : set->noise_variance};
    if (isnan(set->scale) || isnan(set->noise_variance))
        run->tracker =
            tracker_create(run->call, run->from.name,
                           (tracker_settings){run->constellation, set->scale, set->noise_variance,
                                              !run->from.is_integer});
}

static void open_files(demap_run *run, sample_settings samples, llr_settings llrs) {
    const invocation *call = run->call;
    demap_settings *set = &run->set;
    samples.may_be_real = set->modulation == SOFTBIT_BPSK_REAL;
    run->from = source_open(call->operands[0], samples);
    if (run->from.recording)
        read_fields(set, run->from.recording);
    choose_constellation(run);
    if (call->arithmetic)
        run->model = open_demapper_model(call->arithmetic, &run->constellation);
    if (isnan(set->scale) && (set->gains || (!run->from.is_integer && !isnan(set->noise_variance))))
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
    open_arithmetic(call, (const char *[]){"algorithm", NULL});
    demap_run *run = ALLOCATE(demap_run, 1);
    run->call = call;
    run->set = set;
    open_files(run, samples, llrs);
    start_estimates(run);

    for (size_t count; (count = read_symbols(run)) > 0; run->done += count) {
        read_companions(run, count);
        if (call->common.engine == ENGINE_REF)
            demap_batch_exactly(run, count);
        else
            demap_batch(run, count);
        run->weak += is_weak(run) && !set.gains && !writes_floats(run) ? count : 0;
        if (count < BATCH)
            outputs_flush();
    }
    read_companions(run, 0);

    report(run);
    if (set.priors)
        llr_reader_close(&run->prior_file);
    if (set.gains)
        source_close(&run->gain_file);
    source_close(&run->from);
    softbit_ref_model_destroy(run->model);
    close_arithmetic(call);
    free(run->tracker);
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
    .common =
        NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ALGORITHM | TAKES_ARITHMETIC | TAKES_ISA | TAKES_JSON,
    .run = demap,
};
