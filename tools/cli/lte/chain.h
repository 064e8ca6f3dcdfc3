/* The LTE transport channel, on the engine that the options chose. */
#ifndef SOFTBIT_CLI_LTE_CHAIN_H
#define SOFTBIT_CLI_LTE_CHAIN_H

#include "cli/lte/capture.h"

/* The symbols, for free(). */
softbit_cf32 *chain_encode(const invocation *call, const uint8_t *payload,
                           const softbit_lte_transmission *transmission);

double chain_estimate_noise(const invocation *call, const softbit_cf32 *symbols,
                            const softbit_lte_transmission *transmission);

typedef struct {
    engine engine;
    softbit_isa isa;
    softbit_turbo_options options;
} chain_method;

chain_method chain_method_of(const invocation *call);

/* Combines the captures, which are of one size, and decodes their sum. */
softbit_lte_result chain_decode(const chain_method *method, uint8_t *payload,
                                const capture *captures, size_t count);

#endif
