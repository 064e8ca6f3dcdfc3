#include "cli/golden/traces.h"

#include <math.h>
#include <softbit/lte_turbo.h>
#include <softbit/ref/ldpc.h>
#include <softbit/ref/turbo.h>
#include <string.h>

#include "base/common.h"
#include "links/modulations.h"

const option trace_options[] = {
    OPTION(trace_settings, input, "input", "FILE",
           "your own blocks of LLRs, or for demap of symbols"),
    OPTION(trace_settings, directed, "directed", "SET",
           "inputs that saturate, inputs that tie, or a folder for each size up to the one given",
           .choices = directed_choices),
    {0},
};

/* ---- The kernels that have a model ---- */

typedef struct {
    const char *kernel;
    trace_kind kind;
    softbit_turbo_standard standard; /* of the first variant */
    const char *preset;
} modelled_kernel;

static const modelled_kernel modelled[] = {
    {"lte-turbo-decode", TRACE_TURBO, SOFTBIT_TURBO_LTE, "lte"},
    {"lte-turbo-batch", TRACE_TURBO, SOFTBIT_TURBO_LTE, "lte-batch"},
    {"umts-turbo-decode", TRACE_TURBO, SOFTBIT_TURBO_UMTS, "turbo"},
    {"ccsds-turbo-decode", TRACE_TURBO, SOFTBIT_TURBO_CCSDS_1_2, "turbo"},
    {"ldpc-decode", TRACE_LDPC, .preset = "ldpc"},
    {"demap", .kind = TRACE_DEMAPPER},
};

static const char *const sections[] = {"turbo", "ldpc", "demapper"};

static const modelled_kernel *model_of(const vector_recipe *kernel) {
    phrase names = {""};
    for (size_t i = 0; i < COUNT_OF(modelled); i++) {
        if (strcmp(modelled[i].kernel, kernel->kernel) == 0)
            return &modelled[i];
        phrase_add(&names, "%s%s", i ? ", " : "", modelled[i].kernel);
    }
    fail("KERNEL: found %s, but --arithmetic, --input and --directed are for %s", kernel->kernel,
         names.text);
}

static void use_preset(invocation *call, const modelled_kernel *of) {
    const softbit_algorithm algorithm = call->common.algorithm;
    const bool logmap = algorithm == SOFTBIT_LOGMAP, maxlog = algorithm == SOFTBIT_MAXLOG;
    if (!of->preset || (logmap && of->standard > SOFTBIT_TURBO_LTE))
        fail("%s%s: no preset has this kernel's bits, so expected --arithmetic", of->kernel,
             of->preset ? " --algorithm logmap" : "");
    const char *ending = logmap                          ? "-logmap"
                         : of->kind == TRACE_LDPC        ? (maxlog ? "-maxlog" : "")
                         : call->common.metric_bits == 8 ? "-8"
                                                         : "";
    phrase text = {""};
    phrase_add(&text,
               "{\"format\": \"softbit-arithmetic\", \"version\": 1, "
               "\"%s\": {\"preset\": \"%s%s\"%s}}",
               sections[of->kind], of->preset, ending,
               maxlog && of->kind == TRACE_TURBO ? ", \"scales\": [1]" : "");
    use_arithmetic(call, of->kernel, text.text, strlen(text.text));
}

trace_kind trace_prepare(invocation *call, const vector_recipe *kernel) {
    const modelled_kernel *of = model_of(kernel);
    if (!call->arithmetic)
        use_preset(call, of);
    return of->kind;
}

uint32_t trace_size_after(const vector_recipe *kernel, uint32_t size) {
    enum { LARGEST_K = 8920 };
    const modelled_kernel *of = model_of(kernel);
    if (of->kind == TRACE_LDPC)
        return (uint32_t)softbit_ldpc_lifting_at_least(size + 1);
    softbit_turbo_code code = {.size = sizeof code, .standard = of->standard};
    size_t length;
    for (code.k = size + 1; code.k <= LARGEST_K; code.k++)
        if (softbit_turbo_code_length(&length, &code) == SOFTBIT_OK)
            return code.k;
    return 0;
}

/* ---- Stages ---- */

static void give_stage(tracer *self, vector_role role, const char *name) {
    vector_run *run = &self->run;
    softbit_ref_model_stage stage;
    VECTOR_TRY(run, softbit_ref_model_read(self->decoder.model, &stage, name));
    if (strcmp(name, "channel") == 0) {
        const float step = (float)stage.step;
        VECTOR(run, INPUT, "step", &step, 1, "nat");
    }
    if (stage.bits > 1) {
        const bool metrics = strcmp(name, "alpha") == 0 || strcmp(name, "beta") == 0;
        vector_give(run,
                    &(vector_array){role, name, "step", VECTOR_INT16, stage.words, stage.count,
                                    (int)stage.bits, metrics ? stage.count / self->turbo.k : 0});
        return;
    }
    uint8_t *bits = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(stage.count));
    memset(bits, 0, bytes_for_bits(stage.count));
    for (size_t i = 0; i < stage.count; i++)
        set_bit(bits, i, (unsigned)stage.words[i]);
    VECTOR(run, OUTPUT, name, bits, stage.count, NULL);
}

