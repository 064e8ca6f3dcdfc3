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
    enum { TURBO, LDPC, DEMAPPER } family;
    uint32_t variant;        /* the standard, the base graph or the modulation */
    size_t memory, parities; /* of a turbo code's first constituent */
} model_kind;

static const model_kind kinds[] = {
    {"lte", TURBO, SOFTBIT_TURBO_LTE, 3, 1},
    {"umts", TURBO, SOFTBIT_TURBO_UMTS, 3, 1},
    {"ccsds-1/2", TURBO, SOFTBIT_TURBO_CCSDS_1_2, 4, 1},
    {"ccsds-1/3", TURBO, SOFTBIT_TURBO_CCSDS_1_3, 4, 1},
    {"ccsds-1/4", TURBO, SOFTBIT_TURBO_CCSDS_1_4, 4, 2},
    {"ccsds-1/6", TURBO, SOFTBIT_TURBO_CCSDS_1_6, 4, 3},
    {"ldpc-1", LDPC, 1, 0, 0},
    {"ldpc-2", LDPC, 2, 0, 0},
    {"bpsk", DEMAPPER, SOFTBIT_BPSK, 0, 0},
    {"qpsk", DEMAPPER, SOFTBIT_QPSK, 0, 0},
    {"16qam", DEMAPPER, SOFTBIT_QAM16, 0, 0},
    {"64qam", DEMAPPER, SOFTBIT_QAM64, 0, 0},
    {"256qam", DEMAPPER, SOFTBIT_QAM256, 0, 0},
    {"1024qam", DEMAPPER, SOFTBIT_QAM1024, 0, 0},
    {0},
};

typedef struct {
    softbit_ref_model *model;
    const model_kind *kind;
    size_t k, length;
    double *input;
    size_t room, given; /* `given` passes `room` if memory runs out */
    softbit_ref_model_stage stage;
    char message[2 * SOFTBIT_REF_MESSAGE_BYTES];
} model_handle;

#define COMPLAIN(self, ...)                                                                        \
    (snprintf((self)->message, sizeof(self)->message, __VA_ARGS__), (self)->message)

static const char *outcome(softbit_status status) {
    return status == SOFTBIT_OK ? "" : softbit_status_message(status);
}

/* ---- Opening ---- */

static const char *read_hardware(model_handle *self, softbit_ref_hardware **hardware,
                                 const char *path) {
    char text[MOST_FILE_BYTES + 1], why[SOFTBIT_REF_MESSAGE_BYTES];
    FILE *file = fopen(path, "rb");
    const size_t bytes = file ? fread(text, 1, sizeof text, file) : 0;
    const int error = !file || ferror(file) ? errno : bytes > MOST_FILE_BYTES ? EFBIG : 0;
    if (file)
        fclose(file);
    if (error)
        return COMPLAIN(self, "%s: %s", path, strerror(error));
    text[bytes] = '\0';
    if (softbit_ref_hardware_create(hardware, why, text) != SOFTBIT_OK)
        return COMPLAIN(self, "%s: %s", path, why);
    return "";
}

static softbit_status make_model(model_handle *self, char *why,
                                 const softbit_ref_hardware *hardware, uint32_t size, uint32_t rows,
                                 uint32_t fillers) {
    const uint32_t variant = self->kind->variant;
    if (self->kind->family == DEMAPPER) {
        const softbit_constellation points = {.modulation = (softbit_modulation)variant};
        return softbit_ref_model_create_demapper(&self->model, why, hardware, &points);
    }
    if (self->kind->family == LDPC) {
        const softbit_ldpc_code code = {.size = sizeof code,
                                        .graph = variant,
                                        .lifting = size,
                                        .rows = rows,
                                        .fillers = fillers};
        softbit_ldpc_code_sizes(NULL, &self->length, NULL, &code);
        return softbit_ref_model_create_ldpc(&self->model, why, hardware, &code);
    }
    const softbit_turbo_code code = {
        .size = sizeof code, .standard = (softbit_turbo_standard)variant, .k = size};
    self->k = size;
    softbit_turbo_code_length(&self->length, &code);
    return softbit_ref_model_create_turbo(&self->model, why, hardware, &code);
}

const char *softbit_dpi_open(void **handle, const char *arithmetic_file, const char *kind, int size,
                             int rows, int fillers) {
    model_handle *self = *handle = calloc(1, sizeof *self);
    if (!self)
        return outcome(SOFTBIT_ERR_MEMORY);
    for (self->kind = kinds; self->kind->name && strcmp(self->kind->name, kind) != 0;)
        self->kind++;
    if (!self->kind->name)
        return COMPLAIN(self, "found '%s', expected a kind such as lte, ccsds-1/2, ldpc-1 or 16qam",
                        kind);
    if (self->kind->family != LDPC && (rows || fillers))
        return COMPLAIN(self, "%s: only an LDPC code has rows and fillers", kind);
    softbit_ref_hardware *hardware = NULL;
    const char *failure = read_hardware(self, &hardware, arithmetic_file);
    char why[SOFTBIT_REF_MESSAGE_BYTES];
    if (!failure[0] && make_model(self, why, hardware, (uint32_t)size, (uint32_t)rows,
                                  (uint32_t)fillers) != SOFTBIT_OK)
        failure = COMPLAIN(self, "%s, for %s of size %d: %s", arithmetic_file, kind, size, why);
    softbit_ref_hardware_destroy(hardware);
    return failure;
}

