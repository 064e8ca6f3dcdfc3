/* What `decode` and `encode` need of a channel. chain.c picks the codec of a transmission. */
#ifndef SOFTBIT_CLI_TRANSPORT_CODEC_H
#define SOFTBIT_CLI_TRANSPORT_CODEC_H

#include "cli/transport/capture.h"

typedef struct {
    engine engine;
    const softbit_backend *backend;
    softbit_algorithm algorithm;
    uint32_t iterations;    /* or 0, for the codec's own default */
    uint32_t metric_bits;   /* likewise */
    uint32_t list;          /* likewise */
    double least_detection; /* for a control block to pass */
} chain_method;

typedef struct {
    bool crc_ok;
    uint32_t code_blocks;
    uint16_t iterations[SOFTBIT_NR_MAX_CODE_BLOCKS];
    bool block_ok[SOFTBIT_NR_MAX_CODE_BLOCKS];
    double detection; /* of a control block: see softbit_polar_result */
} block_result;

typedef struct {
    uint32_t code_blocks, bits; /* of the payload with all its CRCs */
    uint32_t graph; /* of an LDPC code, or 0. Transmissions combine only if it is the same */
} block_sizes;

typedef struct {
    /* The library's verdict. Where it refuses, this may add to `why` what was found and expected.
     * The other functions get only transmissions that pass. */
    softbit_status (*check)(phrase *why, const transmission_fields *transmission);
    block_sizes (*sizes)(const transmission_fields *transmission);
    /* To G scrambled bits. */
    void (*encode)(const chain_method *method, uint8_t *bits, const uint8_t *payload,
                   const transmission_fields *transmission);
    /* Combines the captures, which have one codec and one size, and decodes their sum. A capture's
     * `nats`, if it has them, take the place of its symbols. */
    block_result (*decode)(const chain_method *method, uint8_t *payload, const capture *captures,
                           size_t count);
} channel_codec;

extern const channel_codec lte_codec, nr_shared_codec, nr_control_codec;

/* The RNTI with which this DCI would pass, in hexadecimal. Empty if noise could account for it. */
phrase implied_rnti(const chain_method *method, const capture *received);

#endif
