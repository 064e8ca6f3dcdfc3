/* The LTE transport channel, on the engine that the options chose. */
#ifndef SOFTBIT_CLI_LTE_CHAIN_H
#define SOFTBIT_CLI_LTE_CHAIN_H

#include "cli/lte/capture.h"

/* The symbols, for free(). */
softbit_cf32 *chain_encode(const invocation *call, const uint8_t *payload,
                           const softbit_lte_transmission *transmission);

/* The error's power over the signal's, against the symbols of the payload that was sent. */
double chain_measure_noise(const capture *received, const invocation *call, const uint8_t *payload);

typedef struct {
    engine engine;
    softbit_isa isa;
    uint32_t metric_bits;
    softbit_turbo_options options;
} chain_method;

chain_method chain_method_of(const invocation *call);

/* Combines the captures, which are of one size, and decodes their sum. */
softbit_lte_result chain_decode(const chain_method *method, uint8_t *payload,
                                const capture *captures, size_t count);

#endif