/* ---- Decoders ---- */

static bool has_corners(const tracer *self) {
    return self->settings.directed == DIRECTED_SATURATION ||
           self->settings.directed == DIRECTED_TIES;
}

/* They are floats, as in their file; or for a preset's kernel, eighths of a nat in 16 bits. */
static void draw_llrs(tracer *self) {
    vector_run *run = &self->run;
    const bool turbo = self->kind == TRACE_TURBO;
    const size_t k = turbo ? self->turbo.k : self->ldpc.message_bits, length = self->decoder.length;
    const uint8_t *bits = vector_bits(run, k);
    uint8_t *codeword = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(length));
    VECTOR_TRY(run, turbo ? softbit_ref_turbo_encode(codeword, bits, &self->turbo)
                          : softbit_ref_ldpc_encode(codeword, bits, &self->ldpc.code));
    const double step = arithmetic_number(self->call->arithmetic, sections[self->kind], "step");
    const double mean = 4 / (double)vector_noise_variance(run);
    for (size_t i = 0; i < length; i++) {
        const bool bit = get_bit(codeword, i);
        const double nats =
            has_corners(self)
                ? directed_value(self->settings.directed, self->block, i, bit, &run->random) *
                      (step > 0 ? step : 1.0 / SOFTBIT_LLR_PER_NAT)
                : (bit ? -mean : mean) + sqrt(2 * mean) * rng_gaussian(&run->random);
        const double eighths = fmax(fmin(round(nats * SOFTBIT_LLR_PER_NAT), INT16_MAX), -INT16_MAX);
        self->values[i] = step > 0 ? (float)nats : eighths / SOFTBIT_LLR_PER_NAT;
    }
    if (!has_corners(self))
        VECTOR(run, INPUT, "sent", bits, k, NULL);
}

static void trace_decoder(vector_run *run) {
    static const char *const states[][7] = {
        [TRACE_TURBO] = {"siso_input", "alpha", "beta", "siso_output", "posterior", "extrinsic"},
        [TRACE_LDPC] = {"messages", "posterior"}};
    tracer *self = (tracer *)run;
    const size_t length = self->decoder.length;
    if (!self->settings.input)
        draw_llrs(self);
    VECTOR_TRY(run, SOFTBIT_OK);
    float *nats = VECTOR_BUFFER(run, float, length);
    for (size_t i = 0; i < length; i++)
        nats[i] = (float)self->values[i];
    if (!self->call->common.words)
        VECTOR(run, INPUT, "llr", nats, length, "nat");
    VECTOR_TRY(run, softbit_ref_model_begin(self->decoder.model, self->values));
    give_stage(self, VECTOR_INPUT, "channel");
    const uint32_t steps = run->settings.iterations * (self->kind == TRACE_TURBO ? 2 : 1);
    for (uint32_t step = 0; step < steps; step++) {
        VECTOR_TRY(run, softbit_ref_model_step(self->decoder.model));
        for (const char *const *name = states[self->kind]; *name; name++)
            give_stage(self, VECTOR_STATE, *name);
    }
    give_stage(self, VECTOR_OUTPUT, "soft");
    give_stage(self, VECTOR_OUTPUT, "bits");
    self->block++;
}

/* ---- The demapper ---- */

static void draw_symbols(tracer *self, softbit_cf64 *symbols, size_t count) {
    vector_run *run = &self->run;
    const size_t bit_count = count * softbit_bits_per_symbol(&self->constellation);
    const uint8_t *bits = vector_bits(run, bit_count);
    VECTOR_TRY(run, softbit_ref_map(symbols, bits, count, &self->constellation));
    const double step = arithmetic_number(self->call->arithmetic, "demapper", "symbol_step");
    const double deviation = sqrt(vector_noise_variance(run) / 2.0);
    for (size_t i = 0; i < 2 * count; i++) {
        double *part = i % 2 ? &symbols[i / 2].im : &symbols[i / 2].re;
        *part = has_corners(self) ? step * directed_value(self->settings.directed, self->block, i,
                                                          *part < 0, &run->random)
                                  : *part + deviation * rng_gaussian(&run->random);
    }
    if (!has_corners(self))
        VECTOR(run, INPUT, "sent", bits, bit_count, NULL);
}

static void trace_demapper(vector_run *run) {
    tracer *self = (tracer *)run;
    const size_t count = run->settings.size;
    softbit_cf64 *symbols = VECTOR_BUFFER(run, softbit_cf64, count);
    double *llr = VECTOR_BUFFER(run, double, count *softbit_bits_per_symbol(&self->constellation));
    if (self->settings.input)
        memcpy(symbols, self->values, count * sizeof *symbols);
    else
        draw_symbols(self, symbols, count);
    VECTOR_TRY(run, SOFTBIT_OK);
    const float variance = vector_noise_variance(run);
    VECTOR_TRY(run,
               softbit_ref_model_demap(self->decoder.model, llr, symbols, count, variance, NULL));
    VECTOR(run, INPUT, "noise_variance", &variance, 1, NULL);
    give_stage(self, VECTOR_INPUT, "symbols");
    give_stage(self, VECTOR_OUTPUT, "llr");
    self->block++;
}

