/* Any channel's chain, on the engine that the options chose. */
#ifndef SOFTBIT_CLI_TRANSPORT_CHAIN_H
#define SOFTBIT_CLI_TRANSPORT_CHAIN_H

#include "cli/transport/codec.h"

/* Of a transmission that has passed require_fields(). */
const channel_codec *codec_of(const transmission_fields *transmission);

/* Fails, naming the subject and the cause, unless the library would accept it. */
void require_transmission(const transmission_fields *transmission, const invocation *call,
                          const char *subject);

chain_method chain_method_of(const invocation *call);

/* All but those of the sidelink's guard. */
size_t sent_symbols(const transmission_fields *transmission);

/* The symbols, for free(). */
softbit_cf32 *chain_encode(const invocation *call, const uint8_t *payload,
                           const transmission_fields *transmission);

/* The error's power over the signal's, against the symbols of the payload that was sent. */
double chain_measure_noise(const capture *received, const invocation *call, const uint8_t *payload);

/* Combines the captures, and decodes their sum. */
block_result chain_decode(const chain_method *method, uint8_t *payload, const capture *captures,
                          size_t count);

#endif
