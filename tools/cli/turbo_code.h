/* The turbo codes of turbo-encode and turbo-decode, behind one interface. */
#ifndef SOFTBIT_CLI_TURBO_CODE_H
#define SOFTBIT_CLI_TURBO_CODE_H

#include <softbit/iteration.h>

#include "cli/options.h"

typedef enum { CODE_LTE } code_name;
typedef enum { LAYOUT_SEQUENTIAL, LAYOUT_INTERLEAVED } code_layout;

/* Which code, and how a file holds its codewords. */
typedef struct {
    code_name name;
    uint32_t k;
    code_layout layout;
} code_settings;

/* --code, --k and --layout. */
extern const option code_options[];

/* The library's calls for one code. Codewords are in the library's order. */
typedef struct {
    /* The length of a codeword. It fails on settings that the code does not have. */
    size_t (*code_bits)(const code_settings *settings);

    softbit_status (*encode)(const softbit_backend *backend, uint8_t *code, const uint8_t *bits,
                             const code_settings *settings);
    softbit_status (*ref_encode)(uint8_t *code, const uint8_t *bits, const code_settings *settings);

    softbit_status (*create)(void **decoder, softbit_isa isa, const code_settings *settings);
    void (*destroy)(void *decoder);
    softbit_status (*decode)(void *decoder, uint8_t *bits, softbit_llr *soft,
                             softbit_turbo_result *result, const softbit_llr *llr,
                             const code_settings *settings, const softbit_turbo_options *options);
    softbit_status (*ref_decode)(uint8_t *bits, double *soft, softbit_turbo_result *result,
                                 const double *llr, const code_settings *settings,
                                 const softbit_turbo_options *options);
} turbo_code;

const turbo_code *turbo_code_of(const code_settings *settings);
const char *turbo_code_name(const code_settings *settings);

/* Fails unless --k is one of the code's sizes, given the nearest on each side: 0 for none. */
void require_block_size(const code_settings *settings, size_t at_most, size_t at_least);

/* LAYOUT_INTERLEAVED takes a value from each of the codeword's three streams in turn. */
enum { LAYOUT_STREAMS = 3 };

#endif