/* ---- The user's own input ---- */

static void open_input(tracer *self) {
    const invocation *call = self->call;
    const char *path = self->settings.input, *section = sections[self->kind];
    if (self->kind == TRACE_DEMAPPER) {
        self->samples = source_open(path, self->settings.samples);
        if (self->samples.recording)
            sigmf_require_channels(self->samples.recording, 1);
        if (self->samples.is_integer != call->common.words)
            fail("%s: expected either floats, or whole numbers with --words", path);
        return;
    }
    expect_words(&self->settings.llrs, call, section);
    if (!has_extension(path, ".hex") && !has_extension(path, ".mem")) {
        self->llrs = llr_reader_open(call, path, self->settings.llrs);
        require_whole_words(&self->llrs, call);
        return;
    }
    if (!call->common.words || self->decoder.word_bits == 0)
        fail("%s: hex holds channel words, so expected --words, and %s.channel_bits", path,
             section);
    self->hex =
        (hex_reader){.file = input_open(path), .type = TYPE_INT16, .bits = self->decoder.word_bits};
}

static size_t read_hex(tracer *self) {
    const size_t got = hex_read(&self->hex, self->values, self->decoder.length);
    const double sign = self->settings.llrs.sign == POSITIVE_IS_ONE ? -1 : 1;
    for (size_t i = 0; i < got; i++) {
        if (isnan(self->values[i]))
            fail("%s: found a word with x or z in it, expected a number", self->hex.file->name);
        self->values[i] *= sign / SOFTBIT_LLR_PER_NAT;
    }
    return got;
}

static size_t read_symbols(tracer *self) {
    const double unit = self->samples.is_integer
                            ? arithmetic_number(self->call->arithmetic, "demapper", "symbol_step")
                            : 1;
    size_t got = 0;
    for (softbit_cf32 symbol;
         got < self->decoder.length && source_read(&self->samples, &symbol, 1);) {
        self->values[got++] = symbol.re * unit;
        self->values[got++] = symbol.im * unit;
    }
    return got;
}

bool tracer_read(tracer *self) {
    const size_t length = self->decoder.length, parts = self->kind == TRACE_DEMAPPER ? 2 : 1;
    const size_t got = self->llrs.file
                           ? length * llr_read_nats(&self->llrs, self->values, length, 1)
                       : self->hex.file ? read_hex(self)
                                        : read_symbols(self);
    if (got % length != 0 || (got == 0 && self->block == 0))
        fail("%s: the last block has %zu values, expected %zu", self->settings.input, got / parts,
             length / parts);
    words_to_nats(&self->decoder, self->values, got);
    return got > 0;
}

/* ---- Opening ---- */

static void open_demapper(tracer *self, const vector_recipe *kernel) {
    const char *name = kernel->variants[self->run.settings.variant];
    const choice *modulation = choice_named(all_modulations, name);
    if (!modulation)
        fail("--modulation: found %s, expected a named constellation with --arithmetic", name);
    self->constellation.modulation = (softbit_modulation)modulation->value;
    self->decoder.model = open_demapper_model(self->call->arithmetic, &self->constellation);
    self->decoder.length = 2 * (size_t)self->run.settings.size;
}

void tracer_open(tracer *self, const invocation *call, const vector_recipe *kernel,
                 const trace_settings *settings, vector_run run) {
    const modelled_kernel *of = model_of(kernel);
    *self = (tracer){
        .run = run, .recipe = *kernel, .call = call, .settings = *settings, .kind = of->kind};
    self->recipe.description = "the model of the hardware that settings.arithmetic describes";
    self->recipe.run = of->kind == TRACE_DEMAPPER ? trace_demapper : trace_decoder;
    if (of->kind == TRACE_TURBO) {
        self->turbo = (softbit_turbo_code){
            .size = sizeof self->turbo,
            .standard = (softbit_turbo_standard)(of->standard + run.settings.variant),
            .k = run.settings.size};
        require_ok(softbit_turbo_code_length(&self->decoder.length, &self->turbo), "--k");
        self->decoder = open_turbo_model(call, &self->turbo);
    } else if (of->kind == TRACE_LDPC) {
        self->ldpc = describe_ldpc_code(&settings->ldpc, &self->buffers);
        self->decoder = open_ldpc_model(call, &self->ldpc.code);
        self->run.settings.size = (uint32_t)self->ldpc.message_bits;
        self->recipe.variants = NULL;
    } else {
        open_demapper(self, kernel);
    }
    self->values = POOL_BUFFER(&self->buffers, double, self->decoder.length);
    if (settings->input)
        open_input(self);
}

void tracer_close(tracer *self) {
    if (self->llrs.file)
        llr_reader_close(&self->llrs);
    else if (self->hex.file)
        input_close(self->hex.file);
    else if (self->settings.input)
        source_close(&self->samples);
    softbit_ref_model_destroy(self->decoder.model);
    pool_release(&self->buffers);
}
