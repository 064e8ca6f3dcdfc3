/* A variable-length source code in an LTE turbo block. */
#ifndef SOFTBIT_LINKS_RECEIVERS_JOINT_SOURCE_H
#define SOFTBIT_LINKS_RECEIVERS_JOINT_SOURCE_H

#include <softbit/ref/joint_source.h>

#include "links/receivers/link.h"

typedef struct {
    radio_link base;
    uint32_t scheme;
    softbit_modulation modulation;
    const char *table, *constellation_path;
    softbit_joint_source_config config;
    softbit_joint_source_options options;

    softbit_source_word words[SOFTBIT_SOURCE_MAX_NODES + 1];
    softbit_source_code source; /* of the transmitter, whether the receiver knows it or not */
} joint_source_link;

/* It also sets the call's default iterations. */
joint_source_link joint_source_defaults(invocation *call);

/* Of a receiver's latest frame. */
const softbit_turbo_result *joint_source_result(const link_receiver *receiver);

#endif
