#include "links/arithmetic.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"

enum { MOST_BYTES = 16 << 10 };

void use_arithmetic(invocation *call, const char *name, const char *text, size_t bytes) {
    arithmetic_file *file = ALLOCATE(arithmetic_file, 1);
    char message[SOFTBIT_REF_MESSAGE_BYTES];
    call->arithmetic = file;
    file->name = name;
    if (strlen(text) != bytes)
        fail("%s: found a zero byte, expected JSON in UTF-8", name);
    if (softbit_ref_hardware_create(&file->hardware, message, text) != SOFTBIT_OK)
        fail("%s: %s", name, message);
    json_error_t error;
    file->json = json_loads(strchr(text, '{'), 0, &error);
    if (!file->json)
        fail("%s: line %d: %s", name, error.line, error.text);
}

void open_arithmetic(invocation *call, const char *const *replaced) {
    const char *path = call->common.arithmetic;
    if (!path && call->common.words)
        fail("--words: expected --arithmetic with it");
    if (!path)
        return;
    static const char *const always[] = {"engine", "metric-bits", "single"};
    for (size_t i = 0; i < COUNT_OF(always) || *replaced; i++) {
        const char *name = i < COUNT_OF(always) ? always[i] : *replaced++;
        if (option_given(call, name))
            fail("--%s: the file of --arithmetic describes the receiver, so expected only that",
                 name);
    }
    input *from = input_open(path);
    size_t bytes;
    char *text = (char *)input_read_all(from, &bytes, MOST_BYTES);
    use_arithmetic(call, from->name, text, bytes);
    free(text);
    input_close(from);
    call->common.engine = ENGINE_REF;
}

void close_arithmetic(invocation *call) {
    if (!call->arithmetic)
        return;
    softbit_ref_hardware_destroy(call->arithmetic->hardware);
    json_decref(call->arithmetic->json);
    free(call->arithmetic);
    call->arithmetic = NULL;
}

static const json_t *value_of(const arithmetic_file *file, const char *section, const char *key) {
    return json_object_get(json_object_get(file->json, section), key);
}

double arithmetic_number(const arithmetic_file *file, const char *section, const char *key) {
    return json_number_value(value_of(file, section, key));
}

/* ---- Words ---- */

static llr_sign sign_of(const arithmetic_file *file, const char *section) {
    const char *sign = json_string_value(value_of(file, section, "sign"));
    return sign && strcmp(sign, "positive-is-one") == 0 ? POSITIVE_IS_ONE : POSITIVE_IS_ZERO;
}

void expect_words(llr_settings *settings, const invocation *call, const char *section) {
    if (!call->common.words)
        return;
    const arithmetic_file *file = call->arithmetic;
    if (arithmetic_number(file, section, "step") == 0)
        fail("--words: expected %s.step in %s", section, file->name);
    if (option_given(call, "llr-sign"))
        fail("--llr-sign: words have the sign that %s gives them", file->name);
    settings->sign = sign_of(file, section);
}

void require_whole_words(const llr_reader *from, const invocation *call) {
    const char *name = from->file->name;
    if (call->common.words && (has_extension(name, ".hex") || has_extension(name, ".mem")))
        fail("%s: only 'softbit vectors --input' reads hex, so expected raw, .npy or decimal words",
             name);
    if (call->common.words && from->unit != UNIT_EIGHTHS)
        fail("%s: found %s, expected whole numbers with --words", name,
             from->unit == UNIT_BITS ? "hard decisions" : "floats");
}

llr_settings soft_settings(llr_settings input_settings, const invocation *call) {
    if (call->common.words)
        input_settings.format = LLR_INT16;
    return input_settings;
}

void words_to_nats(const model_decoder *decoder, double *llr, size_t count) {
    const double reach = decoder->word_bits ? ldexp(1, decoder->word_bits - 1) : INFINITY;
    for (size_t i = 0; decoder->word_step > 0 && i < count; i++) {
        const double word = llr[i] * SOFTBIT_LLR_PER_NAT;
        const double given = decoder->word_sign == POSITIVE_IS_ONE ? -word : word;
        if (given < -reach || given >= reach)
            fail("--words: found %.0f, expected signed words of %d bits", given,
                 decoder->word_bits);
        llr[i] = word * decoder->word_step;
    }
}

/* ---- Models ---- */

static model_decoder start_decoder(const invocation *call, const char *section) {
    const arithmetic_file *file = call->arithmetic;
    return (model_decoder){.word_step =
                               call->common.words ? arithmetic_number(file, section, "step") : 0,
                           .word_bits = (int)arithmetic_number(file, section, "channel_bits"),
                           .word_sign = sign_of(file, section)};
}

model_decoder open_turbo_model(const invocation *call, const softbit_turbo_code *code) {
    if (!call->arithmetic)
        return (model_decoder){0};
    model_decoder decoder = start_decoder(call, "turbo");
    char message[SOFTBIT_REF_MESSAGE_BYTES];
    require_ok(softbit_turbo_code_length(&decoder.length, code), "--code");
    decoder.soft_count = code->k;
    if (softbit_ref_model_create_turbo(&decoder.model, message, call->arithmetic->hardware, code))
        fail("%s: %s", call->arithmetic->name, message);
    return decoder;
}

model_decoder open_ldpc_model(const invocation *call, const softbit_ldpc_code *code) {
    if (!call->arithmetic)
        return (model_decoder){0};
    model_decoder decoder = start_decoder(call, "ldpc");
    char message[SOFTBIT_REF_MESSAGE_BYTES];
    require_ok(softbit_ldpc_code_sizes(NULL, &decoder.length, &decoder.soft_count, code),
               "--graph");
    if (softbit_ref_model_create_ldpc(&decoder.model, message, call->arithmetic->hardware, code))
        fail("%s: %s", call->arithmetic->name, message);
    return decoder;
}

softbit_ref_model *open_demapper_model(const arithmetic_file *file,
                                       const softbit_constellation *constellation) {
    softbit_ref_model *model;
    char message[SOFTBIT_REF_MESSAGE_BYTES];
    if (softbit_ref_model_create_demapper(&model, message, file->hardware, constellation))
        fail("%s: %s", file->name, message);
    return model;
}

softbit_status model_decode(const model_decoder *decoder, uint8_t *bits, double *soft,
                            softbit_turbo_result *results, const double *llr, size_t blocks,
                            uint32_t iterations, softbit_stop stop) {
    const softbit_ref_model_options options = {sizeof options, iterations, stop};
    if (decoder->word_step == 0)
        return softbit_ref_model_decode(decoder->model, bits, soft, results, llr, blocks, &options);
    const size_t count = blocks * decoder->length;
    double *nats = memcpy(ALLOCATE(double, count), llr, count * sizeof *llr);
    words_to_nats(decoder, nats, count);
    const softbit_status status =
        softbit_ref_model_decode(decoder->model, bits, soft, results, nats, blocks, &options);
    free(nats);
    for (size_t i = 0; soft && i < blocks * decoder->soft_count; i++)
        soft[i] = round(soft[i] / decoder->word_step) / SOFTBIT_LLR_PER_NAT;
    return status;
}
