/* The file of --arithmetic, and the models of the hardware that it describes. */
#ifndef SOFTBIT_LINKS_ARITHMETIC_H
#define SOFTBIT_LINKS_ARITHMETIC_H

#include <jansson.h>
#include <softbit/ref/model.h>

#include "base/command.h"
#include "io/llr_file.h"

typedef struct arithmetic_file {
    const char *name; /* for messages */
    softbit_ref_hardware *hardware;
    json_t *json;
} arithmetic_file;

/* If --arithmetic was given, reads its file into the call, whose LLRs then travel as doubles, as
 * the reference's do. `replaced` lists other options that the file replaces, and ends with NULL. */
void open_arithmetic(invocation *call, const char *const *replaced);
/* The same, from JSON in memory. */
void use_arithmetic(invocation *call, const char *name, const char *text, size_t bytes);
void close_arithmetic(invocation *call);

/* The value of a section's key; 0 if the file leaves it to a preset. */
double arithmetic_number(const arithmetic_file *file, const char *section, const char *key);

/* Whether a decoder's input may be given any gain. A model's words have a step in nats. */
static inline bool ignores_scale(const invocation *call) {
    return !call->arithmetic && call->common.algorithm != SOFTBIT_LOGMAP;
}

/* For --words: fails unless that section has a step, and gives `settings` its sign. */
void expect_words(llr_settings *settings, const invocation *call, const char *section);
/* For --words: fails unless the file holds whole numbers. */
void require_whole_words(const llr_reader *from, const invocation *call);

/* The form of --soft: that of the input, but a posterior's word may not fit a byte. */
llr_settings soft_settings(llr_settings input_settings, const invocation *call);

/* One thread's decoder. It is {0} without --arithmetic. */
typedef struct {
    softbit_ref_model *model;
    size_t length, soft_count;
    double word_step; /* with --words, the nats in one; else 0 */
    int word_bits;
    llr_sign word_sign;
} model_decoder;

/* These fail with the file's name and the key at fault. */
model_decoder open_turbo_model(const invocation *call, const softbit_turbo_code *code);
model_decoder open_ldpc_model(const invocation *call, const softbit_ldpc_code *code);
softbit_ref_model *open_demapper_model(const arithmetic_file *file,
                                       const softbit_constellation *constellation);

/* With --words, turns LLRs that were read as eighths of a nat into the nats of those words; or
 * fails if one is too wide. */
void words_to_nats(const model_decoder *decoder, double *llr, size_t count);

/* As softbit_ref_model_decode(). With --words, `llr` and `soft` are words, as eighths of a nat. */
softbit_status model_decode(const model_decoder *decoder, uint8_t *bits, double *soft,
                            softbit_turbo_result *results, const double *llr, size_t blocks,
                            uint32_t iterations, softbit_stop stop);

#endif
