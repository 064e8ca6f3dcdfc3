#include "softbit_dpi.h"

#include <errno.h>
#include <math.h>
#include <softbit/ref/model.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FILE_BYTES = 1 << 16 };

typedef struct {
    const char *name;
    softbit_turbo_standard standard;
    size_t memory, parities; /* of the first constituent */
} named_code;

static const named_code codes[] = {
    {"lte", SOFTBIT_TURBO_LTE, 3, 1},
    {"umts", SOFTBIT_TURBO_UMTS, 3, 1},
    {"ccsds-1/2", SOFTBIT_TURBO_CCSDS_1_2, 4, 1},
    {"ccsds-1/3", SOFTBIT_TURBO_CCSDS_1_3, 4, 1},
    {"ccsds-1/4", SOFTBIT_TURBO_CCSDS_1_4, 4, 2},
    {"ccsds-1/6", SOFTBIT_TURBO_CCSDS_1_6, 4, 3},
    {0},
};

typedef struct {
    softbit_ref_model *model;
    const named_code *code;
    size_t k, length;
    size_t room, given; /* of the input; `given` counts what did not fit too */
    double *input;
    int16_t *words;
    softbit_ref_model_stage stage;
    char message[2 * SOFTBIT_REF_MESSAGE_BYTES];
} session;

#define COMPLAIN(self, ...)                                                                        \
    (snprintf((self)->message, sizeof(self)->message, __VA_ARGS__), (self)->message)

static const char *outcome(softbit_status status) {
    return status == SOFTBIT_OK ? "" : softbit_status_message(status);
}

static const char *make_model(session *self, const char *path, const softbit_turbo_code *code) {
    char text[MOST_FILE_BYTES + 1], why[SOFTBIT_REF_MESSAGE_BYTES];
    FILE *file = fopen(path, "rb");
    const size_t bytes = file ? fread(text, 1, sizeof text, file) : 0;
    const int error = !file || ferror(file) ? errno : bytes > MOST_FILE_BYTES ? EFBIG : 0;
    if (file)
        fclose(file);
    if (error)
        return COMPLAIN(self, "%s: %s", path, strerror(error));
    text[bytes] = '\0';
    softbit_ref_hardware *hardware = NULL;
    const bool made =
        softbit_ref_hardware_create(&hardware, why, text) == SOFTBIT_OK &&
        softbit_ref_model_create_turbo(&self->model, why, hardware, code) == SOFTBIT_OK;
    softbit_ref_hardware_destroy(hardware);
    return made ? "" : COMPLAIN(self, "%s: %s", path, why);
}

const char *softbit_dpi_open(void **handle, const char *arithmetic_file, const char *code, int k) {
    session *self = *handle = calloc(1, sizeof *self);
    if (!self)
        return outcome(SOFTBIT_ERR_MEMORY);
    for (self->code = codes; self->code->name && strcmp(self->code->name, code) != 0;)
        self->code++;
    if (!self->code->name)
        return COMPLAIN(
            self, "found the code '%s', expected lte, umts or ccsds-1/N, N = 2, 3, 4 or 6", code);
    const softbit_turbo_code described = {
        .size = sizeof described, .standard = self->code->standard, .k = (uint32_t)k};
    const softbit_status status = softbit_turbo_code_length(&self->length, &described);
    if (status != SOFTBIT_OK)
        return COMPLAIN(self, "%s, K = %d: %s", code, k, outcome(status));
    self->k = described.k;
    const size_t room = self->length + (self->k + self->code->memory) * (2 + self->code->parities);
    self->input = calloc(room, sizeof *self->input);
    self->words = calloc(room, sizeof *self->words);
    if (!self->input || !self->words)
        return outcome(SOFTBIT_ERR_MEMORY);
    self->room = room;
    return make_model(self, arithmetic_file, &described);
}

void softbit_dpi_close(void *handle) {
    session *self = handle;
    if (!self)
        return;
    softbit_ref_model_destroy(self->model);
    free(self->input);
    free(self->words);
    free(self);
}

void softbit_dpi_put(void *handle, double value) {
    session *self = handle;
    if (self && self->given++ < self->room)
        self->input[self->given - 1] = value;
}

/* Ends the life of the input and of the stage. False if there is no model. */
static bool take_input(session *self, size_t *count) {
    if (!self || !self->model)
        return false;
    *count = self->given;
    self->given = self->stage.count = 0;
    return true;
}

static const char *const no_model = "the model is not open";

const char *softbit_dpi_constituent(void *handle, int systematic, int prior, int parity, int tail) {
    session *self = handle;
    size_t given, at = 0;
    if (!take_input(self, &given))
        return no_model;
    const struct {
        const char *name;
        size_t found, expected;
        bool optional;
    } parts[] = {
        {"systematic", (size_t)systematic, self->k, false},
        {"prior", (size_t)prior, self->k, true},
        {"parity", (size_t)parity, self->k * self->code->parities, false},
        {"tail", (size_t)tail, self->code->memory * (1 + self->code->parities), true},
    };
    const int16_t *start[4];
    for (size_t i = 0; i < 4; at += parts[i++].found) {
        if (parts[i].found != parts[i].expected && !(parts[i].optional && parts[i].found == 0))
            return COMPLAIN(self, "%s: found %zu words, expected %zu", parts[i].name,
                            parts[i].found, parts[i].expected);
        start[i] = parts[i].found ? self->words + at : NULL;
    }
    if (given != at)
        return COMPLAIN(self, "found %zu words in all, expected %zu", given, at);
    for (size_t i = 0; i < given; i++) /* no word's limits reach these */
        self->words[i] = (int16_t)fmax(INT16_MIN, fmin(INT16_MAX, self->input[i]));
    const softbit_status status =
        softbit_ref_model_constituent(self->model, start[0], start[1], start[2], start[3]);
    return status == SOFTBIT_ERR_RANGE ? "found a word beyond the arithmetic file's limits"
                                       : outcome(status);
}

const char *softbit_dpi_start(void *handle) {
    session *self = handle;
    size_t given;
    if (!take_input(self, &given))
        return no_model;
    if (given != self->length)
        return COMPLAIN(self, "found %zu LLRs, expected %zu", given, self->length);
    return outcome(softbit_ref_model_begin(self->model, self->input));
}

const char *softbit_dpi_step(void *handle) {
    session *self = handle;
    size_t given;
    return take_input(self, &given) ? outcome(softbit_ref_model_step(self->model)) : no_model;
}

const char *softbit_dpi_read(void *handle, const char *stage, int *count) {
    session *self = handle;
    size_t given;
    *count = 0;
    if (!take_input(self, &given))
        return no_model;
    const softbit_status status = softbit_ref_model_read(self->model, &self->stage, stage);
    if (status != SOFTBIT_OK)
        return COMPLAIN(self, "'%s': %s", stage, outcome(status));
    *count = (int)self->stage.count;
    return "";
}

int softbit_dpi_word(void *handle, int index) {
    const session *self = handle;
    return self && (size_t)index < self->stage.count ? self->stage.words[index] : 0;
}
