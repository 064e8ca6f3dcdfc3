/* A command's options, as the record of what its results depend on. */
#ifndef SOFTBIT_SIM_PARAMETERS_H
#define SOFTBIT_SIM_PARAMETERS_H

#include <jansson.h>

#include "base/command.h"

/* Every option but those of the settings `controls` and `unused`, and the common ones that change
 * no result. */
json_t *sim_parameters(const invocation *call, const void *controls, const void *unused);

/* What follows the option among the arguments, or NULL if it is not there. */
const char *sim_typed(const invocation *call, const char *option_name);

/* A value as a user would type it. */
phrase sim_value_text(const json_t *value);
/* "k=6144 rate=1/3", without those that are unset or off. */
phrase sim_parameters_text(json_t *parameters);

#endif
