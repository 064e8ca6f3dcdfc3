/* Reading a configuration from a program that may be older or newer than the library. */
#ifndef SOFTBIT_CORE_CONFIG_H
#define SOFTBIT_CORE_CONFIG_H

#include <softbit/core.h>

/* Fills `known` from `given`, which starts with its uint32_t size or is NULL. Fields that the
 * caller lacks become 0; fields that the library lacks must be 0. A public configuration has no
 * padding at its end, where a later field would read an older program's garbage. */
softbit_status softbit_read_config(void *known, size_t known_size, const void *given);

#define READ_CONFIG(known, given) softbit_read_config(&(known), sizeof(known), given)

#endif
