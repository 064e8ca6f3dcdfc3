/* An LDPC code from the options that name it. */
#ifndef SOFTBIT_LINKS_LDPC_DESCRIPTION_H
#define SOFTBIT_LINKS_LDPC_DESCRIPTION_H

#include <softbit/ldpc.h>

#include "base/options.h"
#include "base/pool.h"

typedef struct {
    uint32_t graph, lifting, rows, fillers, punctured;
    const char *table;
} ldpc_settings;

/* --graph, --lifting, --rows, --fillers, --table and --punctured. */
extern const option ldpc_options[];

typedef struct {
    softbit_ldpc_code code;
    size_t message_bits, code_bits, soft_bits;
} ldpc_description;

/* Fails unless the options name a code. A table's shifts go in `buffers`. */
ldpc_description describe_ldpc_code(const ldpc_settings *settings, pool *buffers);

/* "nr-graph-1", "nr-graph-2" or "table". */
const char *ldpc_code_name(const softbit_ldpc_code *code);

#endif
