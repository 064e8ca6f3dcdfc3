/* Whether a recording is one for this receiver. */
#ifndef SOFTBIT_CLI_RECEIVE_FIELDS_H
#define SOFTBIT_CLI_RECEIVE_FIELDS_H

#include "cli/receive/told.h"

/* Fails if it names another link, or has a softbit: field that would go unread. `more` lists keys
 * that no option stands for, and ends with NULL. */
void require_own_fields(const link_source *from, const radio_link *link, const told_channel *told,
                        const char *const *more);

#endif