void softbit_dpi_close(void *handle) {
    model_handle *self = handle;
    if (!self)
        return;
    softbit_ref_model_destroy(self->model);
    free(self->input);
    free(self);
}

/* ---- Running ---- */

void softbit_dpi_put(void *handle, double value) {
    model_handle *self = handle;
    if (!self)
        return;
    if (self->given == self->room) {
        const size_t room = 2 * self->room + 1024;
        double *larger = realloc(self->input, room * sizeof *larger);
        if (larger) {
            self->input = larger;
            self->room = room;
        }
    }
    if (self->given++ < self->room)
        self->input[self->given - 1] = value;
}

/* Every call on the model starts here: it takes the input, and ends the life of the stage. Returns
 * why the call cannot go on, or NULL. */
static const char *begin_call(model_handle *self, size_t *given) {
    if (!self || !self->model)
        return "the model is not open";
    *given = self->given;
    self->given = self->stage.count = 0;
    return *given > self->room ? outcome(SOFTBIT_ERR_MEMORY) : NULL;
}

/* The input has so many systematic, prior, parity and tail words. */
static const char *run_constituent(model_handle *self, const size_t counts[4], size_t total) {
    int16_t *words = calloc(total + 1, sizeof *words);
    if (!words)
        return outcome(SOFTBIT_ERR_MEMORY);
    for (size_t i = 0; i < total; i++) /* no word's limits reach these */
        words[i] = (int16_t)fmax(INT16_MIN, fmin(INT16_MAX, self->input[i]));
    const int16_t *start[4];
    for (size_t i = 0, at = 0; i < 4; at += counts[i++])
        start[i] = counts[i] ? words + at : NULL;
    const softbit_status status =
        softbit_ref_model_constituent(self->model, start[0], start[1], start[2], start[3]);
    free(words);
    return status == SOFTBIT_ERR_RANGE ? "found a word beyond the arithmetic file's limits"
                                       : outcome(status);
}

const char *softbit_dpi_constituent(void *handle, int systematic, int prior, int parity, int tail) {
    static const char *const names[] = {"systematic", "prior", "parity", "tail"};
    static const bool optional[] = {false, true, false, true};
    model_handle *self = handle;
    size_t given, total = 0;
    const char *failure = begin_call(self, &given);
    if (failure)
        return failure;
    const model_kind *kind = self->kind;
    if (kind->family != TURBO)
        return COMPLAIN(self, "%s: only a turbo code has constituents", kind->name);
    const size_t found[] = {(size_t)systematic, (size_t)prior, (size_t)parity, (size_t)tail};
    const size_t expected[] = {self->k, self->k, self->k * kind->parities,
                               kind->memory * (1 + kind->parities)};
    for (size_t i = 0; i < 4; total += found[i++])
        if (found[i] != expected[i] && !(optional[i] && found[i] == 0))
            return COMPLAIN(self, "%s: found %zu words, expected %zu", names[i], found[i],
                            expected[i]);
    if (given != total)
        return COMPLAIN(self, "found %zu words in all, expected %zu", given, total);
    return run_constituent(self, found, total);
}

const char *softbit_dpi_start(void *handle) {
    model_handle *self = handle;
    size_t given;
    const char *failure = begin_call(self, &given);
    if (failure)
        return failure;
    if (self->kind->family == DEMAPPER)
        return COMPLAIN(self, "%s: a demapper takes symbols, not LLRs", self->kind->name);
    if (given != self->length)
        return COMPLAIN(self, "found %zu LLRs, expected %zu", given, self->length);
    return outcome(softbit_ref_model_begin(self->model, self->input));
}

const char *softbit_dpi_step(void *handle) {
    model_handle *self = handle;
    size_t given;
    const char *failure = begin_call(self, &given);
    return failure ? failure : outcome(softbit_ref_model_step(self->model));
}

const char *softbit_dpi_demap(void *handle, double noise_variance) {
    enum { MOST_BITS = 10 }; /* in a symbol */
    model_handle *self = handle;
    size_t given;
    const char *failure = begin_call(self, &given);
    if (failure)
        return failure;
    if (given == 0 || given % 2)
        return COMPLAIN(self, "found %zu values, expected each symbol's two parts", given);
    double *llr = calloc(given / 2, MOST_BITS * sizeof *llr);
    const softbit_status status =
        llr ? softbit_ref_model_demap(self->model, llr, (const softbit_cf64 *)self->input,
                                      given / 2, noise_variance, NULL)
            : SOFTBIT_ERR_MEMORY;
    free(llr);
    return outcome(status);
}

/* ---- Reading ---- */

const char *softbit_dpi_read(void *handle, const char *stage, int *count) {
    model_handle *self = handle;
    size_t given;
    const char *failure = begin_call(self, &given);
    *count = 0;
    if (failure)
        return failure;
    const softbit_status status = softbit_ref_model_read(self->model, &self->stage, stage);
    if (status != SOFTBIT_OK)
        return COMPLAIN(self, "'%s': %s", stage, outcome(status));
    *count = (int)self->stage.count;
    return "";
}

int softbit_dpi_word(void *handle, int index) {
    const model_handle *self = handle;
    return self && (size_t)index < self->stage.count ? self->stage.words[index] : 0;
}
