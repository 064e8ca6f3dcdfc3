/* The options that name or describe a turbo code. */
#ifndef SOFTBIT_LINKS_TURBO_DESCRIPTION_H
#define SOFTBIT_LINKS_TURBO_DESCRIPTION_H

#include <softbit/turbo.h>

#include "base/command.h"

typedef enum { CODE_LTE, CODE_UMTS, CODE_CCSDS, CODE_CUSTOM } code_name;
typedef enum { TAILS_BOTH, TAILS_FIRST, TAILS_NONE, TAILS_INTERLEAVED } code_tails;

typedef struct {
    code_name name;
    uint32_t k;
    softbit_turbo_standard ccsds_rate; /* 0 unless given */
    const char *puncturing;

    /* Of CODE_CUSTOM. */
    softbit_turbo_constituent constituents[2];
    code_tails tails;
    const char *interleaver;
    uint64_t interleaver_seed;
} code_settings;

extern const choice code_choices[], ccsds_rate_choices[];

/* Both fill a code_settings. The first has --code, --k, --rate and --puncturing; the second, the
 * polynomials, tails and interleaver of a custom code. */
extern const option code_options[], custom_code_options[];

/* The value of --rate, typed as 2/3 or 0.93; or a failure. */
double rate_of(const char *text);

/* A permutation for free(): none, random, s-random:SPREAD, a standard's, or a file's. A failure
 * names the subject. */
uint32_t *make_interleaver(const char *subject, const char *name, size_t block, uint64_t seed);

/* The library's description, or a failure that names the option at fault. */
softbit_turbo_code describe_code(const code_settings *settings);
/* Frees the interleaver of such a description. */
void release_code(softbit_turbo_code *code);

/* Warns if --metric-bits 8 changes nothing, since the general decoder gives this code 16. */
void notice_wide_metrics(const invocation *call, const softbit_turbo_code *code);

#endif
