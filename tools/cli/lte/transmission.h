/* How an LTE transport block is sent: as options, and as the "softbit:" fields of a recording. */
#ifndef SOFTBIT_CLI_LTE_TRANSMISSION_H
#define SOFTBIT_CLI_LTE_TRANSMISSION_H

#include <softbit/lte.h>

#include "io/sigmf/sigmf.h"

/* These fill a softbit_lte_transmission: all of it but `symbols`. */
extern const option transmission_options[];
extern const softbit_lte_transmission transmission_defaults;

extern const choice lte_modulation_choices[];

/* Reads each field that no option gave. */
void transmission_read(softbit_lte_transmission *transmission, const invocation *call,
                       const sigmf_reader *from);
json_t *transmission_fields(const softbit_lte_transmission *transmission);

/* Fails, naming the subject and the cause, unless the library would accept it. */
void require_transmission(const softbit_lte_transmission *transmission, const char *subject);

#endif
